/*
 * Plays the write log on both chips, and gives a millisecond of samples at a time: a frame.
 *
 *   write log --> SCC, PSG --> steps --> samples --> DC filter --> volume --> frame
 *
 * It runs a little behind the Z80, so that it knows every write of a frame and can put each at its
 * own time. A frame is worked on in short slices, between which the caller is free.
 *
 * When it falls behind, it drops sound: it skips to the present and takes the chips' state afresh.
 * The filters run on across the gap, so there is no click beyond a change of note.
 */
#ifndef SOUND_MIXER_H
#define SOUND_MIXER_H

#include <stdbool.h>

#include "sound/psg_synth.h"
#include "sound/scc_synth.h"
#include "sound/write_log.h"

enum {
    MIXER_FRAME_US = 1000,
    MIXER_RATE_BITS = STEPS_FRACTION_BITS, /* a rate is samples a frame, with such a fraction */
    MIXER_OPENMSX_VOLUME = 70,
    MIXER_FADE_IN_FRAMES = 32,
};

struct mixer_frame {
    uint32_t count;
    int16_t samples[STEPS_MOST_SAMPLES];
};

struct mixer {
    const struct write_log *log;
    uint32_t entries_read;
    uint32_t frame_us; /* when the frame in hand began, by the log's clock */
    uint32_t slices_done;
    bool has_lost_track;

    uint32_t rate, next_rate;
    uint32_t fraction; /* of a sample, by which the frame begins after its first one */
    int32_t offset;    /* the signal's slow average */
    int32_t gain, full_gain;
    bool is_audible;

    struct scc_synth scc;
    struct psg_synth psg;
    struct steps steps;
};

static inline uint32_t mixer_rate_of(uint32_t hertz)
{
    return (hertz << MIXER_RATE_BITS) / 1000;
}

/* Starts from silence, and fades in. `volume` is in percent; the gain goes with its square. */
void mixer_init(struct mixer *mixer, const struct write_log *log, uint32_t rate, uint32_t volume);

/* From the next frame on. The pitch stays right for a card that plays at this rate. */
void mixer_set_rate(struct mixer *mixer, uint32_t rate);

/* Whether the frame in hand is over, so that mixer_work may be called. */
bool mixer_is_due(const struct mixer *mixer);
/* Takes a short step. Returns true when `frame` has been filled. */
bool mixer_work(struct mixer *mixer, struct mixer_frame *frame);
/* Fills `frame` quickly, leaving out what is still undone. It may be called at any time. */
void mixer_drop(struct mixer *mixer, struct mixer_frame *frame);

#endif
