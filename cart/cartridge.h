/* Puts together the devices that an image asks for. */
#ifndef CART_CARTRIDGE_H
#define CART_CARTRIDGE_H

#include "cart/bridge/bridge.h"
#include "cart/ram/expanded_slot.h"
#include "cart/rom/rom_mapper.h"
#include "image/image.h"

enum {
    CARTRIDGE_MEMORY_SIZE = RAM_MAPPER_SIZE, /* a copy of the ROM, then the devices' RAM */
};

struct cartridge {
    struct bus_map map;
    union {
        struct rom_mapper rom_mapper;
        struct {
            struct bus_window sunrise_window; /* without an expanded slot */
            struct expanded_slot slot;
            struct sunrise sunrise;
        };
    };
    struct bridge bridge;
    struct block_queue queue;
};

/* False for a type that we do not know, or a ROM that its type cannot hold. */
bool cartridge_is_possible(const struct image_contents *contents);

/* How much of the cartridge's memory the devices need. The ROM may have the rest. */
uint32_t cartridge_ram_size(const struct image_contents *contents);

/* A bit for each 16 KB page in which the ROM may show. */
uint32_t cartridge_rom_pages(const struct image_contents *contents);

bool cartridge_needs_disk(const struct image_contents *contents);

/* `cartridge` is all zeroes. `source` gives the ROM and the RAM; its placement is filled in. */
void cartridge_init(struct cartridge *cartridge, const struct image_contents *contents,
                    struct rom_source *source);

#endif
