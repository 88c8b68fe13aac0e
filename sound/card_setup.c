#include "sound/card_setup.h"

#include <string.h>

#include "image/bytes.h"
#include "sound/mixer.h"

enum stage {
    READ_HEADING,
    READ_CONFIGURATION,
    READ_DEVICE,
    READ_LANGUAGE,
    READ_NAME,
    SET_INTERFACE,
    SET_RATE,
    READ_LEAST_VOLUME,
    READ_MOST_VOLUME,
    SET_VOLUME,
    UNMUTE,
    FINISHED,
};

/* bmRequestType and bRequest. */
enum {
    GET_DESCRIPTOR = 0x8006,
    SELECT_SETTING = 0x010B,
    SET_OF_UNIT = 0x2101,
    SET_OF_ENDPOINT = 0x2201,
    GET_MINIMUM = 0xA182,
    GET_MAXIMUM = 0xA183,
};

/* wValue. */
enum {
    DEVICE = 0x0100,
    CONFIGURATION = 0x0200,
    STRING = 0x0300,
    RATE = 0x0100,
    MUTE = 0x0100,
    VOLUME = 0x0200,
};

enum {
    HEADING_SIZE = 9,
    AT_TOTAL_SIZE = 2,
    DEVICE_SIZE = 18,
    AT_PRODUCT_NAME = 15,
    STRING_SIZE = 255,
    AT_TEXT = 2,
    RATE_SIZE = 3,
    VOLUME_SIZE = 2,
    UNIT_CHANNELS = 3,
    CONTROLS = AUDIO_FEATURE_UNITS * UNIT_CHANNELS,
    TRIES = 3,
    FEEDBACK_SIZE = 3,
    FEEDBACK_TOLERANCE = 64, /* one part in so many */
};

void card_setup_begin(struct card_setup *setup)
{
    memset(setup, 0, sizeof *setup);
}

static bool ask(struct card_setup *setup, uint16_t code, uint16_t value, uint16_t index,
                uint16_t length)
{
    put_be16(setup->request, code);
    put_le16(setup->request + 2, value);
    put_le16(setup->request + 4, index);
    put_le16(setup->request + 6, length);
    return true;
}

/* Returns false if the unit and channel in hand lack the control. */
static bool ask_unit(struct card_setup *setup, uint16_t code, uint16_t control)
{
    const struct audio_feature_unit *unit = &setup->output.units[setup->control / UNIT_CHANNELS];
    const unsigned channel = setup->control % UNIT_CHANNELS;
    return ((control == MUTE ? unit->mutes : unit->volumes) >> channel & 1) &&
           ask(setup, code, control | channel, unit->id << 8 | setup->output.control_interface,
               control == MUTE ? 1 : VOLUME_SIZE);
}

/* 0 dB, or the nearest below it: the card never amplifies. A range with nothing below 0 dB is not
 * really in decibels, and its bottom may be silence, so there the middle is taken. */
static int16_t safe_volume(const struct card_setup *setup)
{
    if (setup->least_volume >= 0) {
        return (int16_t)((setup->least_volume + setup->most_volume) / 2);
    }
    return (int16_t)(setup->most_volume < 0 ? setup->most_volume : 0);
}

/* Returns false if this stage has nothing to ask of this card. */
static bool make_request(struct card_setup *setup)
{
    const struct audio_output *output = &setup->output;
    switch (setup->stage) {
    case READ_HEADING:
        return ask(setup, GET_DESCRIPTOR, CONFIGURATION, 0, HEADING_SIZE);
    case READ_CONFIGURATION:
        return ask(setup, GET_DESCRIPTOR, CONFIGURATION, 0, setup->configuration_size);
    case READ_DEVICE:
        return ask(setup, GET_DESCRIPTOR, DEVICE, 0, DEVICE_SIZE);
    case READ_LANGUAGE:
        return setup->name_index && ask(setup, GET_DESCRIPTOR, STRING, 0, STRING_SIZE);
    case READ_NAME:
        return setup->language &&
               ask(setup, GET_DESCRIPTOR, STRING | setup->name_index, setup->language, STRING_SIZE);
    case SET_INTERFACE:
        return ask(setup, SELECT_SETTING, output->alternate, output->interface, 0);
    case SET_RATE:
        put_le32(setup->data, output->hertz);
        return output->has_rate_control &&
               ask(setup, SET_OF_ENDPOINT, RATE, output->endpoint, RATE_SIZE);
    case READ_LEAST_VOLUME:
        setup->least_volume = INT16_MIN;
        setup->most_volume = 0;
        return ask_unit(setup, GET_MINIMUM, VOLUME);
    case READ_MOST_VOLUME:
        return ask_unit(setup, GET_MAXIMUM, VOLUME);
    case SET_VOLUME:
        put_le16(setup->data, (uint16_t)safe_volume(setup));
        return ask_unit(setup, SET_OF_UNIT, VOLUME);
    default:
        setup->data[0] = false;
        return ask_unit(setup, SET_OF_UNIT, MUTE);
    }
}

