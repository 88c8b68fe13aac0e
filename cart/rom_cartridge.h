/* Puts together the ROM cartridge that an image asks for. */
#ifndef CART_ROM_CARTRIDGE_H
#define CART_ROM_CARTRIDGE_H

#include "cart/rom/rom_mapper.h"
#include "image/image.h"

/* False for a type that we do not know, or a ROM that its type cannot hold. The other functions
 * need contents that are possible. */
bool rom_cartridge_is_possible(const struct image_contents *contents);

/* How much of the cartridge's memory the mapper needs. The ROM may have the rest. */
uint32_t rom_cartridge_ram_size(const struct image_contents *contents);

/* A bit for each 16 KB page in which the ROM may show. */
uint32_t rom_cartridge_pages(const struct image_contents *contents);

/* `source` gives the ROM and the RAM; its placement is filled in. */
void rom_cartridge_init(struct rom_mapper *mapper, struct bus_map *map,
                        const struct image_contents *contents, struct rom_source *source);

#endif
