#include "sound/steps.h"

#include <assert.h>
#include <string.h>

/* The filters are sinc(n / 2) under Kaiser windows (beta 7.2 and 6.3), times 2^14. The middle tap
 * is a half, and every other one is zero. They stop what would alias by 70 and 64 dB. */
enum {
    TAP_BITS = 14,
    HALF = 1 << (TAP_BITS - 1),
};

#define PAIR(distance, tap) ((tap) * (middle[-(distance)] + middle[distance]))

static void halve_fast(const int32_t *input, int32_t *output, unsigned count)
{
    for (const int32_t *middle = input + STEPS_FIRST_TAPS / 2; count--; middle += 2) {
        *output++ =
            (HALF * (*middle + 1) + PAIR(1, 4949) + PAIR(3, -1069) + PAIR(5, 245) + PAIR(7, -29)) >>
            TAP_BITS;
    }
}

static void halve_slow(const int32_t *input, int32_t *output, unsigned count)
{
    for (const int32_t *middle = input + STEPS_SECOND_TAPS / 2; count--; middle += 2) {
        *output++ = (HALF * (*middle + 1) + PAIR(1, 5179) + PAIR(3, -1628) + PAIR(5, 869) +
                     PAIR(7, -518) + PAIR(9, 313) + PAIR(11, -185) + PAIR(13, 102) + PAIR(15, -51) +
                     PAIR(17, 22) + PAIR(19, -7)) >>
                    TAP_BITS;
    }
}

static void sum_changes(struct steps *steps, unsigned count)
{
    int32_t level = steps->level;
    int32_t *change = steps->changes, *output = steps->fast + STEPS_FIRST_TAPS;
    for (const int32_t *end = change + count; change != end; change++) {
        level += *change;
        *change = 0;
        *output++ = level >> (STEPS_WEIGHT_BITS - 1);
    }
    steps->level = level;
    for (unsigned i = 0; i < STEPS_OVERSAMPLING + STEPS_SPLINE_SIZE; i++) {
        const int32_t later = change[i];
        change[i] = 0;
        steps->changes[i] = later;
    }
}

void steps_take(struct steps *steps, int32_t *samples, unsigned count)
{
    assert(count >= STEPS_SECOND_TAPS / 2 + 1 && count <= STEPS_MOST_SAMPLES);
    sum_changes(steps, 4 * count);
    halve_fast(steps->fast, steps->slow + STEPS_SECOND_TAPS, 2 * count);
    halve_slow(steps->slow, samples, count);
    memcpy(steps->fast, steps->fast + 4 * count, STEPS_FIRST_TAPS * sizeof *steps->fast);
    memcpy(steps->slow, steps->slow + 2 * count, STEPS_SECOND_TAPS * sizeof *steps->slow);
}
