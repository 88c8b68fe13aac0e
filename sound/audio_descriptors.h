/*
 * Reads a USB configuration, and finds the best way to play through it as USB Audio Class 1:
 * 16 bits, at 48 rather than 44.1 kHz, in stereo rather than mono. It trusts nothing in the bytes.
 */
#ifndef SOUND_AUDIO_DESCRIPTORS_H
#define SOUND_AUDIO_DESCRIPTORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    AUDIO_SAMPLE_SIZE = 2,
    AUDIO_FEATURE_UNITS = 2,
};

/* From the furthest from usable to the nearest. */
enum audio_verdict {
    AUDIO_NOT_A_CARD,
    AUDIO_NO_OUTPUT,
    AUDIO_NOT_CLASS_1,
    AUDIO_NO_FORMAT,
    AUDIO_NO_ANSWER, /* not from the descriptors: see card_setup.h */
    AUDIO_USABLE,
};

/* A feature unit between USB and the speaker. Bit 0 is its master channel, 1 left and 2 right. */
struct audio_feature_unit {
    uint8_t id; /* 0: none */
    uint8_t mutes, volumes;
};

struct audio_output {
    uint32_t hertz;
    uint8_t interface, alternate, endpoint;
    uint8_t channels;
    uint16_t most_samples; /* in a packet */
    bool has_rate_control, has_other_rates;
    uint8_t feedback_endpoint; /* its number; 0: none */
    uint16_t feedback_interval_ms;
    uint8_t control_interface;
    struct audio_feature_unit units[AUDIO_FEATURE_UNITS];
};

/* `output` means something only with AUDIO_USABLE. */
enum audio_verdict audio_descriptors_read(const uint8_t *configuration, size_t size,
                                          struct audio_output *output);

#endif
