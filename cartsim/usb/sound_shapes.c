/* The descriptors' layouts are those of USB Audio 1.0, sections 4.3 to 4.6. */
#include "cartsim/usb/sound_shapes.h"

#include <string.h>

#define LE16(value) (uint8_t)(value), (uint8_t)((value) >> 8)
#define LE24(value) LE16(value), (uint8_t)((value) >> 16)

#define INPUT_TERMINAL(id, type, channels)                                                         \
    12, CLASS_INTERFACE, 2, id, LE16(type), 0, channels, 0, 0, 0, 0
#define OUTPUT_TERMINAL(id, type, source) 9, CLASS_INTERFACE, 3, id, LE16(type), 0, source, 0
#define MIXER(id, first, second)          13, CLASS_INTERFACE, 4, id, 2, first, second, 2, 3, 0, 0, 0, 0
#define SELECTOR(id, source)              7, CLASS_INTERFACE, 5, id, 1, source, 0
/* The arguments are the controls of the master and of each channel, `size` bytes for each. */
#define FEATURE(id, source, size, ...)                                                             \
    7 + sizeof((uint8_t[]){__VA_ARGS__}), CLASS_INTERFACE, 6, id, source, size, __VA_ARGS__, 0

#define UNITS(array) .units = (array), .units_size = sizeof(array)
#define VOLUME(unit, channels, least, most)                                                        \
    .feature_unit = (unit), .volume_channels = (channels), .least_volume = (least)*SOUND_DECIBEL,  \
    .most_volume = (most)*SOUND_DECIBEL

enum {
    INTERFACE = 4,
    ENDPOINT = 5,
    CLASS_INTERFACE = 0x24,
    CLASS_ENDPOINT = 0x25,
    AUDIO_CLASS = 1,
    CONTROL_SUBCLASS = 1,
    STREAMING_SUBCLASS = 2,
    CLASS_2_PROTOCOL = 0x20,
    HID_CLASS = 3,

    USB_STREAM = 0x0101,
    MICROPHONE = 0x0201,
    SPEAKER = 0x0301,
    HEADPHONES = 0x0302,
    PLAYBACK_TERMINAL = 1,
    CAPTURE_TERMINAL = 7,
    CAPTURE_ENDPOINT = 0x82,
    BUTTONS_ENDPOINT = 7,
    FEEDBACK_EVERY_32_MS = 5,

    MUTE = 1,
    LEVEL = 2,
    MASTER = 1,
    LEFT_AND_RIGHT = 6,
};

/* clang-format off */
/* The microphone reaches the speaker too, through unit 13, which a host must leave alone. */
static const uint8_t headset_units[] = {
    INPUT_TERMINAL(1, USB_STREAM, 2), INPUT_TERMINAL(2, MICROPHONE, 1),
    OUTPUT_TERMINAL(6, SPEAKER, 9), OUTPUT_TERMINAL(7, USB_STREAM, 8), SELECTOR(8, 10),
    FEATURE(9, 15, 1, MUTE, LEVEL, LEVEL), FEATURE(10, 2, 1, 0x40 | MUTE | LEVEL, 0),
    FEATURE(13, 2, 1, MUTE | LEVEL, 0), MIXER(15, 1, 13)};
static const uint8_t dac_units[] = {
    INPUT_TERMINAL(1, USB_STREAM, 2), FEATURE(3, 1, 1, MUTE, LEVEL, LEVEL),
    OUTPUT_TERMINAL(2, SPEAKER, 3)};
static const uint8_t surround_units[] = {
    INPUT_TERMINAL(1, USB_STREAM, 8), INPUT_TERMINAL(4, MICROPHONE, 2),
    OUTPUT_TERMINAL(7, USB_STREAM, 8), OUTPUT_TERMINAL(3, SPEAKER, 13), SELECTOR(8, 9),
    FEATURE(9, 4, 1, MUTE, LEVEL, LEVEL), FEATURE(11, 4, 1, MUTE, LEVEL, LEVEL), MIXER(17, 11, 1),
    FEATURE(13, 17, 1, MUTE, LEVEL, LEVEL, LEVEL, LEVEL, LEVEL, LEVEL, LEVEL, LEVEL)};
