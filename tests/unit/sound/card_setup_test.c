#include <string.h>

#include "cartsim/usb/sound_shapes.h"
#include "image/bytes.h"
#include "sound/card_setup.h"
#include "tests/support/unit.h"

static uint8_t configuration[USB_CONTROL_MAX];
static size_t size;
static struct audio_output output;

static enum audio_verdict read_shape(const struct sound_shape *shape)
{
    size = sound_shape_describe(shape, configuration);
    return audio_descriptors_read(configuration, size, &output);
}

TEST(each_shape_gets_its_best_setting_and_its_own_feature_unit)
{
    static const struct {
        enum sound_shape_id shape;
        uint32_t alternate, hertz, channels, unit, volumes, feedback_ms;
    } rows[] = {
        {SOUND_CM108, 1, 48000, 2, 9, 6, 0},         {SOUND_PCM2704, 1, 48000, 2, 3, 6, 0},
        {SOUND_CM106, 2, 48000, 2, 13, 6, 0},        {SOUND_RATE_PER_SETTING, 3, 48000, 2, 3, 6, 0},
        {SOUND_ASYNCHRONOUS, 2, 48000, 2, 2, 1, 32}, {SOUND_MONO_44K, 1, 44100, 1, 0, 0, 0},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        assert_int_equal(read_shape(&sound_shapes[rows[i].shape]), AUDIO_USABLE);
        assert_int_equal(output.alternate, rows[i].alternate);
        assert_int_equal(output.hertz, rows[i].hertz);
        assert_int_equal(output.channels, rows[i].channels);
        assert_int_equal(output.units[0].id, rows[i].unit);
        assert_int_equal(output.units[0].volumes, rows[i].volumes);
        assert_int_equal(output.units[1].id, 0);
        assert_int_equal(output.feedback_interval_ms, rows[i].feedback_ms);
    }
}

TEST(an_unusable_card_gets_its_reason)
{
    assert_int_equal(read_shape(&sound_shapes[SOUND_CLASS_2]), AUDIO_NOT_CLASS_1);
    assert_int_equal(read_shape(&sound_shapes[SOUND_24_BIT]), AUDIO_NO_FORMAT);
    assert_int_equal(read_shape(&sound_shapes[SOUND_MICROPHONE]), AUDIO_NO_OUTPUT);
    static const uint8_t stick[] = {USB_INTERFACE(0, 2, 8, 6, 0x50), USB_BULK_IN(1)};
    assert_int_equal(audio_descriptors_read(stick, sizeof stick, &output), AUDIO_NOT_A_CARD);
}

TEST(a_rate_whose_packets_would_not_fit_is_passed_over)
{
    struct sound_shape shape = sound_shapes[SOUND_CM108];
    shape.settings[0].packet_size = 188;
    assert_int_equal(read_shape(&shape), AUDIO_USABLE);
    assert_int_equal(output.hertz, 44100);
    shape.settings[0].packet_size = 176;
    assert_int_equal(read_shape(&shape), AUDIO_NO_FORMAT);
}

/* Runs the requests against a card that has this range of volume, and returns the volume set. */
static int16_t volume_chosen(int16_t least, int16_t most)
{
    static struct card_setup setup;
    int16_t chosen = INT16_MIN;
    read_shape(&sound_shapes[SOUND_ASYNCHRONOUS]);
    for (card_setup_begin(&setup); card_setup_next(&setup);) {
        const uint16_t code = get_be16(setup.request), value = get_le16(setup.request + 2);
        size_t length = get_le16(setup.request + 6);
        if (code == 0x8006) {
            length = value != 0x0200 ? 0 : length < size ? length : size;
            memcpy(setup.data, configuration, length);
        } else if (code == 0xA182 || code == 0xA183) {
            put_le16(setup.data, (uint16_t)(code == 0xA182 ? least : most));
        } else if (code == 0x2101 && value == 0x0200) {
            chosen = (int16_t)get_le16(setup.data);
        }
        card_setup_take(&setup, true, length);
    }
    assert_int_equal(setup.verdict, AUDIO_USABLE);
    return chosen;
}

TEST(the_volume_is_in_range_and_never_amplifies)
{
    assert_int_equal(volume_chosen(-9000, 3000), 0);
    assert_int_equal(volume_chosen(-9000, -256), -256);
    assert_int_equal(volume_chosen(0, 100), 50);
}

TEST(feedback_is_taken_in_both_formats_and_only_if_it_makes_sense)
{
    const struct audio_output roomy = {.hertz = 48000, .most_samples = 49};
    const struct audio_output tight = {.hertz = 48000, .most_samples = 48};
    assert_int_equal(card_feedback_rate(&roomy, (uint8_t[]){0x10, 0x00, 0x0C}, 3), 0x0C0010);
    assert_int_equal(card_feedback_rate(&roomy, (uint8_t[]){0x40, 0x00, 0x30, 0}, 4), 0x0C0010);
    assert_int_equal(card_feedback_rate(&tight, (uint8_t[]){0x10, 0x00, 0x0C}, 3), 0x0C0000);
    assert_int_equal(card_feedback_rate(&roomy, (uint8_t[]){0x00, 0x00, 0x0B}, 3), 0);
    assert_int_equal(card_feedback_rate(&roomy, (uint8_t[]){0x10, 0x00}, 2), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_shape_gets_its_best_setting_and_its_own_feature_unit),
        cmocka_unit_test(an_unusable_card_gets_its_reason),
        cmocka_unit_test(a_rate_whose_packets_would_not_fit_is_passed_over),
        cmocka_unit_test(the_volume_is_in_range_and_never_amplifies),
        cmocka_unit_test(feedback_is_taken_in_both_formats_and_only_if_it_makes_sense),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
