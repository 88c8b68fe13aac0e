/*
 * Turns a signal that is made of steps into samples, without aliasing.
 *
 *   steps --> quadratic spline --> sum --> half-band filter --> half-band filter --> samples
 *             (at 4 times the sample rate)        (2 times)               (1 time)
 *
 * The work follows the number of steps, and each step is placed to 1/512 of a sample.
 * The pass band ends at 0.4 of the sample rate.
 */
#ifndef SOUND_STEPS_H
#define SOUND_STEPS_H

#include <stdint.h>

/* A time, counted from the first sample that has yet to be taken. */
typedef int32_t step_time;

enum {
    STEPS_OVERSAMPLING = 4,
    STEPS_FRACTION_BITS = 14,
    STEPS_SAMPLE_TIME = STEPS_OVERSAMPLING << STEPS_FRACTION_BITS,
    STEPS_MOST_SAMPLES = 50, /* at one taking */

    STEPS_PHASE_BITS = 7,
    STEPS_WEIGHT_BITS = 2 * STEPS_PHASE_BITS + 1,
    STEPS_SPLINE_SIZE = 3,
    STEPS_FIRST_TAPS = 15,
    STEPS_SECOND_TAPS = 39,
};

/* All zero is silence. The signal must stay between -32768 and 32767. */
struct steps {
    int32_t changes[STEPS_OVERSAMPLING * (STEPS_MOST_SAMPLES + 1) + STEPS_SPLINE_SIZE];
    int32_t level;
    /* Each filter's input, after as much of its past as it needs. */
    int32_t fast[STEPS_FIRST_TAPS + 4 * STEPS_MOST_SAMPLES];
    int32_t slow[STEPS_SECOND_TAPS + 2 * STEPS_MOST_SAMPLES];
};

/* The three weights add up exactly, so that no error builds up in the sum. */
__attribute__((always_inline)) static inline void steps_add(struct steps *steps, step_time time,
                                                            int32_t height)
{
    int32_t *change = steps->changes + (time >> STEPS_FRACTION_BITS);
    const int32_t phase =
        time >> (STEPS_FRACTION_BITS - STEPS_PHASE_BITS) & ((1 << STEPS_PHASE_BITS) - 1);
    const int32_t rest = (1 << STEPS_PHASE_BITS) - phase;
    const int32_t first = rest * rest * height, last = phase * phase * height;
    change[0] += first;
    change[1] += height * (1 << STEPS_WEIGHT_BITS) - first - last;
    change[2] += last;
}

/* How long a number of the MSX's clocks lasts. `clock_time` is one clock's step_time, times 256. */
static inline step_time steps_time_of(uint32_t clocks, uint32_t clock_time)
{
    return (step_time)(clocks * (clock_time >> 8) + (clocks * (clock_time & 0xFF) >> 8));
}

/* Gives the next `count` samples, at twice the signal's scale. Later steps must have been added no
 * further than one sample beyond them. Times then count from the sample after these. */
void steps_take(struct steps *steps, int32_t *samples, unsigned count);

#endif
