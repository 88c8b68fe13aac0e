/*
 * The SRAM of a mapper. A capture brings a copy up to date, block by block. The mapper logs where
 * the game writes in the meantime, and those bytes are copied again until the log stands still.
 */
#ifndef SAVES_PLAY_SRAM_MEMORY_H
#define SAVES_PLAY_SRAM_MEMORY_H

#include "cart/rom/rom_mapper.h"
#include "saves/play/save_memory.h"

enum {
    SRAM_MEMORY_MOST = 32 << 10,
    SRAM_MEMORY_HALF = SRAM_MEMORY_MOST / 2,
    SRAM_MEMORY_BLOCK = 32,
};

struct sram_memory {
    struct save_memory memory;
    const struct rom_mapper *mapper;
    uint8_t *halves[2]; /* of the copy */
    uint32_t writes_seen, writes_copied;
    uint32_t compared;   /* how far the capture has come, in bytes */
    uint32_t next_block; /* to take */
    uint8_t changed[SRAM_MEMORY_MOST / SRAM_MEMORY_BLOCK / 8];
};

/* The copy follows the SRAM, but for what lies past SRAM_MEMORY_HALF: that is in `second_half`. */
struct save_memory *sram_memory_init(struct sram_memory *sram, const struct rom_mapper *mapper,
                                     uint8_t *second_half);

#endif
