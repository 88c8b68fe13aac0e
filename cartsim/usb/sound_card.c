#include "cartsim/usb/sound_card.h"

#include <math.h>

#include "image/bytes.h"

#define FRAME_TIME    MILLISECOND
#define LATEST_PACKET (FRAME_TIME / 2) /* assumed: a cheap card holds little more than a packet */

enum {
    SET_INTERFACE = USB_REQUEST(0x01, 11),
    SET_CURRENT = USB_REQUEST(0x21, 1),
    SET_ENDPOINT_CURRENT = USB_REQUEST(0x22, 1),
    GET_CURRENT = USB_REQUEST(0xA1, 0x81),
    GET_MINIMUM = USB_REQUEST(0xA1, 0x82),
    GET_MAXIMUM = USB_REQUEST(0xA1, 0x83),
    MUTE_CONTROL = 0x0100,
    VOLUME_CONTROL = 0x0200,
    RATE_CONTROL = 0x0100,
};

enum {
    FRAMES_A_SECOND = 1000,
    FEEDBACK_ONE = 1 << 14,
    MOST_SURPLUS = 24, /* assumed: half a packet either way */
    RATE_WITHOUT_STREAM = 48000,
};

const char *const sound_quirk_names[SOUND_QUIRKS] = {"stall-controls", "hang", "no-feedback",
                                                     "junk-feedback", "junk-name"};

#define COMPLAIN(card, now, ...)                                                                   \
    usb_violation((card)->device.referee, now, "usb-sound", __VA_ARGS__)

static struct sound_card *card_of(struct usb_device *device)
{
    return (struct sound_card *)device;
}

static const struct sound_setting *setting_of(const struct sound_card *card)
{
    return &card->shape->settings[card->alternate - 1];
}

static void reset(struct usb_device *device, uint64_t now)
{
    (void)now;
    struct sound_card *card = card_of(device);
    const bool is_adjustable =
        card->shape->feature_unit && !(card->config->quirks & SOUND_STALLS_CONTROLS);
    card->alternate = 0;
    card->is_streaming = false;
    card->is_muted = is_adjustable;
    for (unsigned channel = 0; channel < SOUND_VOLUME_CHANNELS; channel++) {
        const bool is_set = is_adjustable && (card->shape->volume_channels >> channel & 1);
        card->volumes[channel] = (int16_t)(is_set ? card->shape->least_volume : 0);
    }
}

/* ---- Requests ---- */

static int set_interface(struct sound_card *card, const struct usb_request *request)
{
    if (request->index != SOUND_PLAYBACK_INTERFACE) {
        return request->value == 0 ? 0 : USB_REFUSED;
    }
    if (request->value > SOUND_SETTINGS_MAX ||
        (request->value && !card->shape->settings[request->value - 1].channels)) {
        return USB_REFUSED;
    }
    card->alternate = request->value;
    card->rate = card->alternate ? setting_of(card)->rates[0] : 0;
    card->is_streaming = false;
    return 0;
}

static int control_feature(struct sound_card *card, uint64_t now, const struct usb_request *request,
                           uint8_t *reply)
{
    const struct sound_shape *shape = card->shape;
    const unsigned channel = request->value - VOLUME_CONTROL;
    const bool is_mute = request->value == MUTE_CONTROL && request->length == 1 &&
                         (request->code == SET_CURRENT || request->code == GET_CURRENT);
    const bool is_volume = channel < SOUND_VOLUME_CHANNELS &&
                           (shape->volume_channels >> channel & 1) && request->length == 2;
    if (!shape->feature_unit || request->index != shape->feature_unit << 8 ||
        (!is_mute && !is_volume)) {
        COMPLAIN(card, now, "unit %u has no playback control %04Xh of %u bytes",
                 request->index >> 8, request->value, request->length);
        return USB_REFUSED;
    }
    if (card->config->quirks & SOUND_STALLS_CONTROLS) {
        return USB_REFUSED;
    }
    put_le16(reply, is_mute                        ? card->is_muted
                    : request->code == GET_MINIMUM ? shape->least_volume
                    : request->code == GET_MAXIMUM ? shape->most_volume
                                                   : card->volumes[channel]);
    return request->length;
}

