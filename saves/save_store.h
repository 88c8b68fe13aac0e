/*
 * The sectors of the save store, and what each is good for. They are numbered from the top of the
 * region down, so a large image that cuts off its lower end leaves the numbers alone.
 *
 *   UNTOUCHED --+               +--> STALE --+
 *               +--> IN USE ----+            +--> GARBAGE --> ERASED
 *   ERASED -----+               +------------+
 *
 * Sectors are taken and erased in a circle, which spreads the wear over all that hold no save.
 * Nothing is ever copied to make room, so no step touches another game's sectors.
 */
#ifndef SAVES_SAVE_STORE_H
#define SAVES_SAVE_STORE_H

#include "image/flash_device.h"
#include "saves/save_format.h"

enum {
    SAVE_MOST_SECTORS = 256,
    SAVE_NO_SECTOR = -1,
};

/* One bit each, so that they can be asked for in sets. */
enum save_sector_state {
    SAVE_SECTOR_UNTOUCHED = 1 << 0, /* looks blank, but only its header has been read */
    SAVE_SECTOR_ERASED = 1 << 1,
    SAVE_SECTOR_IN_USE = 1 << 2,
    SAVE_SECTOR_TOO_NEW = 1 << 3, /* a later release's: left alone */
    SAVE_SECTOR_STALE = 1 << 4,   /* not needed, though its header does not say so yet */
    SAVE_SECTOR_GARBAGE = 1 << 5,

    SAVE_SECTORS_READY = SAVE_SECTOR_UNTOUCHED | SAVE_SECTOR_ERASED,
    SAVE_SECTORS_TO_ERASE = SAVE_SECTOR_STALE | SAVE_SECTOR_GARBAGE,
    SAVE_SECTORS_FREE = SAVE_SECTORS_READY | SAVE_SECTORS_TO_ERASE,
};

struct save_store {
    struct flash_device *flash;
    uint32_t top;         /* the region's end */
    uint32_t count;       /* of sectors */
    uint32_t last_serial; /* the highest in the store */
    uint32_t next;        /* the circle goes on from this sector */
    int erasing;          /* the sector that is being erased, or SAVE_NO_SECTOR */
    uint8_t states[SAVE_MOST_SECTORS];
    uint8_t tags[SAVE_MOST_SECTORS]; /* the first byte of the owner's SHA-1 */
    uint32_t serials[SAVE_MOST_SECTORS];
};

/* Reads every header, and writes nothing. */
void save_store_open(struct save_store *store, struct flash_device *flash,
                     struct flash_region region);

static inline uint32_t save_store_offset(const struct save_store *store, uint32_t sector)
{
    return store->top - (sector + 1) * NOR_SECTOR_SIZE;
}

enum save_header_status save_store_read_header(const struct save_store *store, uint32_t sector,
                                               struct save_header *header);

/* Whether a sector holds only FFh from `position` up to `end`. Both are multiples of 4. */
bool save_store_is_blank(const struct save_store *store, uint32_t sector, uint32_t position,
                         uint32_t end);

/* `states` is a set of enum save_sector_state. */
uint32_t save_store_count(const struct save_store *store, uint32_t states);
/* The next such sector in the circle, or SAVE_NO_SECTOR. */
int save_store_find(const struct save_store *store, uint32_t states);

/* Begins to mark a sector as garbage. The chip is then busy. */
void save_store_begin_retiring(struct save_store *store, uint32_t sector);

/* Begins to erase the next sector that needs it. Returns false if none does. */
bool save_store_begin_erasing(struct save_store *store);
/* Moves that on without waiting. Returns true for as long as the chip is busy with it. */
bool save_store_is_erasing(struct save_store *store);
/* Both of those, to the end. */
bool save_store_erase_one(struct save_store *store);

#endif
