/*
 * Small records in flash, of which the newest with each key counts. A power cut loses at most the
 * record that was being written. docs/programming/settings-format.md has every byte.
 */
#ifndef MENU_SETTINGS_STORE_H
#define MENU_SETTINGS_STORE_H

#include "image/flash_device.h"

enum {
    SETTINGS_BANK_SIZE = 32 << 10,
    SETTINGS_SLOT_SIZE = 32,
    SETTINGS_SLOTS = SETTINGS_BANK_SIZE / SETTINGS_SLOT_SIZE,
    SETTINGS_MOST_GAMES = 900,
    SETTINGS_FOR_A_GAME = 0x80, /* kinds from here on have a record for each `sha1` */
};

struct settings_record {
    uint8_t kind; /* not 0 or FFh */
    uint8_t sha1[20];
    uint8_t values[7];
};

enum settings_status {
    SETTINGS_OK,
    SETTINGS_NO_REGION, /* the image reaches to the end of the flash */
    SETTINGS_TOO_NEW,   /* a later release wrote the store, so it is left alone */
    SETTINGS_FULL,
    SETTINGS_WORN,
};

struct settings_store {
    struct flash_device *flash;
    struct flash_region region;
    enum settings_status status;
    uint32_t bank; /* 0 or 1 */
    uint32_t generation;
    uint32_t end;                  /* the slot after the last used one; 0 if there is no bank yet */
    uint16_t tags[SETTINGS_SLOTS]; /* a hash of each slot's key, or 0 if it no longer counts */
};

/* Writes nothing. `region` has two banks, or the size 0. */
void settings_store_open(struct settings_store *store, struct flash_device *flash,
                         struct flash_region region);

/* Fills in the record with this key. One that was never written is all zeroes, but for its key. */
void settings_store_read(const struct settings_store *store, struct settings_record *record);

enum settings_status settings_store_write(struct settings_store *store,
                                          const struct settings_record *record);

#endif
