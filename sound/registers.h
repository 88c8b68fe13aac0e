/* The registers of the SCC and the PSG, as core 0 reports their writes to core 1. */
#ifndef SOUND_REGISTERS_H
#define SOUND_REGISTERS_H

#include <stdint.h>

/* One numbering for both chips. Up to 9Fh it is the SCC's own. */
enum sound_register {
    SOUND_WAVES = 0x00,        /* 32 bytes for each of channels 1 to 3 */
    SOUND_SHARED_WAVE = 0x60,  /* channels 4 and 5 at once */
    SOUND_CONTROLS = 0x80,     /* periods, volumes and the channels' switches; twice over */
    SOUND_PSG = 0xA0,          /* its 16 registers */
    SOUND_DEFORMATION = 0xB0,  /* the SCC's test register */
    SOUND_WAVE_4_ALONE = 0xC0, /* only an SCC-I can set these two apart */
    SOUND_WAVE_5_ALONE = 0xE0,
    SOUND_REGISTERS = 0x100,
};

enum {
    SOUND_WAVE_SIZE = 32,
    SOUND_CONTROL_COUNT = 16,
    SOUND_PSG_REGISTERS = 16,
};

/* The SCC's channels count from 0. Its controls are two bytes of period for each, then these. */
enum {
    SCC_CHANNEL_4 = 3,
    SCC_CHANNEL_5,
    SCC_CHANNELS,
    SCC_FIRST_VOLUME = 2 * SCC_CHANNELS, /* after the periods */
    SCC_SWITCHES = SCC_FIRST_VOLUME + SCC_CHANNELS,
};

/* The bits of the deformation register. */
enum {
    SCC_4_BIT_PERIODS = 1 << 0,
    SCC_8_BIT_PERIODS = 1 << 1,
    SCC_PERIOD_RESTARTS_WAVE = 1 << 5,
    SCC_ROTATES_ALL = 1 << 6,
    SCC_ROTATES_SHARED = 1 << 7,
};

/* A step of the channel's wave takes this many clocks, and one more. */
static inline uint32_t scc_period(const volatile uint8_t *controls, uint32_t channel,
                                  uint32_t deformation)
{
    const uint32_t low = controls[2 * channel], high = controls[2 * channel + 1] & 0x0F;
    return deformation & SCC_8_BIT_PERIODS   ? low
           : deformation & SCC_4_BIT_PERIODS ? high
                                             : high << 8 | low;
}

/* A write as one word, which a bus hook can hand over with a single store. */
__attribute__((always_inline)) static inline uint32_t sound_write(uint32_t index, uint32_t value)
{
    return index << 8 | value;
}

#endif
