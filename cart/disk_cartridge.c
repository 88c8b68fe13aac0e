#include "cart/disk_cartridge.h"

#include "cart/stick_notice.h"

/* z80/restart.asm */
extern const uint8_t restart_rom[];
extern const size_t restart_rom_size;

uint32_t disk_cartridge_ram_size(const struct image_contents *contents)
{
    return contents->type == IMAGE_SUNRISE_MAPPER ? RAM_MAPPER_SIZE : 0;
}

static void add_sunrise(struct disk_cartridge *cartridge, struct bus_map *map,
                        const struct rom_source *source)
{
    bus_map_route(map, 0x4000, 0x7FFF, &cartridge->sunrise_window);
    sunrise_init(&cartridge->sunrise, map, &cartridge->sunrise_window, source->location,
                 &cartridge->queue);
    map->memory_writer = (struct bus_writer){sunrise_write, &cartridge->sunrise};
}

static void add_sunrise_and_mapper(struct disk_cartridge *cartridge, struct bus_map *map,
                                   const struct image_contents *contents,
                                   const struct rom_source *source)
{
    struct expanded_slot *slot = &cartridge->slot;
    ram_mapper_init(&slot->ram, map, source->ram, !(contents->options & IMAGE_NO_READBACK));
    sunrise_init(&cartridge->sunrise, map, expanded_slot_rom_window(slot), source->location,
                 &cartridge->queue);
    expanded_slot_init(slot, map, &cartridge->sunrise, restart_rom, restart_rom_size);
}

void disk_cartridge_init(struct disk_cartridge *cartridge, struct bus_map *map,
                         const struct image_contents *contents, const struct rom_source *source,
                         struct bus_view notice)
{
    if (contents->type == IMAGE_SUNRISE_MAPPER) {
        add_sunrise_and_mapper(cartridge, map, contents, source);
        cartridge->slot.ram.views[false][STICK_NOTICE_ADDRESS >> BUS_PAGE_BITS] = notice;
    } else {
        add_sunrise(cartridge, map, source);
        bus_show(&cartridge->notice_window, notice);
        bus_map_route(map, STICK_NOTICE_ADDRESS, STICK_NOTICE_ADDRESS + STICK_NOTICE_SIZE - 1,
                      &cartridge->notice_window);
    }
    if (contents->options & IMAGE_BRIDGE) {
        bridge_init(&cartridge->bridge, map, &cartridge->queue);
    }
}