static const uint8_t master_volume_units[] = {
    INPUT_TERMINAL(1, USB_STREAM, 2), FEATURE(2, 1, 2, MUTE | LEVEL, 0, 0, 0, 0, 0),
    OUTPUT_TERMINAL(3, HEADPHONES, 2)};
static const uint8_t plain_units[] = {
    INPUT_TERMINAL(1, USB_STREAM, 1), OUTPUT_TERMINAL(2, SPEAKER, 1)};
static const uint8_t microphone_units[] = {
    INPUT_TERMINAL(2, MICROPHONE, 1), OUTPUT_TERMINAL(7, USB_STREAM, 2)};

const char *const sound_shape_names[SOUND_SHAPES] = {
    "cm108", "pcm2704", "cm106", "rate-per-setting", "asynchronous", "mono-44k",
    "class-2", "24-bit", "microphone"};

const struct sound_shape sound_shapes[SOUND_SHAPES] = {
    [SOUND_CM108] = {
        "USB Audio Device", 8, .has_microphone = true, .has_buttons = true, UNITS(headset_units),
        .endpoint = 1, SOUND_CLOCK_ADAPTIVE, .has_rate_control = true,
        {{2, 2, 200, {44100, 48000}}}, VOLUME(9, LEFT_AND_RIGHT, -45, 0)},
    [SOUND_PCM2704] = {
        "USB Audio DAC", 8, .has_buttons = true, UNITS(dac_units),
        .endpoint = 2, SOUND_CLOCK_ADAPTIVE, .has_rate_control = false,
        {{2, 2, 192, {32000, 44100, 48000}}, {1, 2, 96, {32000, 44100, 48000}}},
        VOLUME(3, LEFT_AND_RIGHT, -127, 0)},
    [SOUND_CM106] = {
        "USB Sound Device", 8, .has_microphone = true, .has_buttons = true, UNITS(surround_units),
        .endpoint = 6, SOUND_CLOCK_ADAPTIVE, .has_rate_control = true,
        {{8, 2, 768, {44100, 48000}}, {2, 2, 192, {44100, 48000}}, {4, 2, 384, {44100, 48000}},
         {6, 2, 576, {44100, 48000}}, {2, 2, 384, {96000}}},
        VOLUME(13, 0x1FE, -37, 0)},
    [SOUND_RATE_PER_SETTING] = {
        "USB 2.0 HD Audio", 64, UNITS(dac_units),
        .endpoint = 4, SOUND_CLOCK_ADAPTIVE, .has_rate_control = false,
        {{2, 2, 180, {44100}}, {2, 3, 270, {44100}}, {2, 2, 196, {48000}}, {2, 3, 294, {48000}},
         {2, 2, 388, {96000}}, {2, 3, 582, {96000}}},
        VOLUME(3, LEFT_AND_RIGHT, -60, 0)},
    [SOUND_ASYNCHRONOUS] = {
        "Asynchronous DAC", 64, UNITS(master_volume_units),
        .endpoint = 1, SOUND_CLOCK_ASYNCHRONOUS, .has_rate_control = true,
        {{2, 3, 582, {96000, 48000, 44100}}, {2, 2, 388, {96000, 48000, 44100}}},
        VOLUME(2, MASTER, -90, 12)},
    [SOUND_MONO_44K] = {
        "Mono speaker", 16, UNITS(plain_units),
        .endpoint = 3, SOUND_CLOCK_SYNCHRONOUS, .has_rate_control = false, {{1, 2, 90, {44100}}}},
    [SOUND_CLASS_2] = {
        "Class 2 DAC", 64, .is_class_2 = true, UNITS(plain_units),
        .endpoint = 1, SOUND_CLOCK_ADAPTIVE, .has_rate_control = false, {{2, 2, 196, {48000}}}},
    [SOUND_24_BIT] = {
        "24-bit DAC", 64, UNITS(plain_units),
        .endpoint = 1, SOUND_CLOCK_ADAPTIVE, .has_rate_control = true,
        {{2, 3, 582, {44100, 48000, 96000}}}},
    [SOUND_MICROPHONE] = {"USB Microphone", 8, .has_microphone = true, UNITS(microphone_units)},
};
/* clang-format on */

#define PUT(to, ...) put(to, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

static uint8_t *put(uint8_t *to, const uint8_t *bytes, size_t size)
{
    memcpy(to, bytes, size);
    return to + size;
}

