/* Each rule of the sound card, broken once. */
#include "cartsim/usb/controller_isochronous.h"
#include "tests/unit/cartsim_usb/rig.h"

enum {
    CARD_ADDRESS = 3,
    SET_INTERFACE = USB_REQUEST(0x01, 11),
    GET_CURRENT = USB_REQUEST(0xA1, 0x81),
    STEREO = 4, /* bytes */
};

static struct wav_file recording;

static void plug_in(enum sound_shape_id shape, uint16_t setting)
{
    recording = (struct wav_file){0};
    rig.config.media[USB_FIRST_STICK].size = 0;
    rig.config.sound.recording = &recording;
    rig.config.sound.shape = shape;
    rig_plug_in();
    rig_reset_bus();
    rig_enumerate(CARD_ADDRESS);
    assert_int_equal(rig_request(SET_INTERFACE, setting, SOUND_PLAYBACK_INTERFACE, 0), 0);
}

static void next_frame(void)
{
    rig.now += MILLISECOND;
    usb_bus_start_frame(&rig.bus, rig.now);
}

static void send(uint64_t delay, unsigned length)
{
    struct usb_isochronous packet = {.token = USB_OUT,
                                     .address = CARD_ADDRESS,
                                     .endpoint = rig.bus.sound_card.shape->endpoint,
                                     .length = length};
    usb_bus_isochronous(&rig.bus, rig.now + delay, &packet);
}

static void stream(unsigned frames, unsigned samples)
{
    for (unsigned i = 0; i < frames; i++) {
        next_frame();
        send(0, samples * STEREO);
    }
}

static void start_at_48_khz(void)
{
    plug_in(SOUND_RATE_PER_SETTING, 3);
    stream(100, 48);
    assert_int_equal(rig.violations, 0);
    assert_int_equal(rig.bus.sound_card.statistics.packets, 100);
}

TEST(a_missing_packet_is_a_violation)
{
    start_at_48_khz();
    next_frame();
    stream(1, 48);
    rig_claim_violation("usb-sound");
    assert_int_equal(rig.bus.sound_card.statistics.missed_frames, 1);
}

TEST(a_late_packet_is_a_violation)
{
    start_at_48_khz();
    next_frame();
    send(600 * MICROSECOND, 48 * STEREO);
    rig_claim_violation("usb-sound");
}

TEST(a_second_packet_in_a_frame_is_a_violation)
{
    start_at_48_khz();
    send(200 * MICROSECOND, 48 * STEREO);
    rig_claim_violation("usb-sound");
}

TEST(a_packet_of_the_wrong_size_is_a_violation)
{
    static const unsigned lengths[] = {50 * STEREO, 46 * STEREO, 48 * STEREO - 2};
    start_at_48_khz();
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        send(0, lengths[i]);
        rig_claim_violation("usb-sound");
        rig.now += MILLISECOND; /* the frames pause, so that the lost packet is not blamed too */
        next_frame();
    }
}

TEST(packets_that_ignore_the_card_s_clock_are_a_violation)
{
    start_at_48_khz();
    stream(25, 47);
    rig_claim_violation("usb-sound");
}

TEST(a_packet_in_setting_0_is_a_violation)
{
    plug_in(SOUND_CM108, 0);
    stream(1, 44);
    rig_claim_violation("usb-sound");
}

TEST(the_microphone_s_unit_is_not_for_playback)
{
    plug_in(SOUND_CM108, 0);
    assert_int_equal(rig_request(GET_CURRENT, 0x0100, 9 << 8, 1), 1);
    assert_int_equal(rig.data[0], 1); /* it starts muted */
    assert_int_equal(rig_request(GET_CURRENT, 0x0100, 13 << 8, 1), USB_REFUSED);
    rig_claim_violation("usb-sound");
}

TEST(a_packet_that_meets_the_next_frame_is_a_violation)
{
    static struct usb_controller controller;
    plug_in(SOUND_RATE_PER_SETTING, 3);
    usb_controller_init(&controller, &rig.bus, 0);
    controller.wire.packet = (struct usb_packet){.token = USB_OUT, .length = 48 * STEREO};

    controller.next_frame = rig.now + 150 * MICROSECOND;
    usb_isochronous_begin(&controller, rig.now);
    assert_int_equal(rig.violations, 0);
    controller.next_frame = rig.now + 130 * MICROSECOND;
    usb_isochronous_begin(&controller, rig.now);
    rig_claim_violation("usb-sound");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_missing_packet_is_a_violation),
        RIG_TEST(a_late_packet_is_a_violation),
        RIG_TEST(a_second_packet_in_a_frame_is_a_violation),
        RIG_TEST(a_packet_of_the_wrong_size_is_a_violation),
        RIG_TEST(packets_that_ignore_the_card_s_clock_are_a_violation),
        RIG_TEST(a_packet_in_setting_0_is_a_violation),
        RIG_TEST(the_microphone_s_unit_is_not_for_playback),
        RIG_TEST(a_packet_that_meets_the_next_frame_is_a_violation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
