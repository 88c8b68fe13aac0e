/* The fields have the places that USB Audio 1.0 gives in sections 4.3 to 4.6. */
#include "sound/audio_descriptors.h"

#include "image/bytes.h"

enum {
    AT_LENGTH = 0,
    AT_TYPE = 1,
    AT_SUBTYPE = 2,
    INTERFACE = 4,
    ENDPOINT = 5,
    CLASS_INTERFACE = 0x24,
    CLASS_ENDPOINT = 0x25,

    INTERFACE_SIZE = 9,
    INTERFACE_NUMBER = 2,
    INTERFACE_ALTERNATE = 3,
    INTERFACE_CLASS = 5,
    INTERFACE_SUBCLASS = 6,
    INTERFACE_PROTOCOL = 7,
    AUDIO_CLASS = 1,
    CONTROL_SUBCLASS = 1,
    STREAMING_SUBCLASS = 2,

    GENERAL = 1,
    GENERAL_SIZE = 7,
    GENERAL_TERMINAL = 3,
    GENERAL_FORMAT = 5,
    PCM = 1,
    FORMAT = 2,
    FORMAT_TYPE = 3,
    FORMAT_CHANNELS = 4,
    FORMAT_SAMPLE_SIZE = 5,
    FORMAT_RATE_COUNT = 7,
    FORMAT_RATES = 8,
    RATE_SIZE = 3,

    ENDPOINT_SIZE = 7,
    ENDPOINT_ADDRESS = 2,
    ENDPOINT_ATTRIBUTES = 3,
    ENDPOINT_PACKET_SIZE = 4,
    ENDPOINT_INTERVAL = 6,
    ENDPOINT_REFRESH = 7,
    IS_IN = 0x80,
    NUMBER_BITS = 0x0F,
    PACKET_SIZE_BITS = 0x3FF,
    TRANSFER_BITS = 0x03,
    ISOCHRONOUS = 0x01,
    CLOCKING_BITS = 0x0C,
    ASYNCHRONOUS = 0x04,
    LONGEST_REFRESH = 9,
    CLASS_ENDPOINT_ATTRIBUTES = 3,
    RATE_CONTROL = 1,

    OUTPUT_TERMINAL = 3,
    MIXER_UNIT,
    SELECTOR_UNIT,
    FEATURE_UNIT,
    PROCESSING_UNIT,
    EXTENSION_UNIT,
    UNIT_ID = 3,
    SMALLEST_UNIT = 7,
    TERMINAL_KIND = 5, /* the high byte of its type */
    USB_TERMINAL = 1,
    TERMINAL_SOURCE = 7,
    UNIT_SOURCES = 4,
    PROCESSING_SOURCES = 6,
    FEATURE_CONTROL_SIZE = 5,
    FEATURE_CONTROLS = 6,
    MUTE_CONTROL = 1,
    VOLUME_CONTROL = 2,
    LONGEST_PATH = 8,
};

struct span {
    const uint8_t *at, *end;
};

/* The descriptors of one alternate setting; NULL where it has none. */
struct setting {
    const uint8_t *general, *format, *endpoint, *endpoint_controls, *feedback;
};

/* Returns NULL at the end, and at a descriptor that does not fit. */
static const uint8_t *peek(struct span span)
{
    const ptrdiff_t left = span.end - span.at;
    return left > AT_SUBTYPE && span.at[AT_LENGTH] > AT_TYPE && span.at[AT_LENGTH] <= left ? span.at
                                                                                           : NULL;
}

/* The next descriptor before another interface begins. */
static const uint8_t *next_in_interface(struct span *span)
{
    const uint8_t *descriptor = peek(*span);
    if (!descriptor || descriptor[AT_TYPE] == INTERFACE) {
        return NULL;
    }
    span->at += descriptor[AT_LENGTH];
    return descriptor;
}

static bool is(const uint8_t *descriptor, uint8_t type, uint8_t subtype, uint8_t least_size)
{
    return descriptor[AT_LENGTH] >= least_size && descriptor[AT_TYPE] == type &&
           descriptor[AT_SUBTYPE] == subtype;
}

/* ---- The stream ---- */

static struct setting read_setting(struct span span)
{
    struct setting setting = {0};
    for (const uint8_t *descriptor; (descriptor = next_in_interface(&span));) {
        if (is(descriptor, CLASS_INTERFACE, GENERAL, GENERAL_SIZE)) {
            setting.general = descriptor;
        } else if (is(descriptor, CLASS_INTERFACE, FORMAT, FORMAT_RATES)) {
            setting.format = descriptor;
        } else if (is(descriptor, CLASS_ENDPOINT, GENERAL, CLASS_ENDPOINT_ATTRIBUTES + 1)) {
            setting.endpoint_controls = descriptor;
        } else if (descriptor[AT_TYPE] == ENDPOINT && descriptor[AT_LENGTH] >= ENDPOINT_SIZE &&
                   (descriptor[ENDPOINT_ATTRIBUTES] & TRANSFER_BITS) == ISOCHRONOUS &&
                   (descriptor[ENDPOINT_ADDRESS] & NUMBER_BITS)) {
            if (descriptor[ENDPOINT_ADDRESS] & IS_IN) {
                setting.feedback = descriptor;
            } else if (!setting.feedback || descriptor[ENDPOINT_PACKET_SIZE] > sizeof(uint32_t)) {
                setting.endpoint = descriptor; /* and not a microphone's feedback */
            }
        }
    }
    return setting;
}

