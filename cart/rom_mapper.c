#include "cart/rom_mapper.h"

#include <string.h>

static struct rom_window *window_named(struct rom_mapper *mapper, char digit)
{
    return digit == '.' ? NULL : &mapper->windows[digit - '0'];
}

static void route_region(struct bus_map *map, uint32_t region, const struct rom_window *window)
{
    uint32_t first = region << ROM_REGION_BITS;
    uint32_t last = first + (1u << ROM_REGION_BITS) - 1;
    bus_map_route(map, first, last, window ? &window->bus : &bus_unmapped);
}

static void place_plain(struct rom_mapper *mapper, struct bus_map *map,
                        const struct rom_source *source)
{
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        uint32_t bank = region - (source->plain_start >> ROM_REGION_BITS);
        if (bank < mapper->bank_count || source->plain_mirrors) {
            rom_show_bank(mapper, &mapper->windows[region], bank);
            route_region(map, region, &mapper->windows[region]);
        }
    }
}

static void place_banked(struct rom_mapper *mapper, struct bus_map *map,
                         const struct rom_mapping *mapping)
{
    for (size_t i = 0; i < ROM_WINDOWS; i++) {
        mapper->windows[i].bank = mapping->reset_banks[i];
        rom_show_bank(mapper, &mapper->windows[i], mapping->reset_banks[i]);
    }
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        route_region(map, region, window_named(mapper, mapping->layout[region]));
    }
    for (size_t range = 0; mapping->registers && range < ROM_REGISTER_RANGES; range++) {
        mapper->registers[range] = window_named(mapper, mapping->registers[range]);
    }
    if (mapping->decoder) {
        map->memory_writer = (struct bus_writer){mapping->decoder, mapper};
    }
}

static void add_sram(struct rom_mapper *mapper, const struct rom_mapping *mapping, uint8_t *sram)
{
    memset(sram, 0xFF, mapping->ram_size);
    mapper->sram = (bus_location)sram;
    mapper->sram_mask = mapping->ram_size - 1;
    mapper->sram_select = mapping->sram_select ? mapping->sram_select : mapper->bank_count;
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        mapper->writable[region] = window_named(mapper, mapping->writable[region]);
    }
}

void rom_mapper_init(struct rom_mapper *mapper, struct bus_map *map,
                     const struct rom_mapping *mapping, const struct rom_source *source)
{
    uint32_t bank_mask = (1u << mapping->bank_bits) - 1;
    uint32_t bank_count = (source->size + bank_mask) >> mapping->bank_bits;
    *mapper = (struct rom_mapper){
        .rom = source->location,
        .bank_count = bank_count,
        .wrap_mask = mapping->wrap_mask ? mapping->wrap_mask : bank_count - 1,
        .bank_bits = mapping->bank_bits,
        .bank_mask = bank_mask,
    };
    if (mapping->layout) {
        place_banked(mapper, map, mapping);
    } else {
        place_plain(mapper, map, source);
    }
    if (mapping->writable) {
        add_sram(mapper, mapping, source->ram);
    }
    if (mapping->extra) {
        mapping->extra(mapper, map, source);
    }
}
