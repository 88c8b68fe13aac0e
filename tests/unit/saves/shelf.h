/* A small store on a fake chip, with a few games that use the writer directly. */
#ifndef TESTS_UNIT_SAVES_SHELF_H
#define TESTS_UNIT_SAVES_SHELF_H

#include "saves/save_compact.h"
#include "tests/support/fake_flash.h"

enum {
    SHELF_GAMES = 3,
    SHELF_SAVE_SIZE = 6 << 10,
    SHELF_SECTORS = 20,
};

/* A save that does not exist is all FFh. */
struct picture {
    uint8_t bytes[SHELF_SAVE_SIZE];
};

struct shelf {
    struct fake_flash flash;
    struct flash_region region;
    struct save_store store;
    struct save saves[SHELF_GAMES];
};

void shelf_init(struct shelf *shelf, uint64_t seed);
/* As after a power cut. */
void shelf_open(struct shelf *shelf);

void shelf_read(const struct shelf *shelf, uint32_t game, struct picture *picture);

/* Stores the records in which `to` differs from `from`, or from nothing if that is NULL. */
bool shelf_write(struct shelf *shelf, uint32_t game, const struct picture *from,
                 const struct picture *to, uint32_t piece_size);

/* Changes a few bytes or many, to noise or to one value. */
void picture_scribble(struct picture *picture, uint64_t *seed);

#endif
