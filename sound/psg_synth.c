#include "sound/psg_synth.h"

#include <stdbool.h>

enum {
    NOISE_PERIOD = 6,
    MIXER = 7,
    FIRST_VOLUME = 8,
    ENVELOPE_PERIOD = 11,
    ENVELOPE_SHAPE = 13,

    ALL_CHANNELS = 7,
    FOLLOWS_ENVELOPE = 0x10,
    HOLD = 1,
    ALTERNATE = 2,
    ATTACK = 4,
    CONTINUE = 8,
    RAMP = 32,
    TOP = RAMP - 1,

    CLOCKS_A_COUNT = 16,
    LONGEST_ULTRASONIC_PERIOD = 4, /* 28 kHz */
    NOISE_TAPS = 1 << 16 | 1 << 13,
};

/* 1.5 dB apart. The top is to SCC_SYNTH_SCALE * 128 as 21 is to 9, which is openMSX's balance. */
static const int16_t levels[RAMP] = {0,    26,   31,   37,   44,   53,   63,   75,   89,   106, 126,
                                     149,  178,  211,  251,  299,  355,  422,  502,  597,  710, 845,
                                     1005, 1195, 1421, 1690, 2009, 2390, 2842, 3379, 4019, 4779};

static uint32_t period_of(const struct psg_synth *psg, unsigned counter)
{
    const uint8_t *registers = psg->registers;
    if (counter == PSG_ENVELOPE) {
        return registers[ENVELOPE_PERIOD] | (uint32_t)registers[ENVELOPE_PERIOD + 1] << 8;
    }
    return counter == PSG_NOISE
               ? registers[NOISE_PERIOD] & 0x1Fu
               : registers[2 * counter] | (registers[2 * counter + 1] & 0x0Fu) << 8;
}

static step_time interval_of(const struct psg_synth *psg, unsigned counter)
{
    const uint32_t period = period_of(psg, counter);
    const uint32_t clocks = (period ? period : 1) * CLOCKS_A_COUNT;
    return steps_time_of(counter == PSG_NOISE ? 2 * clocks : clocks, psg->clock_time);
}

static bool envelope_repeats(const struct psg_synth *psg)
{
    return (psg->registers[ENVELOPE_SHAPE] & (CONTINUE | HOLD)) == CONTINUE;
}

static uint32_t envelope_level(const struct psg_synth *psg)
{
    const uint32_t shape = psg->registers[ENVELOPE_SHAPE];
    bool rises = shape & ATTACK;
    if (psg->envelope >= RAMP) {
        rises ^= (shape & ALTERNATE) != 0;
        if (!envelope_repeats(psg)) {
            return rises && (shape & CONTINUE) ? TOP : 0;
        }
    }
    return (rises ? psg->envelope : ~psg->envelope) % RAMP;
}

static void advance(struct psg_synth *psg, unsigned counter, uint32_t count)
{
    if (counter == PSG_NOISE) { /* while it is unheard, one step is as random as many */
        psg->noise = psg->noise >> 1 ^ (psg->noise & 1 ? NOISE_TAPS : 0);
    } else if (counter == PSG_ENVELOPE) { /* a period of 0 is half of 1 */
        psg->envelope += period_of(psg, PSG_ENVELOPE) ? count : 2 * count;
        if (psg->envelope >= RAMP) {
            psg->envelope = envelope_repeats(psg) ? psg->envelope % (2 * RAMP) : RAMP;
        }
    } else {
        psg->tones ^= (count & 1) << counter;
    }
}

/* What each channel puts out while it is high. */
static void find_heights(const struct psg_synth *psg, int32_t heights[PSG_CHANNELS])
{
    const uint32_t halved = psg->ultrasonic & ~psg->registers[MIXER];
    const uint32_t envelope = envelope_level(psg);
    for (unsigned i = 0; i < PSG_CHANNELS; i++) {
        const uint32_t volume = psg->registers[FIRST_VOLUME + i];
        const uint32_t fixed = volume & 0x0F ? (volume & 0x0F) * 2 + 1 : 0;
        heights[i] = levels[volume & FOLLOWS_ENVELOPE ? envelope : fixed] >> (halved >> i & 1);
    }
}

static void put_out(struct psg_synth *psg, const int32_t heights[PSG_CHANNELS], step_time time)
{
    const uint32_t mixer = psg->registers[MIXER];
    const uint32_t high = (psg->tones | psg->ultrasonic | mixer) &
                          (psg->noise & 1 ? ALL_CHANNELS : mixer >> PSG_CHANNELS);
    const int32_t output =
        (high & 1 ? heights[0] : 0) + (high & 2 ? heights[1] : 0) + (high & 4 ? heights[2] : 0);
    if (output != psg->output) {
        steps_add(psg->steps, time, output - psg->output);
        psg->output = output;
    }
}

