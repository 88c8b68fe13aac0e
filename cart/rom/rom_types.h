/* The ROM types. A row tells the firmware how to map a ROM, and the tool what to call it. */
#ifndef CART_ROM_ROM_TYPES_H
#define CART_ROM_ROM_TYPES_H

#include <stddef.h>
#include <stdint.h>

struct rom_mapping;

enum rom_trait {
    ROM_PLAIN = 1 << 0, /* no mapper: it sits at the image's plain_start */
    ROM_SAVES = 1 << 1, /* has SRAM or flash, whose contents are saved */
    ROM_SCC = 1 << 2,   /* has an SCC */
    ROM_SOUND = 1 << 3, /* has some other sound hardware, which stays silent */
};

/* Lists are separated by spaces, and may be NULL. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that a row reads best */
struct rom_type {
    uint8_t id;        /* enum image_type */
    const char *name;  /* for --type and JSON; the plain sizes share one */
    const char *title; /* for people */
    uint32_t max_size; /* the most that the mapper can address */
    const struct rom_mapping *mapping;

    uint8_t traits;             /* enum rom_trait bits */
    uint16_t usual_start;       /* of a plain ROM in an image that has no extension */
    const char *tags;           /* in file names, in any case */
    const char *signatures;     /* in the ROM, after its header */
    const char *database_names; /* in openMSX's software database, in any case */
};

/* Rows with the same name are in order of max_size. */
extern const struct rom_type rom_types[];
extern const size_t rom_type_count;

uint32_t rom_type_bank_size(const struct rom_type *type);

/* Returns NULL if `id` is not a ROM type; the Sunrise types are not. */
const struct rom_type *rom_type_by_id(uint8_t id);

#endif