static uint32_t rate_at(const uint8_t *format, size_t index)
{
    const uint8_t *rate = format + FORMAT_RATES + RATE_SIZE * index;
    return get_le16(rate) | (uint32_t)rate[2] << 16;
}

static bool offers_rate(const uint8_t *format, uint32_t hertz)
{
    const size_t room = (format[AT_LENGTH] - FORMAT_RATES) / RATE_SIZE;
    if (format[FORMAT_RATE_COUNT] == 0) { /* a range */
        return room >= 2 && rate_at(format, 0) <= hertz && hertz <= rate_at(format, 1);
    }
    for (size_t i = 0; i < format[FORMAT_RATE_COUNT] && i < room; i++) {
        if (rate_at(format, i) == hertz) {
            return true;
        }
    }
    return false;
}

static void take_feedback(const struct setting *setting, struct audio_output *output)
{
    const uint8_t *feedback = setting->feedback;
    if (feedback && (setting->endpoint[ENDPOINT_ATTRIBUTES] & CLOCKING_BITS) == ASYNCHRONOUS) {
        const uint8_t refresh =
            feedback[AT_LENGTH] > ENDPOINT_REFRESH ? feedback[ENDPOINT_REFRESH] : 0;
        output->feedback_endpoint = feedback[ENDPOINT_ADDRESS] & NUMBER_BITS;
        output->feedback_interval_ms = 1 << (refresh && refresh <= LONGEST_REFRESH ? refresh : 1);
    }
}

/* Leaves `hertz` at 0 if the setting is of no use. */
static struct audio_output judge_setting(const struct setting *setting)
{
    static const uint32_t rates[] = {44100, 48000};
    const uint8_t *format = setting->format, *endpoint = setting->endpoint;
    if (!setting->general || get_le16(setting->general + GENERAL_FORMAT) != PCM || !format ||
        format[FORMAT_TYPE] != 1 || format[FORMAT_SAMPLE_SIZE] != AUDIO_SAMPLE_SIZE ||
        (format[FORMAT_CHANNELS] != 1 && format[FORMAT_CHANNELS] != 2) ||
        endpoint[ENDPOINT_INTERVAL] > 1) {
        return (struct audio_output){0};
    }
    struct audio_output output = {
        .endpoint = endpoint[ENDPOINT_ADDRESS] & NUMBER_BITS,
        .channels = format[FORMAT_CHANNELS],
        .most_samples = (get_le16(endpoint + ENDPOINT_PACKET_SIZE) & PACKET_SIZE_BITS) /
                        (format[FORMAT_CHANNELS] * AUDIO_SAMPLE_SIZE),
        .has_rate_control = setting->endpoint_controls &&
                            (setting->endpoint_controls[CLASS_ENDPOINT_ATTRIBUTES] & RATE_CONTROL),
        .has_other_rates = format[FORMAT_RATE_COUNT] != 1,
    };
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        if (offers_rate(format, rates[i]) && output.most_samples * 1000u >= rates[i]) {
            output.hertz = rates[i];
        }
    }
    take_feedback(setting, &output);
    return output;
}

/* ---- The way from USB to the speaker ---- */

struct id_set {
    uint8_t bits[256 / 8];
};

static bool has_id(const struct id_set *set, uint8_t id)
{
    return set->bits[id / 8] >> id % 8 & 1;
}

static void add_id(struct id_set *set, uint8_t id)
{
    set->bits[id / 8] |= 1 << id % 8;
}

/* The IDs of what feeds a unit or an output terminal; empty for any other descriptor. */
static struct span sources_of(const uint8_t *unit)
{
    size_t first = 0, count = 0;
    if (is(unit, CLASS_INTERFACE, OUTPUT_TERMINAL, TERMINAL_SOURCE + 1)) {
        first = TERMINAL_SOURCE;
        count = 1;
    } else if (is(unit, CLASS_INTERFACE, FEATURE_UNIT, SMALLEST_UNIT)) {
        first = UNIT_SOURCES;
        count = 1;
    } else if (unit[AT_TYPE] == CLASS_INTERFACE && unit[AT_LENGTH] >= SMALLEST_UNIT &&
               unit[AT_SUBTYPE] >= MIXER_UNIT && unit[AT_SUBTYPE] <= EXTENSION_UNIT) {
        first = 1 + (unit[AT_SUBTYPE] >= PROCESSING_UNIT ? PROCESSING_SOURCES : UNIT_SOURCES);
        count = unit[first - 1];
    }
    return (struct span){unit + first,
                         unit + (first + count <= unit[AT_LENGTH] ? first + count : first)};
}

