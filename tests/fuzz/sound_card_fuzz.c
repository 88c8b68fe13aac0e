/* The input is a configuration, and also a card's answer to every other request. */
#include <string.h>

#include "image/bytes.h"
#include "sound/card_setup.h"
#include "sound/mixer.h"
#include "tests/fuzz/fuzz.h"

enum {
    MOST_REQUESTS = 100
};

static void check_output(const struct audio_output *output, const uint8_t *data, size_t size)
{
    require(output->hertz == 44100 || output->hertz == 48000);
    require(output->channels == 1 || output->channels == 2);
    require(output->endpoint >= 1 && output->endpoint <= 15 && output->feedback_endpoint <= 15);
    require(output->most_samples * 1000u >= output->hertz);
    require(!output->feedback_endpoint || output->feedback_interval_ms >= 2);

    const uint32_t rate = card_feedback_rate(output, data, size);
    require(rate <= (uint32_t)output->most_samples << MIXER_RATE_BITS);
    require(rate <= STEPS_MOST_SAMPLES << MIXER_RATE_BITS);
}

static void set_up(const uint8_t *data, size_t size)
{
    static struct card_setup setup;
    card_setup_begin(&setup);
    for (unsigned count = 0; card_setup_next(&setup); count++) {
        const size_t asked = get_le16(setup.request + 6), length = size < asked ? size : asked;
        require(count < MOST_REQUESTS && asked <= CARD_DATA_SIZE);
        memcpy(setup.data, data, length);
        card_setup_take(&setup, count >= size || data[size - 1 - count] != 0xFF, length);
    }
    require(setup.name[CARD_NAME_SIZE - 1] == '\0');
    for (const char *letter = setup.name; *letter; letter++) {
        require(*letter >= ' ' && *letter <= '~');
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct audio_output output;
    if (audio_descriptors_read(data, size, &output) == AUDIO_USABLE) {
        check_output(&output, data, size);
    }
    set_up(data, size);
    return 0;
}
