#include "cart/cartridge.h"

#include "cart/rom/rom_types.h"

/* z80/restart.asm */
extern const uint8_t restart_rom[];
extern const size_t restart_rom_size;

static bool has_sunrise(const struct image_contents *contents)
{
    return contents->type == IMAGE_SUNRISE || contents->type == IMAGE_SUNRISE_MAPPER;
}

bool cartridge_is_possible(const struct image_contents *contents)
{
    if (has_sunrise(contents)) {
        return contents->rom_size == SUNRISE_ROM_SIZE;
    }
    const struct rom_type *type = rom_type_by_id(contents->type);
    return type && contents->rom_size <= type->max_size;
}

uint32_t cartridge_ram_size(const struct image_contents *contents)
{
    if (has_sunrise(contents)) {
        return contents->type == IMAGE_SUNRISE_MAPPER ? RAM_MAPPER_SIZE : 0;
    }
    return rom_type_by_id(contents->type)->mapping->ram_size;
}

uint32_t cartridge_rom_pages(const struct image_contents *contents)
{
    const char *layout =
        has_sunrise(contents) ? "..00...." : rom_type_by_id(contents->type)->mapping->layout;
    uint32_t pages = 0;
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        if (!layout || layout[region] != '.') {
            pages |= 1u << (region << ROM_REGION_BITS >> BUS_PAGE_BITS);
        }
    }
    return pages;
}

bool cartridge_needs_disk(const struct image_contents *contents)
{
    return has_sunrise(contents) || contents->options & IMAGE_BRIDGE;
}

static void add_rom(struct cartridge *cartridge, const struct image_contents *contents,
                    struct rom_source *source)
{
    const struct rom_type *type = rom_type_by_id(contents->type);
    source->plain_start = contents->has_extension ? contents->plain_start : type->usual_start;
    source->plain_mirrors = !(contents->options & IMAGE_NOT_MIRRORED);
    rom_mapper_init(
        &(struct rom_setup){&cartridge->rom_mapper, &cartridge->map, type->mapping, source});
}

static void add_sunrise(struct cartridge *cartridge, const struct rom_source *source)
{
    struct bus_map *map = &cartridge->map;
    bus_map_route(map, 0x4000, 0x7FFF, &cartridge->sunrise_window);
    sunrise_init(&cartridge->sunrise, map, &cartridge->sunrise_window, source->location,
                 &cartridge->queue);
    map->memory_writer = (struct bus_writer){sunrise_write, &cartridge->sunrise};
}

static void add_sunrise_and_mapper(struct cartridge *cartridge,
                                   const struct image_contents *contents,
                                   const struct rom_source *source)
{
    struct bus_map *map = &cartridge->map;
    struct expanded_slot *slot = &cartridge->slot;
    ram_mapper_init(&slot->ram, map, source->ram, !(contents->options & IMAGE_NO_READBACK));
    sunrise_init(&cartridge->sunrise, map, expanded_slot_rom_window(slot), source->location,
                 &cartridge->queue);
    expanded_slot_init(slot, map, &cartridge->sunrise, restart_rom, restart_rom_size);
}

void cartridge_init(struct cartridge *cartridge, const struct image_contents *contents,
                    struct rom_source *source)
{
    bus_map_init(&cartridge->map);
    if (contents->type == IMAGE_SUNRISE_MAPPER) {
        add_sunrise_and_mapper(cartridge, contents, source);
    } else if (contents->type == IMAGE_SUNRISE) {
        add_sunrise(cartridge, source);
    } else {
        add_rom(cartridge, contents, source);
    }
    if (contents->options & IMAGE_BRIDGE) {
        bridge_init(&cartridge->bridge, &cartridge->map, &cartridge->queue);
    }
}