/* A bit for each counter that can change the output. */
static uint32_t heard_counters(const struct psg_synth *psg)
{
    const bool is_moving = psg->envelope < RAMP || envelope_repeats(psg);
    uint32_t sounding = 0, heard = 0;
    for (unsigned i = 0; i < PSG_CHANNELS; i++) {
        const uint32_t volume = psg->registers[FIRST_VOLUME + i];
        sounding |= (uint32_t)((volume & (FOLLOWS_ENVELOPE | 0x0F)) != 0) << i;
        heard |= is_moving && (volume & FOLLOWS_ENVELOPE) ? 1u << PSG_ENVELOPE : 0;
    }
    const uint32_t on = ~(uint32_t)psg->registers[MIXER];
    heard |= sounding & on >> PSG_CHANNELS ? 1u << PSG_NOISE : 0;
    return heard | (sounding & on & ~psg->ultrasonic);
}

static void skip(struct psg_synth *psg, unsigned number, step_time until)
{
    struct psg_counter *counter = &psg->counters[number];
    const int32_t count = (until - 1 - counter->next) / counter->interval + 1;
    counter->next += count * counter->interval;
    advance(psg, number, (uint32_t)count);
}

/* Takes the counts of the `due` counters in the order of their times. */
static void play(struct psg_synth *psg, struct psg_counter **due, unsigned count, step_time until)
{
    int32_t heights[PSG_CHANNELS];
    find_heights(psg, heights);
    while (count) {
        struct psg_counter **first = due;
        for (struct psg_counter **other = due + 1; other < due + count; other++) {
            first = (*other)->next < (*first)->next ? other : first;
        }
        struct psg_counter *counter = *first;
        advance(psg, (unsigned)(counter - psg->counters), 1);
        if (counter == &psg->counters[PSG_ENVELOPE]) {
            find_heights(psg, heights);
        }
        put_out(psg, heights, counter->next);
        counter->next += counter->interval;
        if (counter->next >= until) {
            *first = due[--count];
        }
    }
}

void psg_synth_run(struct psg_synth *psg, step_time until)
{
    const uint32_t heard = heard_counters(psg);
    struct psg_counter *due[PSG_COUNTERS];
    unsigned count = 0;
    for (unsigned i = 0; i < PSG_COUNTERS; i++) {
        if (psg->counters[i].next >= until) {
            continue;
        }
        if (heard >> i & 1) {
            due[count++] = &psg->counters[i];
        } else {
            skip(psg, i, until);
        }
    }
    if (count) {
        play(psg, due, count, until);
    }
}

/* The count goes on from where it was, and ends at once if it is past the new period. */
static void take_period(struct psg_synth *psg, unsigned number, step_time time)
{
    struct psg_counter *counter = &psg->counters[number];
    const step_time interval = interval_of(psg, number);
    const step_time next = counter->next - counter->interval + interval;
    *counter = (struct psg_counter){next > time ? next : time, interval};
    if (number < PSG_CHANNELS) {
        psg->ultrasonic &= ~(1u << number);
        psg->ultrasonic |= (uint32_t)(period_of(psg, number) <= LONGEST_ULTRASONIC_PERIOD)
                           << number;
    }
}

static void update(struct psg_synth *psg, step_time time)
{
    int32_t heights[PSG_CHANNELS];
    find_heights(psg, heights);
    put_out(psg, heights, time);
}

void psg_synth_write(struct psg_synth *psg, step_time time, uint32_t index, uint32_t value)
{
    if (index > ENVELOPE_SHAPE || (index != ENVELOPE_SHAPE && psg->registers[index] == value)) {
        return;
    }
    psg_synth_run(psg, time);
    psg->registers[index] = (uint8_t)value;
    if (index <= NOISE_PERIOD) {
        take_period(psg, index / 2, time);
    } else if (index == ENVELOPE_SHAPE) {
        psg->envelope = 0;
        psg->counters[PSG_ENVELOPE].next = time + psg->counters[PSG_ENVELOPE].interval;
    } else if (index >= ENVELOPE_PERIOD) {
        take_period(psg, PSG_ENVELOPE, time);
    }
    update(psg, time);
}

void psg_synth_restore(struct psg_synth *psg, step_time time, const volatile uint8_t *registers)
{
    psg_synth_run(psg, time);
    psg->registers[ENVELOPE_SHAPE] = registers[ENVELOPE_SHAPE];
    for (uint32_t index = 0; index < ENVELOPE_SHAPE; index++) {
        psg_synth_write(psg, time, index, registers[index]);
    }
    update(psg, time);
}

void psg_synth_retune(struct psg_synth *psg, uint32_t clock_time)
{
    psg->clock_time = clock_time;
    for (unsigned i = 0; i < PSG_COUNTERS; i++) {
        psg->counters[i].interval = interval_of(psg, i);
    }
}

void psg_synth_init(struct psg_synth *psg, struct steps *steps, uint32_t clock_time)
{
    *psg = (struct psg_synth){
        .steps = steps, .ultrasonic = ALL_CHANNELS, .noise = 1, .envelope = RAMP};
    psg_synth_retune(psg, clock_time);
}

void psg_synth_rebase(struct psg_synth *psg, step_time origin)
{
    for (unsigned i = 0; i < PSG_COUNTERS; i++) {
        step_time *next = &psg->counters[i].next;
        *next = *next > origin ? *next - origin : 0;
    }
}
