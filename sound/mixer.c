#include "sound/mixer.h"

#include <assert.h>

enum {
    SLICES = 8,
    SLICE_US = MIXER_FRAME_US / SLICES,
    WRITES_IN_A_STEP = 8,
    /* How far behind the present a frame's start is put. With a frame to spare, the next frame is
     * due whenever the caller has room for it. */
    USUAL_LAG_US = 2 * MIXER_FRAME_US,
    LONGEST_LAG_US = 5 * MIXER_FRAME_US,

    OFFSET_BITS = 9, /* the DC filter's corner is at 15 Hz */
    GAIN_BITS = 12,
    /* openMSX's soundlog has 28 for each unit of the SCC, and steps_take doubles the scale. */
    OPENMSX_GAIN = (28 << GAIN_BITS) / (2 * SCC_SYNTH_SCALE),
    RAMP_BITS = 8,
};

#define MSX_CLOCK_HZ 3579545u

static uint32_t clock_time_at(uint32_t rate)
{
    const uint64_t scale = (UINT64_C(256000) * STEPS_OVERSAMPLING << 32) / MSX_CLOCK_HZ;
    return (uint32_t)(rate * scale >> 32);
}

static step_time time_in_frame(const struct mixer *mixer, uint32_t us)
{
    /* Dividing by 1000 would be slow; 1049 / 2^20 is near enough within a frame. */
    const uint32_t part = us < MIXER_FRAME_US ? (us * mixer->rate >> 10) * 1049 >> 10 : mixer->rate;
    return (step_time)((mixer->fraction + part) * STEPS_OVERSAMPLING);
}

static void write_register(struct mixer *mixer, step_time time, uint32_t index, uint32_t value)
{
    if (index - SOUND_PSG < SOUND_PSG_REGISTERS) {
        psg_synth_write(&mixer->psg, time, index - SOUND_PSG, value);
    } else {
        scc_synth_write(&mixer->scc, time, index, value);
    }
}

/* The log's count is taken first: a write that the state has already is only played once more. */
static void catch_up(struct mixer *mixer)
{
    static const struct {
        uint8_t first, last;
    } order[] = {{SOUND_DEFORMATION, SOUND_DEFORMATION},
                 {SOUND_WAVES, SOUND_SHARED_WAVE - 1},
                 {SOUND_WAVE_4_ALONE, SOUND_REGISTERS - 1},
                 {SOUND_CONTROLS + SCC_FIRST_VOLUME, SOUND_CONTROLS + SCC_SWITCHES},
                 {SOUND_CONTROLS, SOUND_CONTROLS + SCC_FIRST_VOLUME - 1}};
    const volatile uint8_t *registers = mixer->log->registers;
    mixer->entries_read = mixer->log->count;
    mixer->frame_us = *mixer->log->clock - USUAL_LAG_US;
    mixer->has_lost_track = false;

    const step_time start = time_in_frame(mixer, 0);
    for (unsigned i = 0; i < sizeof order / sizeof *order; i++) {
        for (uint32_t index = order[i].first; index <= order[i].last; index++) {
            scc_synth_write(&mixer->scc, start, index, registers[index]);
        }
    }
    psg_synth_restore(&mixer->psg, start, registers + SOUND_PSG);
}

/* Returns false if no write is known that comes before `end_us`. */
static bool play_write(struct mixer *mixer, uint32_t end_us)
{
    const uint32_t unread = mixer->log->count - mixer->entries_read;
    mixer->has_lost_track |= unread > WRITE_LOG_READABLE;
    if (!unread || mixer->has_lost_track) {
        return false;
    }
    const struct log_entry entry = write_log_entry(mixer->log, mixer->entries_read);
    const uint32_t us = (uint16_t)(entry.time - mixer->frame_us);
    if (us >= end_us) {
        return false;
    }
    write_register(mixer, time_in_frame(mixer, us), entry.index, entry.value);
    mixer->entries_read++;
    return true;
}

/* A slice with many writes takes several calls. */
static void play_slice(struct mixer *mixer)
{
    const uint32_t end_us = (mixer->slices_done + 1) * SLICE_US;
    for (unsigned i = 0; i < WRITES_IN_A_STEP; i++) {
        if (!play_write(mixer, end_us)) {
            scc_synth_run(&mixer->scc, time_in_frame(mixer, end_us));
            psg_synth_run(&mixer->psg, time_in_frame(mixer, end_us));
            mixer->slices_done++;
            return;
        }
    }
}

