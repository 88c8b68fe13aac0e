#include "sound/write_log.h"

#include <stdbool.h>

enum {
    PSG_MIXER = SOUND_PSG + 7,
    TONES_ONLY = 0xB8,
};

void write_log_init(struct write_log *log, const volatile uint32_t *clock)
{
    log->clock = clock;
    log->count = 0;
    for (uint32_t index = 0; index < SOUND_REGISTERS; index++) {
        const uint32_t channel = index - SOUND_CONTROLS - SCC_FIRST_VOLUME;
        const bool is_wave = index < SOUND_CONTROLS || index >= SOUND_WAVE_4_ALONE;
        log->registers[index] = is_wave ? 0xFF : channel < SCC_CHANNELS ? 0x0F : 0;
    }
    /* The BIOS sets this, and may do so before the RP2040 has started. */
    log->registers[PSG_MIXER] = TONES_ONLY;
}

void write_log_add(struct write_log *log, uint32_t write)
{
    const uint32_t count = log->count;
    const uint8_t value = (uint8_t)write;
    uint32_t index = write >> 8;
    if (index - SOUND_SHARED_WAVE < SOUND_WAVE_SIZE) {
        index += SOUND_WAVE_4_ALONE - SOUND_SHARED_WAVE;
        log->registers[index + SOUND_WAVE_SIZE] = value;
    } else if (index - SOUND_CONTROLS < 2 * SOUND_CONTROL_COUNT) {
        index = SOUND_CONTROLS + index % SOUND_CONTROL_COUNT;
    }
    log->registers[index] = value;
    log->entries[count % WRITE_LOG_SIZE] = *log->clock << 16 | write;
    log->count = count + 1;
}
