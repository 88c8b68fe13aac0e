#include "cart/rom/rom_mapper.h"

#include "cart/rom/rom_decoders.h"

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
            rom_show(&mapper->windows[region], rom_view_of_bank(mapper, bank));
            route_region(map, region, &mapper->windows[region]);
        }
    }
}

static void place_banked(struct rom_mapper *mapper, struct bus_map *map,
                         const struct rom_mapping *mapping)
{
    for (uint32_t value = 0; value < ROM_REGISTER_VALUES; value++) {
        mapper->views[value] = rom_view_of_bank(mapper, value);
    }
    for (size_t i = 0; i < ROM_WINDOWS; i++) {
        mapper->windows[i].bank = mapping->reset_banks[i];
        rom_show(&mapper->windows[i], mapper->views[mapping->reset_banks[i]]);
    }
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        route_region(map, region, rom_window_named(mapper, mapping->layout[region]));
    }
    for (size_t range = 0; mapping->registers && range < ROM_REGISTER_RANGES; range++) {
        mapper->registers[range] = rom_window_named(mapper, mapping->registers[range]);
    }
    if (mapping->decoder) {
        map->memory_writer = (struct bus_writer){mapping->decoder, mapper};
    }
}

void rom_mapper_init(const struct rom_setup *setup)
{
    const struct rom_mapping *mapping = setup->mapping;
    uint32_t bank_mask = (1u << mapping->bank_bits) - 1;
    uint32_t bank_count = (setup->source->size + bank_mask) >> mapping->bank_bits;
    *setup->mapper = (struct rom_mapper){
        .rom = setup->source->location,
        .bank_count = bank_count,
        .wrap_mask = mapping->wrap_mask ? mapping->wrap_mask : bank_count - 1,
        .bank_bits = mapping->bank_bits,
        .bank_mask = bank_mask,
        .map = setup->map,
    };
    if (mapping->layout) {
        place_banked(setup->mapper, setup->map, mapping);
        setup->map->uses_brake = mapping->decoder != rom_decode_bank || mapping->extra;
    } else {
        place_plain(setup->mapper, setup->map, setup->source);
    }
    if (mapping->extra) {
        mapping->extra(setup);
    }
}