static void amplify(struct mixer *mixer, const int32_t *samples, struct mixer_frame *frame)
{
    const int32_t full_gain = mixer->is_audible ? mixer->full_gain << RAMP_BITS : 0;
    const int32_t ramp = full_gain / (MIXER_FADE_IN_FRAMES * STEPS_MOST_SAMPLES) + 1;
    int32_t offset = mixer->offset, gain = mixer->gain;
    for (uint32_t i = 0; i < frame->count; i++) {
        int32_t sample = samples[i] - (offset >> OFFSET_BITS);
        offset += sample;
        gain = gain + ramp < full_gain ? gain + ramp : full_gain;
        sample = sample * (gain >> RAMP_BITS) >> GAIN_BITS;
        if (sample != (int16_t)sample) {
            sample = sample < 0 ? INT16_MIN : INT16_MAX;
        }
        frame->samples[i] = (int16_t)sample;
    }
    mixer->offset = offset;
    mixer->gain = gain;
}

static void finish_frame(struct mixer *mixer, struct mixer_frame *frame)
{
    int32_t samples[STEPS_MOST_SAMPLES];
    frame->count = (mixer->fraction + mixer->rate) >> MIXER_RATE_BITS;
    steps_take(&mixer->steps, samples, frame->count);
    amplify(mixer, samples, frame);
    /* The fade begins after the chips' first level has arrived, and takes that level for zero. */
    if (!mixer->is_audible && mixer->slices_done == SLICES) {
        mixer->is_audible = true;
        mixer->offset = samples[frame->count - 1] * (1 << OFFSET_BITS);
    }
    scc_synth_rebase(&mixer->scc, (step_time)frame->count * STEPS_SAMPLE_TIME);
    psg_synth_rebase(&mixer->psg, (step_time)frame->count * STEPS_SAMPLE_TIME);

    mixer->fraction = (mixer->fraction + mixer->rate) % (1 << MIXER_RATE_BITS);
    mixer->frame_us += MIXER_FRAME_US;
    mixer->slices_done = 0;
    if (mixer->rate != mixer->next_rate) {
        mixer->rate = mixer->next_rate;
        mixer->scc.clock_time = clock_time_at(mixer->rate);
        psg_synth_retune(&mixer->psg, mixer->scc.clock_time);
    }
}

void mixer_init(struct mixer *mixer, const struct write_log *log, uint32_t rate, uint32_t volume)
{
    const uint32_t clock_time = clock_time_at(rate);
    *mixer = (struct mixer){
        .log = log,
        .has_lost_track = true,
        .rate = rate,
        .full_gain = (int32_t)(OPENMSX_GAIN * volume * volume /
                               (MIXER_OPENMSX_VOLUME * MIXER_OPENMSX_VOLUME)),
        .scc = {.steps = &mixer->steps, .clock_time = clock_time},
    };
    mixer_set_rate(mixer, rate);
    psg_synth_init(&mixer->psg, &mixer->steps, clock_time);
}

void mixer_set_rate(struct mixer *mixer, uint32_t rate)
{
    assert(rate <= STEPS_MOST_SAMPLES << MIXER_RATE_BITS);
    mixer->next_rate = rate;
}

static uint32_t lag_us(const struct mixer *mixer)
{
    return *mixer->log->clock - mixer->frame_us;
}

bool mixer_is_due(const struct mixer *mixer)
{
    return mixer->has_lost_track || lag_us(mixer) > MIXER_FRAME_US;
}

bool mixer_work(struct mixer *mixer, struct mixer_frame *frame)
{
    if (mixer->slices_done == SLICES) {
        finish_frame(mixer, frame);
        return true;
    }
    if (mixer->slices_done == 0 && (mixer->has_lost_track || lag_us(mixer) > LONGEST_LAG_US)) {
        catch_up(mixer);
    } else {
        play_slice(mixer);
    }
    return false;
}

void mixer_drop(struct mixer *mixer, struct mixer_frame *frame)
{
    mixer->has_lost_track = true;
    finish_frame(mixer, frame);
}