static void advance(struct card_setup *setup)
{
    const bool has_more_controls = setup->control + 1 < CONTROLS;
    setup->failures = 0;
    if ((setup->stage == READ_CONFIGURATION && setup->verdict == AUDIO_NOT_A_CARD) ||
        (setup->stage == READ_NAME && setup->verdict != AUDIO_USABLE)) {
        setup->stage = FINISHED;
    } else if (setup->stage == SET_VOLUME) {
        setup->control = has_more_controls ? setup->control + 1 : 0;
        setup->stage = has_more_controls ? READ_LEAST_VOLUME : UNMUTE;
    } else if (setup->stage == UNMUTE && has_more_controls) {
        setup->control++;
    } else {
        setup->stage++;
    }
}

bool card_setup_next(struct card_setup *setup)
{
    while (setup->stage != FINISHED && !make_request(setup)) {
        advance(setup);
    }
    return setup->stage != FINISHED;
}

/* Keeps printable ASCII, with one space for each run of anything else. */
static void take_name(struct card_setup *setup, size_t size)
{
    size_t length = 0;
    bool is_space_due = false;
    for (size_t at = AT_TEXT; at + 2 <= size && at + 2 <= setup->data[0]; at += 2) {
        const uint16_t letter = get_le16(setup->data + at);
        if (letter <= ' ' || letter > '~') {
            is_space_due = length > 0;
        } else if (length + is_space_due + 1 < CARD_NAME_SIZE) {
            if (is_space_due) {
                setup->name[length++] = ' ';
            }
            setup->name[length++] = (char)letter;
            is_space_due = false;
        }
    }
}

/* Returns false if the reply is too short. */
static bool take_reply(struct card_setup *setup, size_t size)
{
    const uint16_t first = get_le16(setup->data), second = get_le16(setup->data + 2);
    switch (setup->stage) {
    case READ_HEADING:
        setup->configuration_size =
            second > HEADING_SIZE && second < CARD_DATA_SIZE ? second : CARD_DATA_SIZE;
        return size >= AT_TOTAL_SIZE + 2;
    case READ_CONFIGURATION:
        setup->verdict = audio_descriptors_read(setup->data, size, &setup->output);
        break;
    case READ_DEVICE:
        setup->name_index = size > AT_PRODUCT_NAME ? setup->data[AT_PRODUCT_NAME] : 0;
        break;
    case READ_LANGUAGE:
        setup->language = size >= AT_TEXT + 2 ? second : 0;
        break;
    case READ_NAME:
        take_name(setup, size);
        break;
    case READ_LEAST_VOLUME:
    case READ_MOST_VOLUME:
        if (size == VOLUME_SIZE) {
            *(setup->stage == READ_LEAST_VOLUME ? &setup->least_volume : &setup->most_volume) =
                (int16_t)first;
        }
        break;
    default:
        break;
    }
    return true;
}

static bool is_essential(const struct card_setup *setup)
{
    return setup->stage == READ_HEADING || setup->stage == READ_CONFIGURATION ||
           setup->stage == SET_INTERFACE ||
           (setup->stage == SET_RATE && setup->output.has_other_rates);
}

void card_setup_take(struct card_setup *setup, bool succeeded, size_t size)
{
    const bool has_failed = !succeeded || !take_reply(setup, size);
    if (has_failed && ++setup->failures < TRIES) {
        return;
    }
    if (has_failed && is_essential(setup)) {
        setup->verdict = setup->verdict == AUDIO_USABLE ? AUDIO_NO_ANSWER : setup->verdict;
        setup->stage = FINISHED;
    } else {
        advance(setup);
    }
}

uint32_t card_feedback_rate(const struct audio_output *output, const uint8_t *packet, size_t size)
{
    if (size < FEEDBACK_SIZE) {
        return 0;
    }
    const uint32_t nominal = mixer_rate_of(output->hertz), slack = nominal / FEEDBACK_TOLERANCE;
    const uint32_t most = (uint32_t)output->most_samples << MIXER_RATE_BITS;
    uint32_t rate = get_le16(packet) | (uint32_t)packet[2] << 16;
    if (rate > 2 * nominal) { /* some cards give the 16 bits of fraction that high speed has */
        rate >>= 16 - MIXER_RATE_BITS;
    }
    if (rate < nominal - slack || rate > nominal + slack) {
        return 0;
    }
    return rate < most ? rate : most;
}
