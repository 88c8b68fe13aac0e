/* The kinds of sound card that cartsim can be: what each offers, and its descriptors. */
#ifndef CARTSIM_USB_SOUND_SHAPES_H
#define CARTSIM_USB_SOUND_SHAPES_H

#include "cartsim/usb/device.h"

enum sound_shape_id {
    SOUND_CM108,
    SOUND_PCM2704,
    SOUND_CM106,
    SOUND_RATE_PER_SETTING,
    SOUND_ASYNCHRONOUS,
    SOUND_MONO_44K,
    SOUND_CLASS_2,
    SOUND_24_BIT,
    SOUND_MICROPHONE,
    SOUND_SHAPES,
};

/* An endpoint's bmAttributes. */
enum sound_clocking {
    SOUND_CLOCK_ASYNCHRONOUS = 0x05,
    SOUND_CLOCK_ADAPTIVE = 0x09,
    SOUND_CLOCK_SYNCHRONOUS = 0x0D,
};

enum {
    SOUND_SETTINGS_MAX = 6,
    SOUND_RATES_MAX = 3,
    SOUND_PLAYBACK_INTERFACE = 1,
    SOUND_FEEDBACK_ENDPOINT = 5,
    SOUND_FEEDBACK_SIZE = 3,
    SOUND_DECIBEL = 256,
};

struct sound_setting {
    uint8_t channels; /* 0 ends a list */
    uint8_t sample_size;
    uint16_t packet_size;
    uint32_t rates[SOUND_RATES_MAX]; /* the card starts at the first */
};

struct sound_shape {
    const char *product;
    uint8_t control_packet_size;
    bool is_class_2, has_microphone, has_buttons;

    unsigned units_size;
    const uint8_t *units; /* the descriptors of the terminals and units; terminal 1 takes USB */

    uint8_t endpoint, clocking;
    bool has_rate_control; /* without it, the card tells the rate from the packets' sizes */
    struct sound_setting settings[SOUND_SETTINGS_MAX + 1]; /* alternate settings 1 and up */

    /* The feature unit on the way to the speaker, or 0. It has a master mute. */
    uint8_t feature_unit;
    uint16_t volume_channels; /* bit 0 is the master */
    int16_t least_volume, most_volume;
};

extern const struct sound_shape sound_shapes[SOUND_SHAPES];
extern const char *const sound_shape_names[SOUND_SHAPES];

/* Writes all that follows the configuration descriptor, and returns its size. */
size_t sound_shape_describe(const struct sound_shape *shape, uint8_t interfaces[USB_CONTROL_MAX]);

#endif
