/*
 * The ROMs that the flash keeps, and their catalogue.
 *
 *   +-------+-------+-----+-------+--------+--------+
 *   | block | block | ... | block | bank 0 | bank 1 |     each 64 KB
 *   +-------+-------+-----+-------+--------+--------+
 *
 * A ROM has whole blocks, in one piece. The newer bank is a log of records. To use a ROM is to
 * append its record again, so a lower slot means longer unused. A record is removed before its
 * blocks are erased, and added after they have been checked, so the power may fail at any time.
 */
#ifndef MENU_STICK_ROM_CACHE_H
#define MENU_STICK_ROM_CACHE_H

#include "menu/stick/cache_record.h"

enum {
    ROM_CACHE_VERSION = 1,
    ROM_CACHE_SLOTS = NOR_BLOCK_SIZE / CACHE_RECORD_SIZE,
    ROM_CACHE_MOST_RECORDS = 96, /* the other slots put off the next change of bank */
    ROM_CACHE_NO_SLOT = 0,       /* the bank's header is there */
};

struct rom_cache {
    struct flash_device *flash;
    struct flash_region space; /* for ROMs; the size is 0 if the image leaves none */
    uint32_t bank, generation;
    uint32_t next_slot;
    uint8_t kinds[ROM_CACHE_SLOTS];   /* enum cache_kind, or 0 for a slot that is not live */
    uint32_t revision;                /* goes up whenever slots change */
    uint8_t bytes[CACHE_RECORD_SIZE]; /* one slot's, on their way to or from the flash */
};

/* `region` is flash_layout's. */
void rom_cache_open(struct rom_cache *cache, struct flash_device *flash,
                    struct flash_region region);

void rom_cache_read(struct rom_cache *cache, uint32_t slot, struct cache_record *record);
void rom_cache_read_field(const struct rom_cache *cache, uint32_t slot, enum cache_field field,
                          void *to, uint32_t size);

/* These give the slot of the most recently used record that matches, or ROM_CACHE_NO_SLOT. */
uint32_t rom_cache_find_hash(const struct rom_cache *cache, enum cache_field field,
                             const uint8_t hash[IMAGE_SHA1_SIZE]);
uint32_t rom_cache_find_number(const struct rom_cache *cache, enum cache_field field,
                               uint32_t number);

/* Adds the record as the most recently used, in place of any that has its key. */
void rom_cache_put(struct rom_cache *cache, const struct cache_record *record);
void rom_cache_remove(struct rom_cache *cache, uint32_t slot);

/* Chooses the offset of `place`: free blocks, or else those that have been unused for longest, and
 * none of `avoid`. It removes nothing. Returns false if there is no room. */
bool rom_cache_choose(const struct rom_cache *cache, struct flash_region *place,
                      struct flash_region avoid);

/* Removes the records that have this block, so that it may be erased. */
void rom_cache_vacate(struct rom_cache *cache, uint32_t block_offset);

bool flash_holds(struct flash_device *flash, uint32_t offset, const uint8_t *bytes, uint32_t size);

#endif