static int serve_request(struct usb_device *device, uint64_t now, const struct usb_request *request,
                         uint8_t *reply)
{
    struct sound_card *card = card_of(device);
    switch (request->code) {
    case SET_INTERFACE:
        if (card->config->quirks & SOUND_HANGS) {
            device->control.busy_until = NEVER;
        }
        return set_interface(card, request);
    case SET_ENDPOINT_CURRENT:
        return card->alternate && card->shape->has_rate_control && request->length == 3 &&
                       request->value == RATE_CONTROL && request->index == card->shape->endpoint
                   ? request->length
                   : USB_REFUSED;
    case SET_CURRENT:
    case GET_CURRENT:
    case GET_MINIMUM:
    case GET_MAXIMUM:
        return control_feature(card, now, request, reply);
    default:
        return USB_REFUSED;
    }
}

/* Takes the setting's rate that is within `tolerance` of `rate`. */
static bool choose_rate(struct sound_card *card, double rate, double tolerance)
{
    const uint32_t *rates = setting_of(card)->rates;
    for (unsigned i = 0; i < SOUND_RATES_MAX && rates[i]; i++) {
        if (fabs(rates[i] - rate) <= tolerance) {
            card->rate = rates[i];
            return true;
        }
    }
    return false;
}

static void take_value(struct usb_device *device, uint64_t now, const struct usb_request *request,
                       const uint8_t *data)
{
    struct sound_card *card = card_of(device);
    if (request->code == SET_ENDPOINT_CURRENT) {
        const uint32_t rate = get_le16(data) | (uint32_t)data[2] << 16;
        if (!choose_rate(card, rate, 0)) {
            COMPLAIN(card, now, "setting %u has no rate of %u Hz", card->alternate, rate);
        }
    } else if (request->value == MUTE_CONTROL) {
        card->is_muted = data[0];
    } else {
        const int16_t volume = (int16_t)get_le16(data);
        if (volume < card->shape->least_volume || volume > card->shape->most_volume) {
            COMPLAIN(card, now, "a volume of %d dB is out of range", volume / SOUND_DECIBEL);
        }
        card->volumes[request->value - VOLUME_CONTROL] = volume;
    }
}

/* ---- The stream ---- */

static double samples_played_in_a_frame(const struct sound_card *card)
{
    const bool has_own_clock = card->shape->clocking == SOUND_CLOCK_ASYNCHRONOUS &&
                               !(card->config->quirks & SOUND_NO_FEEDBACK);
    return card->rate * (1 + (has_own_clock ? card->config->ppm * 1e-6 : 0)) / FRAMES_A_SECOND;
}

static void begin_frame(struct usb_device *device, uint64_t now)
{
    struct sound_card *card = card_of(device);
    card->is_streaming &= now - card->frame_began == FRAME_TIME;
    if (card->is_streaming && !card->has_packet) {
        card->statistics.missed_frames++;
        COMPLAIN(card, now, "a frame had no packet");
        for (unsigned i = 0; i < card->rate / FRAMES_A_SECOND; i++) {
            wav_file_append(card->config->recording, 0, 0);
        }
    }
    card->frame_began = now;
    card->has_packet = false;
}

static void begin_stream(struct sound_card *card, uint64_t now, unsigned samples)
{
    struct wav_file *recording = card->config->recording;
    if (!card->shape->has_rate_control) {
        choose_rate(card, samples * FRAMES_A_SECOND, FRAMES_A_SECOND);
    }
    if (card->statistics.streams++ == 0) {
        card->statistics.first_packet = now;
        recording->rate = card->rate;
        recording->channels = setting_of(card)->channels == 1 ? 1 : 2;
    }
    wav_file_pad(recording, now);
    card->is_streaming = true;
    card->surplus = 0;
}

static void check_pace(struct sound_card *card, uint64_t now, unsigned samples)
{
    const double due = samples_played_in_a_frame(card);
    card->surplus += samples - due;
    if (card->has_packet) {
        COMPLAIN(card, now, "a frame has a second packet");
    } else if (now - card->frame_began > LATEST_PACKET) {
        COMPLAIN(card, now, "a packet is late: it starts %.0f us into its frame",
                 in_seconds(now - card->frame_began) * 1e6);
    } else if (fabs(samples - due) > 1.5) {
        COMPLAIN(card, now, "a packet has %u samples, where %.2f are due", samples, due);
    } else if (fabs(card->surplus) > MOST_SURPLUS) {
        COMPLAIN(card, now, "the card's buffer %s: the packets do not keep to its clock",
                 card->surplus > 0 ? "overflows" : "runs dry");
        card->surplus = 0;
    }
}

