#include "sound/scc_synth.h"

#include <stdbool.h>

enum {
    LONGEST_STOPPED_PERIOD = 8
};

static inline int32_t output_at(const struct scc_channel *channel, uint32_t position)
{
    return (channel->wave[position] * channel->volume >> 4) * SCC_SYNTH_SCALE;
}

static void put_out(struct steps *steps, struct scc_channel *channel, step_time time)
{
    const int32_t output = output_at(channel, channel->position);
    steps_add(steps, time, output - channel->output);
    channel->output = output;
}

/* A function of its own, so that its variables stay in a Cortex-M0+'s few registers. */
__attribute__((noinline)) static void play(struct steps *steps, struct scc_channel *channel,
                                           step_time interval, step_time until)
{
    step_time time = channel->next_step;
    do {
        channel->position = (channel->position + 1) % SOUND_WAVE_SIZE;
        const int32_t height = output_at(channel, channel->position) - channel->output;
        if (height) {
            channel->output += height;
            steps_add(steps, time, height);
        }
        time += interval;
    } while (time < until);
    channel->next_step = time;
}

static void run_channel(const struct scc_synth *scc, struct scc_channel *channel, step_time until)
{
    if (!channel->clocks || channel->next_step >= until) {
        return;
    }
    const step_time interval = steps_time_of(channel->clocks, scc->clock_time);
    if (channel->volume || channel->output) {
        play(scc->steps, channel, interval, until);
    } else {
        const int32_t count = (until - 1 - channel->next_step) / interval + 1;
        channel->position = (channel->position + (uint32_t)count) % SOUND_WAVE_SIZE;
        channel->next_step += count * interval;
    }
}

void scc_synth_run(struct scc_synth *scc, step_time until)
{
    for (unsigned i = 0; i < SCC_CHANNELS; i++) {
        run_channel(scc, &scc->channels[i], until);
    }
}

static struct scc_channel *channel_at(struct scc_synth *scc, uint32_t number, step_time time)
{
    struct scc_channel *channel = &scc->channels[number];
    run_channel(scc, channel, time);
    return channel;
}

static void take_period(struct scc_synth *scc, uint32_t number, step_time time)
{
    struct scc_channel *channel = channel_at(scc, number, time);
    const uint32_t period = scc_period(scc->controls, number, scc->deformation);
    channel->clocks = period > LONGEST_STOPPED_PERIOD ? period + 1 : 0;
    channel->next_step = time + steps_time_of(channel->clocks, scc->clock_time);
    if (scc->deformation & SCC_PERIOD_RESTARTS_WAVE) {
        channel->position = 0;
    }
    put_out(scc->steps, channel, time);
}

static void take_volume(struct scc_synth *scc, uint32_t number, step_time time)
{
    struct scc_channel *channel = channel_at(scc, number, time);
    const bool is_on = scc->controls[SCC_SWITCHES] >> number & 1;
    channel->volume = is_on ? scc->controls[SCC_FIRST_VOLUME + number] & 0x0F : 0;
    if (!is_on && channel->output) {
        put_out(scc->steps, channel, time);
    }
}

static void write_control(struct scc_synth *scc, step_time time, uint32_t control, uint32_t value)
{
    scc->controls[control] = (uint8_t)value;
    if (control < SCC_FIRST_VOLUME) {
        take_period(scc, control / 2, time);
    } else if (control < SCC_SWITCHES) {
        take_volume(scc, control - SCC_FIRST_VOLUME, time);
    } else {
        for (uint32_t number = 0; number < SCC_CHANNELS; number++) {
            take_volume(scc, number, time);
        }
    }
}

void scc_synth_write(struct scc_synth *scc, step_time time, uint32_t index, uint32_t value)
{
    const uint32_t position = index % SOUND_WAVE_SIZE;
    if (index < SOUND_CONTROLS) {
        channel_at(scc, index / SOUND_WAVE_SIZE, time)->wave[position] = (int8_t)value;
        if (index >= SOUND_SHARED_WAVE) {
            channel_at(scc, SCC_CHANNEL_5, time)->wave[position] = (int8_t)value;
        }
    } else if (index < SOUND_PSG) {
        write_control(scc, time, index % SOUND_CONTROL_COUNT, value);
    } else if (index >= SOUND_WAVE_4_ALONE) {
        const uint32_t number = index < SOUND_WAVE_5_ALONE ? SCC_CHANNEL_4 : SCC_CHANNEL_5;
        channel_at(scc, number, time)->wave[position] = (int8_t)value;
    } else {
        scc->deformation = (uint8_t)value;
    }
}

void scc_synth_rebase(struct scc_synth *scc, step_time origin)
{
    for (unsigned i = 0; i < SCC_CHANNELS; i++) {
        step_time *next = &scc->channels[i].next_step;
        *next = *next > origin ? *next - origin : 0;
    }
}
