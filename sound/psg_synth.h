/*
 * The sound of the PSG, as the YM2149 makes it: three square waves, one noise and one envelope of
 * 32 levels.
 *
 *   0-5 tone periods   6 noise period   7 mixer (1 is off)   8-10 volumes (10h: the envelope)
 *   11, 12 envelope period   13 envelope shape
 *
 * A channel is at its volume while its tone and its noise are both high or off, and otherwise at 0.
 */
#ifndef SOUND_PSG_SYNTH_H
#define SOUND_PSG_SYNTH_H

#include "sound/registers.h"
#include "sound/steps.h"

enum {
    PSG_CHANNELS = 3,
    PSG_NOISE = PSG_CHANNELS, /* the counters are the three tones', and these two */
    PSG_ENVELOPE,
    PSG_COUNTERS,
};

struct psg_counter {
    step_time next, interval;
};

struct psg_synth {
    struct steps *steps;
    uint32_t clock_time;
    uint8_t registers[SOUND_PSG_REGISTERS];
    uint32_t tones;      /* a bit for each channel: its square wave is high */
    uint32_t ultrasonic; /* likewise: it is too high to hear, and counts as half high */
    uint32_t noise;      /* a shift register of 17 bits */
    uint32_t envelope;   /* steps since its start; from 32 on it is in its second ramp or holds */
    int32_t output;
    struct psg_counter counters[PSG_COUNTERS];
};

/* `clock_time`: see steps_time_of. */
void psg_synth_init(struct psg_synth *psg, struct steps *steps, uint32_t clock_time);
void psg_synth_retune(struct psg_synth *psg, uint32_t clock_time);

/* Takes all the registers at once. An envelope that has ended does not start again. */
void psg_synth_restore(struct psg_synth *psg, step_time time, const volatile uint8_t *registers);

/* These three are like those of scc_synth.h. */
void psg_synth_write(struct psg_synth *psg, step_time time, uint32_t index, uint32_t value);
void psg_synth_run(struct psg_synth *psg, step_time until);
void psg_synth_rebase(struct psg_synth *psg, step_time origin);

#endif
