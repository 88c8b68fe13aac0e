#include "sound/scc_rotation.h"

enum {
    BOTH_BITS = SCC_ROTATES_ALL | SCC_ROTATES_SHARED,
    CLOCKS_IN_65536_US = 234589,
};

static uint32_t mode_of(const struct scc *scc, uint32_t deformation)
{
    return deformation & (scc->model == SCC_I ? SCC_ROTATES_ALL : BOTH_BITS);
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

/* By how many bytes the channel's wave has rotated, `clocks` after the start. */
static uint32_t shift_of(const struct scc_rotation *rotation, uint32_t channel, uint32_t clocks)
{
    const volatile uint8_t *registers = rotation->log->registers;
    const uint32_t deformation = registers[SOUND_DEFORMATION];
    const uint32_t mode = mode_of(rotation->scc, deformation);
    if (channel < SCC_CHANNEL_4 ? !(mode & SCC_ROTATES_ALL) : !mode || mode == BOTH_BITS) {
        return 0;
    }
    if (channel == SCC_CHANNEL_4 && mode == SCC_ROTATES_ALL && !scc_is_in_own_mode(rotation->scc)) {
        channel = SCC_CHANNEL_5; /* whose counter then moves the wave that they share */
    }
    return clocks / (scc_period(registers + SOUND_CONTROLS, channel, deformation) + 1);
}

static void show_waves(const struct scc_rotation *rotation)
{
    struct scc *scc = rotation->scc;
    const uint64_t elapsed_us = *rotation->log->clock - rotation->began_us;
    const uint32_t clocks = (uint32_t)(elapsed_us * CLOCKS_IN_65536_US >> 16);
    const uint8_t *still = scc->views[0];
    /* Wave 5 is in one of the last two of these rows, or in neither. The other reads as FFh. */
    for (uint32_t row = 0; row < SCC_ROW_C0; row += SOUND_WAVE_SIZE) {
        const uint32_t channel = row < SCC_ROW_80 ? row / SOUND_WAVE_SIZE : SCC_CHANNEL_5;
        const uint32_t shift = shift_of(rotation, channel, clocks);
        for (uint32_t i = 0; i < SOUND_WAVE_SIZE; i++) {
            scc->rotated_view[row + i] = still[row + (i + shift) % SOUND_WAVE_SIZE];
        }
    }
}

bool scc_rotation_poll(struct scc_rotation *rotation)
{
    /* The count comes first, so that a change after this look is still ahead in the log. */
    const uint32_t count = rotation->log->count;
    const uint8_t deformation = rotation->log->registers[SOUND_DEFORMATION];
    const bool is_rotating = mode_of(rotation->scc, deformation);
    if (is_rotating) {
        find_start(rotation, count);
    } else {
        rotation->entries_read = count;
        rotation->deformation = deformation;
    }
    if (is_rotating || rotation->has_rotated) { /* one more pass after the end puts the view back */
        show_waves(rotation);
        /* That pass may have overwritten a byte that core 0 wrote meanwhile. */
        rotation->has_rotated = is_rotating || rotation->log->count != count;
    }
    return rotation->has_rotated;
}
