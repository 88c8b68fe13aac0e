/* Puts together the Sunrise IDE, and the mapper RAM and the bridge if an image asks for them. */
#ifndef CART_DISK_CARTRIDGE_H
#define CART_DISK_CARTRIDGE_H

#include "cart/bridge/bridge.h"
#include "cart/ram/expanded_slot.h"
#include "cart/rom/rom_mapper.h"
#include "image/image.h"

enum {
    DISK_CARTRIDGE_PAGES = 1 << 1 /* a bit for each 16 KB page in which the ROM may show */
};

struct disk_cartridge {
    struct bus_window sunrise_window; /* without an expanded slot */
    struct bus_window notice_window;  /* likewise */
    struct expanded_slot slot;
    struct sunrise sunrise;
    struct bridge bridge;
    struct block_queue queue;
};

/* How much of the cartridge's memory the devices need. The ROM may have the rest. */
uint32_t disk_cartridge_ram_size(const struct image_contents *contents);

/* `cartridge` is all zeroes, and the ROM has SUNRISE_ROM_SIZE bytes. `notice` is shown in page 2
 * of Nextor's slot: see stick_notice.h. */
void disk_cartridge_init(struct disk_cartridge *cartridge, struct bus_map *map,
                         const struct image_contents *contents, const struct rom_source *source,
                         struct bus_view notice);

#endif
