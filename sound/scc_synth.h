/*
 * The sound of the SCC: five channels, each stepping through a wave of 32 signed bytes.
 *
 * A channel's output is (byte * volume) >> 4. It changes only at the channel's next step or at a
 * write to its period, which sample players rely on. A period of 8 or less stops the channel.
 * The registers as the Z80 sees them are in cart/rom/scc.h.
 */
#ifndef SOUND_SCC_SYNTH_H
#define SOUND_SCC_SYNTH_H

#include "sound/registers.h"
#include "sound/steps.h"

enum {
    SCC_SYNTH_SCALE = 16 /* one unit of the chip's output, in the signal */
};

struct scc_channel {
    step_time next_step;
    uint32_t clocks; /* of a step; 0: stopped */
    uint32_t position;
    int32_t volume; /* 0 while it is switched off */
    int32_t output;
    int8_t wave[SOUND_WAVE_SIZE];
};

/* All zero is silence. Set `steps` and `clock_time` before anything else. */
struct scc_synth {
    struct steps *steps;
    uint32_t clock_time; /* see steps_time_of */
    uint8_t controls[SOUND_CONTROL_COUNT], deformation;
    struct scc_channel channels[SCC_CHANNELS];
};

/* `index` is any sound_register but the PSG's. Times must not go back. */
void scc_synth_write(struct scc_synth *scc, step_time time, uint32_t index, uint32_t value);
void scc_synth_run(struct scc_synth *scc, step_time until);
/* After steps_take, which moves the origin of time. Steps that were not run are skipped. */
void scc_synth_rebase(struct scc_synth *scc, step_time origin);

#endif
