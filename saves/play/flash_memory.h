/*
 * The flash chip of a cartridge. There is no RAM for a copy of it, so a capture holds only a few
 * records. Blocks that the game changes again are captured again, in the same transaction, and a
 * capture is exact when it leaves nothing behind and the game did not write during it.
 */
#ifndef SAVES_PLAY_FLASH_MEMORY_H
#define SAVES_PLAY_FLASH_MEMORY_H

#include "cart/rom/flash_chip.h"
#include "saves/play/save_memory.h"

enum {
    FLASH_MEMORY_RECORDS = 4,
};

struct flash_memory {
    struct save_memory memory;
    const struct rom_mapper *mapper;
    struct flash_chip *chip;
    bool was_written;
    uint32_t last_owner; /* the page that was last found in RAM */
    uint32_t count, taken;
    struct save_record records[FLASH_MEMORY_RECORDS];
    uint8_t data[FLASH_MEMORY_RECORDS][FLASH_BLOCK_SIZE];
};

struct save_memory *flash_memory_init(struct flash_memory *flash, const struct rom_mapper *mapper,
                                      struct flash_chip *chip);

#endif
