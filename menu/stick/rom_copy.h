/* Writes a ROM into the cache's blocks. The next block is fetched while the chip erases for it. */
#ifndef MENU_STICK_ROM_COPY_H
#define MENU_STICK_ROM_COPY_H

#include "menu/stick/rom_cache.h"

enum copy_result {
    COPY_DONE,
    COPY_STOPPED, /* by `fill` or by `report` */
    COPY_WORN,    /* `place` is now the block that did not keep its bytes */
};

struct rom_copy {
    struct flash_region place;
    uint8_t *buffer; /* NOR_BLOCK_SIZE bytes, which only `fill` changes */

    /* Puts the ROM's next bytes in `buffer`. The flash is busy meanwhile, unless it says so. */
    bool (*fill)(struct rom_copy *copy, uint32_t size);
    bool fill_reads_flash;
    /* Called while the flash is busy: now and then in a program, and all through an erase. */
    bool (*report)(struct rom_copy *copy, uint32_t done, bool is_erasing);
    void *context;

    /* Of the bytes that were written. */
    uint32_t crc;
    uint8_t sha1[IMAGE_SHA1_SIZE];
};

/* It adds no record for the ROM, and leaves the flash idle. */
enum copy_result rom_copy_run(struct rom_copy *copy, struct rom_cache *cache);

#endif