/* Takes both sets one unit further, or more if the descriptors' order happens to allow. */
static void trace_paths(struct span units, struct id_set *after_usb, struct id_set *before_speaker)
{
    for (const uint8_t *unit; (unit = next_in_interface(&units));) {
        for (struct span sources = sources_of(unit); sources.at != sources.end; sources.at++) {
            const bool is_speaker =
                unit[AT_SUBTYPE] == OUTPUT_TERMINAL && unit[TERMINAL_KIND] != USB_TERMINAL;
            if (has_id(after_usb, *sources.at)) {
                add_id(after_usb, unit[UNIT_ID]);
            }
            if (is_speaker || has_id(before_speaker, unit[UNIT_ID])) {
                add_id(before_speaker, *sources.at);
            }
        }
    }
}

static struct audio_feature_unit read_feature_unit(const uint8_t *unit, unsigned channels)
{
    struct audio_feature_unit feature = {.id = unit[UNIT_ID]};
    const size_t size = unit[FEATURE_CONTROL_SIZE];
    /* The last byte is the index of a string. */
    for (unsigned i = 0;
         size && i <= channels && FEATURE_CONTROLS + (i + 1) * size < unit[AT_LENGTH]; i++) {
        const uint8_t controls = unit[FEATURE_CONTROLS + i * size];
        feature.mutes |= (controls & MUTE_CONTROL ? 1 : 0) << i;
        feature.volumes |= (controls & VOLUME_CONTROL ? 1 : 0) << i;
    }
    return feature;
}

static void find_feature_units(struct span units, uint8_t terminal, struct audio_output *output)
{
    struct id_set after_usb = {0}, before_speaker = {0};
    add_id(&after_usb, terminal);
    for (unsigned i = 0; i < LONGEST_PATH; i++) {
        trace_paths(units, &after_usb, &before_speaker);
    }
    unsigned count = 0;
    for (const uint8_t *unit; count < AUDIO_FEATURE_UNITS && (unit = next_in_interface(&units));) {
        if (is(unit, CLASS_INTERFACE, FEATURE_UNIT, SMALLEST_UNIT) && unit[UNIT_ID] &&
            has_id(&after_usb, unit[UNIT_ID]) && has_id(&before_speaker, unit[UNIT_ID])) {
            output->units[count++] = read_feature_unit(unit, output->channels);
        }
    }
}

/* ---- The configuration ---- */

struct search {
    enum audio_verdict verdict;
    struct audio_output best;
    struct span units, best_units; /* of the latest control interface, and of the best's */
    uint8_t control_interface, best_terminal;
};

static void raise_verdict(struct search *search, enum audio_verdict verdict)
{
    search->verdict = verdict > search->verdict ? verdict : search->verdict;
}

static void consider_stream(struct search *search, const uint8_t *interface, struct span rest)
{
    const struct setting setting = read_setting(rest);
    if (!setting.endpoint || interface[INTERFACE_PROTOCOL] != 0) {
        raise_verdict(search, setting.endpoint ? AUDIO_NOT_CLASS_1 : AUDIO_NO_OUTPUT);
        return;
    }
    const struct audio_output output = judge_setting(&setting);
    raise_verdict(search, output.hertz ? AUDIO_USABLE : AUDIO_NO_FORMAT);
    if (output.hertz &&
        output.hertz + output.channels > search->best.hertz + search->best.channels) {
        search->best = output;
        search->best.interface = interface[INTERFACE_NUMBER];
        search->best.alternate = interface[INTERFACE_ALTERNATE];
        search->best.control_interface = search->control_interface;
        search->best_units = search->units;
        search->best_terminal = setting.general[GENERAL_TERMINAL];
    }
}

enum audio_verdict audio_descriptors_read(const uint8_t *configuration, size_t size,
                                          struct audio_output *output)
{
    const struct span nothing = {configuration, configuration};
    struct search search = {.units = nothing, .best_units = nothing};
    struct span rest = {configuration, configuration + size};
    for (const uint8_t *descriptor; (descriptor = peek(rest));) {
        rest.at += descriptor[AT_LENGTH];
        if (descriptor[AT_TYPE] != INTERFACE || descriptor[AT_LENGTH] < INTERFACE_SIZE ||
            descriptor[INTERFACE_CLASS] != AUDIO_CLASS) {
            continue;
        }
        if (descriptor[INTERFACE_SUBCLASS] == CONTROL_SUBCLASS) {
            search.units = rest;
            search.control_interface = descriptor[INTERFACE_NUMBER];
        } else if (descriptor[INTERFACE_SUBCLASS] == STREAMING_SUBCLASS) {
            consider_stream(&search, descriptor, rest);
        }
    }
    *output = search.best;
    find_feature_units(search.best_units, search.best_terminal, output);
    return search.verdict;
}