static uint8_t *put_interface(uint8_t *to, const struct sound_shape *shape, uint8_t subclass,
                              uint8_t number, uint8_t alternate, uint8_t endpoints)
{
    return PUT(to, 9, INTERFACE, number, alternate, endpoints, AUDIO_CLASS, subclass,
               shape->is_class_2 ? CLASS_2_PROTOCOL : 0, 0);
}

static uint8_t *put_format(uint8_t *to, uint8_t terminal, const struct sound_setting *setting)
{
    uint8_t count = 0;
    while (count < SOUND_RATES_MAX && setting->rates[count]) {
        count++;
    }
    to = PUT(to, 7, CLASS_INTERFACE, 1, terminal, 1, LE16(1)); /* format 1 is PCM */
    to = PUT(to, 8 + 3 * count, CLASS_INTERFACE, 2, 1, setting->channels, setting->sample_size,
             8 * setting->sample_size, count);
    for (unsigned i = 0; i < count; i++) {
        to = PUT(to, LE24(setting->rates[i]));
    }
    return to;
}

static uint8_t *put_playback(uint8_t *to, const struct sound_shape *shape)
{
    const uint8_t feedback =
        shape->clocking == SOUND_CLOCK_ASYNCHRONOUS ? 0x80 | SOUND_FEEDBACK_ENDPOINT : 0;
    to = put_interface(to, shape, STREAMING_SUBCLASS, SOUND_PLAYBACK_INTERFACE, 0, 0);
    for (unsigned i = 0; shape->settings[i].channels; i++) {
        to = put_interface(to, shape, STREAMING_SUBCLASS, SOUND_PLAYBACK_INTERFACE, i + 1,
                           feedback ? 2 : 1);
        to = put_format(to, PLAYBACK_TERMINAL, &shape->settings[i]);
        to = PUT(to, 9, ENDPOINT, shape->endpoint, shape->clocking,
                 LE16(shape->settings[i].packet_size), 1, 0, feedback);
        to = PUT(to, 7, CLASS_ENDPOINT, 1, shape->has_rate_control, 0, 0, 0);
        if (feedback) {
            to = PUT(to, 9, ENDPOINT, feedback, 1, LE16(SOUND_FEEDBACK_SIZE), 1,
                     FEEDBACK_EVERY_32_MS, 0);
        }
    }
    return to;
}

static uint8_t *put_capture(uint8_t *to, const struct sound_shape *shape, uint8_t number)
{
    static const struct sound_setting setting = {1, 2, 100, {48000, 44100}};
    to = put_interface(to, shape, STREAMING_SUBCLASS, number, 0, 0);
    to = put_interface(to, shape, STREAMING_SUBCLASS, number, 1, 1);
    to = put_format(to, CAPTURE_TERMINAL, &setting);
    to = PUT(to, 9, ENDPOINT, CAPTURE_ENDPOINT, SOUND_CLOCK_SYNCHRONOUS, LE16(setting.packet_size),
             1, 0, 0);
    return PUT(to, 7, CLASS_ENDPOINT, 1, 1, 0, 0, 0);
}

size_t sound_shape_describe(const struct sound_shape *shape, uint8_t interfaces[USB_CONTROL_MAX])
{
    const bool has_playback = shape->settings[0].channels;
    const uint8_t streams = has_playback + shape->has_microphone;
    const uint8_t header_size = 8 + streams;
    uint8_t *to = put_interface(interfaces, shape, CONTROL_SUBCLASS, 0, 0, 0);
    to = PUT(to, header_size, CLASS_INTERFACE, 1, 0, shape->is_class_2 ? 2 : 1,
             LE16(header_size + shape->units_size), streams);
    for (uint8_t number = 1; number <= streams; number++) {
        to = PUT(to, number);
    }
    to = put(to, shape->units, shape->units_size);
    if (has_playback) {
        to = put_playback(to, shape);
    }
    if (shape->has_microphone) {
        to = put_capture(to, shape, streams);
    }
    if (shape->has_buttons) {
        to = PUT(to, USB_INTERFACE(streams + 1, 1, HID_CLASS, 0, 0), 9, 0x21, 0, 1, 0, 1, 0x22,
                 LE16(60), USB_INTERRUPT_IN(BUTTONS_ENDPOINT, 4, 32));
    }
    return to - interfaces;
}
