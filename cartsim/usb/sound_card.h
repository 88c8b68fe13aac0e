/*
 * A USB Audio Class 1 sound card, stricter than a real one. What it plays goes to a WAV file,
 * whose time is the simulation's: it has silence wherever there was no stream.
 *
 *   configured --SET_INTERFACE--> selected --a packet--> streaming: one packet in every frame
 *
 * A stream ends at another SET_INTERFACE, at a reset, or when the frames stop.
 * The card starts muted and at its least volume, so a host that sets neither records silence.
 * Not modelled: the microphone's and the buttons' endpoints, which never answer.
 */
#ifndef CARTSIM_USB_SOUND_CARD_H
#define CARTSIM_USB_SOUND_CARD_H

#include "cartsim/usb/sound_shapes.h"
#include "cartsim/usb/wav_file.h"

enum sound_quirk {
    SOUND_STALLS_CONTROLS = 1 << 0, /* of its feature unit, and plays at 0 dB */
    SOUND_HANGS = 1 << 1,           /* NAKs for ever after SET_INTERFACE */
    SOUND_NO_FEEDBACK = 1 << 2,     /* and keeps to the host's clock */
    SOUND_JUNK_FEEDBACK = 1 << 3,   /* every other value */
    SOUND_JUNK_NAME = 1 << 4,
    SOUND_QUIRKS = 5,
};

enum {
    SOUND_PLUGGINGS_MAX = 8,
    SOUND_VOLUME_CHANNELS = 9, /* the master, and eight more */
};

struct sound_config {
    struct wav_file *recording; /* NULL: there is no card */
    enum sound_shape_id shape;
    uint32_t quirks;
    int ppm; /* how fast an asynchronous card's clock runs */
    /* When it is plugged in, pulled out, plugged in again, and so on. */
    uint64_t pluggings[SOUND_PLUGGINGS_MAX];
    unsigned plugging_count;
};

#define SOUND_CARD_DEFAULTS                                                                        \
    {                                                                                              \
        .ppm = 300, .plugging_count = 1                                                            \
    }

struct sound_statistics {
    uint64_t streams, packets, missed_frames, feedback_reads;
    uint64_t first_packet; /* its time */
};

struct sound_card {
    struct usb_device device;
    const struct sound_config *config;
    const struct sound_shape *shape;
    struct sound_statistics statistics;

    unsigned alternate;
    uint32_t rate;
    bool is_muted;
    int16_t volumes[SOUND_VOLUME_CHANNELS];

    bool is_streaming, has_packet; /* in this frame */
    uint64_t frame_began;
    double surplus; /* samples received beyond those played */
};

extern const char *const sound_quirk_names[SOUND_QUIRKS];

/* `config` must outlive the card. */
void sound_card_init(struct sound_card *card, const struct sound_config *config,
                     const struct usb_referee *referee);
/* Makes the recording last until `now`. */
void sound_card_finish(struct sound_card *card, uint64_t now);

/* Of the left channel, whether muted or not. */
double sound_card_decibels(const struct sound_card *card);

#endif