static double decibels_of(const struct sound_card *card, unsigned channel)
{
    return (double)(card->volumes[0] + card->volumes[channel]) / SOUND_DECIBEL;
}

double sound_card_decibels(const struct sound_card *card)
{
    return decibels_of(card, 1);
}

static int16_t amplify(const uint8_t *sample, double gain)
{
    return (int16_t)lround(fmax(INT16_MIN, fmin(INT16_MAX, (int16_t)get_le16(sample) * gain)));
}

static void play(struct sound_card *card, uint64_t now, const struct usb_isochronous *packet)
{
    const struct sound_setting *setting = setting_of(card);
    const unsigned frame_size = setting->channels * setting->sample_size;
    if (packet->length > setting->packet_size || packet->length % frame_size || packet->data1) {
        COMPLAIN(card, now, "a packet of %u bytes is over %u, splits a sample, or is DATA1",
                 packet->length, setting->packet_size);
        return;
    }
    if (!card->is_streaming) {
        begin_stream(card, now, packet->length / frame_size);
    }
    check_pace(card, now, packet->length / frame_size);
    card->has_packet = true;
    card->statistics.packets++;

    const double left_gain = card->is_muted ? 0 : pow(10, decibels_of(card, 1) / 20);
    const double right_gain = card->is_muted ? 0 : pow(10, decibels_of(card, 2) / 20);
    for (unsigned at = 0; at < packet->length; at += frame_size) {
        const uint8_t *left = packet->data + at + setting->sample_size - 2; /* the top 16 bits */
        const uint8_t *right = left + (setting->channels > 1 ? setting->sample_size : 0);
        wav_file_append(card->config->recording, amplify(left, left_gain),
                        amplify(right, right_gain));
    }
}

static bool give_feedback(struct sound_card *card, struct usb_isochronous *packet)
{
    const uint32_t quirks = card->config->quirks;
    const bool is_junk = card->statistics.feedback_reads++ % 2 && (quirks & SOUND_JUNK_FEEDBACK);
    const uint32_t value = lround(samples_played_in_a_frame(card) * FEEDBACK_ONE);
    put_le32(packet->data, is_junk ? value * card->statistics.feedback_reads : value);
    packet->length = SOUND_FEEDBACK_SIZE;
    return !(quirks & SOUND_NO_FEEDBACK);
}

static bool transact(struct usb_device *device, uint64_t now, struct usb_isochronous *packet)
{
    struct sound_card *card = card_of(device);
    if (card->alternate && packet->token == USB_OUT && packet->endpoint == card->shape->endpoint) {
        play(card, now, packet);
    } else if (card->alternate && packet->token == USB_IN &&
               packet->endpoint == SOUND_FEEDBACK_ENDPOINT &&
               card->shape->clocking == SOUND_CLOCK_ASYNCHRONOUS) {
        return give_feedback(card, packet);
    } else {
        COMPLAIN(card, now, "setting %u has no isochronous endpoint %u for this direction",
                 card->alternate, packet->endpoint);
    }
    return false;
}

void sound_card_init(struct sound_card *card, const struct sound_config *config,
                     const struct usb_referee *referee)
{
    static const struct usb_class class = {.reset = reset,
                                           .request = serve_request,
                                           .written = take_value,
                                           .frame = begin_frame,
                                           .isochronous = transact};
    static const char junk_name[] = "\033[2J\r\n\a\xFF A name that goes on for much longer than "
                                    "any line on the screen of an MSX computer could ever hold";
    const struct sound_shape *shape = &sound_shapes[config->shape];
    const struct usb_identity identity = {
        .speed = USB_FULL_SPEED,
        .control_packet_size = shape->control_packet_size,
        .product_id = 0x0004,
        .strings = {"cartsim", config->quirks & SOUND_JUNK_NAME ? junk_name : shape->product}};
    uint8_t interfaces[USB_CONTROL_MAX];
    *card = (struct sound_card){.config = config, .shape = shape};
    usb_device_init(&card->device, &class, referee, &identity, interfaces,
                    sound_shape_describe(shape, interfaces));
    reset(&card->device, 0);
}

void sound_card_finish(struct sound_card *card, uint64_t now)
{
    struct wav_file *recording = card->config->recording;
    if (!card->statistics.streams) {
        recording->rate = RATE_WITHOUT_STREAM;
        recording->channels = 2;
    }
    if (!card->is_streaming || now - card->frame_began > FRAME_TIME) {
        wav_file_pad(recording, now);
    }
}
