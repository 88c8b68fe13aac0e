#include "cart/rom_cartridge.h"

#include "cart/rom/rom_types.h"

bool rom_cartridge_is_possible(const struct image_contents *contents)
{
    const struct rom_type *type = rom_type_by_id(contents->type);
    return type && contents->rom_size <= type->max_size;
}

uint32_t rom_cartridge_ram_size(const struct image_contents *contents)
{
    return rom_type_by_id(contents->type)->mapping->ram_size;
}

uint32_t rom_cartridge_pages(const struct image_contents *contents)
{
    const char *layout = rom_type_by_id(contents->type)->mapping->layout;
    uint32_t pages = 0;
    for (uint32_t region = 0; region < ROM_REGIONS; region++) {
        if (!layout || layout[region] != '.') {
            pages |= 1u << (region << ROM_REGION_BITS >> BUS_PAGE_BITS);
        }
    }
    return pages;
}

void rom_cartridge_init(struct rom_mapper *mapper, struct bus_map *map,
                        const struct image_contents *contents, struct rom_source *source)
{
    const struct rom_type *type = rom_type_by_id(contents->type);
    source->plain_start = contents->has_extension ? contents->plain_start : type->usual_start;
    source->plain_mirrors = !(contents->options & IMAGE_NOT_MIRRORED);
    rom_mapper_init(&(struct rom_setup){mapper, map, type->mapping, source});
}
