#include "sound/scc_rotation.h"

enum {
    CLOCKS_IN_65536_US = 234589,
};

static enum scc_view view_for(const struct scc *scc, uint32_t deformation)
{
    return (scc->model == SCC_I ? deformation & SCC_ROTATES_ALL : deformation) / SCC_ROTATES_ALL;
}

/* A rotation starts over when the deformation register changes, or a period restarts a wave. */
static void find_start(struct scc_rotation *rotation, uint32_t count)
{
    if (count - rotation->entries_read > WRITE_LOG_READABLE) {
        rotation->entries_read = count - WRITE_LOG_READABLE;
    }
    const uint32_t now_us = *rotation->log->clock;
    for (; rotation->entries_read != count; rotation->entries_read++) {
        const struct log_entry entry = write_log_entry(rotation->log, rotation->entries_read);
        bool restarts = (entry.index & SCC_ROW_MASK) == SOUND_CONTROLS &&
                        entry.index % SOUND_CONTROL_COUNT < SCC_FIRST_VOLUME &&
                        (rotation->deformation & SCC_PERIOD_RESTARTS_WAVE);
        if (entry.index == SOUND_DEFORMATION) {
            restarts = entry.value != rotation->deformation;
            rotation->deformation = entry.value;
        }
        if (restarts) {
            rotation->began_us = now_us - (uint16_t)(now_us - entry.time);
        }
    }
}

/* Puts a row of the still view in `view`, turned as far as the channel gets in `clocks`. */
static void show_row(const struct scc_rotation *rotation, enum scc_view view, uint32_t row,
                     uint32_t channel, uint32_t clocks)
{
    const volatile uint8_t *registers = rotation->log->registers;
    const uint32_t shift =
        clocks /
        (scc_period(registers + SOUND_CONTROLS, channel, registers[SOUND_DEFORMATION]) + 1);
    const uint8_t *from = rotation->scc->views[SCC_STILL] + row;
    uint8_t *to = rotation->scc->contents[view] + row;
    for (uint32_t i = 0; i < SOUND_WAVE_SIZE; i++) {
        to[i] = from[(i + shift) % SOUND_WAVE_SIZE];
    }
}

static void show_view(const struct scc_rotation *rotation, enum scc_view view, uint32_t clocks)
{
    for (uint32_t channel = 0; channel < SCC_CHANNEL_4 && view != SCC_FOURTH_ROTATING; channel++) {
        show_row(rotation, view, channel * SOUND_WAVE_SIZE, channel, clocks);
    }
    if (view != SCC_THREE_ROTATING) {
        /* When all rotate, the fifth channel's counter moves the wave that it shares. */
        const bool is_fifth = view == SCC_ALL_ROTATING && !scc_is_in_own_mode(rotation->scc);
        show_row(rotation, view, SOUND_SHARED_WAVE, SCC_CHANNEL_4 + is_fifth, clocks);
    }
    if (rotation->scc->model == SCC_I) { /* one of these is its wave, and the other reads FFh */
        show_row(rotation, view, SCC_ROW_80, SCC_CHANNEL_5, clocks);
        show_row(rotation, view, SCC_ROW_A0, SCC_CHANNEL_5, clocks);
    }
}

bool scc_rotation_poll(struct scc_rotation *rotation)
{
    /* The count comes first, so that a change after this look is still ahead in the log. */
    const uint32_t count = rotation->log->count;
    const uint8_t deformation = rotation->log->registers[SOUND_DEFORMATION];
    const enum scc_view view = view_for(rotation->scc, deformation);
    if (rotation->turned != SCC_STILL && rotation->turned != view) {
        show_view(rotation, rotation->turned, 0); /* ready for the next time */
    }
    rotation->turned = view;
    if (view == SCC_STILL) {
        rotation->entries_read = count;
        rotation->deformation = deformation;
        return false;
    }
    find_start(rotation, count);
    const uint64_t elapsed_us = *rotation->log->clock - rotation->began_us;
    show_view(rotation, view, (uint32_t)(elapsed_us * CLOCKS_IN_65536_US >> 16));
    return true;
}
