#include "cart/ram/ram_mapper.h"

enum {
    FIRST_PORT = 0xFC,
    UNDECODED_BITS = 0xF0,
};

static void select_segment(void *device, uint32_t port, uint32_t value)
{
    struct ram_mapper *mapper = device;
    uint32_t page = port - FIRST_PORT;
    bus_location segment = mapper->segments[value % RAM_SEGMENT_VALUES];
    mapper->read_back[page] = (uint8_t)(value | UNDECODED_BITS);
    mapper->views[true][page].base = segment;
    if (RAM_HAS_PAGE(mapper->shown, page)) {
        mapper->windows[page].base = segment;
    }
}

void ram_mapper_init(struct ram_mapper *mapper, struct bus_map *map, uint8_t *ram, bool reads_back)
{
    *mapper = (struct ram_mapper){
        .port_window = {.base = (bus_location)mapper->read_back, .mask = BUS_PAGES - 1},
        .port_writer = {select_segment, mapper},
    };
    for (uint32_t value = 0; value < RAM_SEGMENT_VALUES; value++) {
        mapper->segments[value] = (bus_location)(ram + (value % RAM_SEGMENTS << BUS_PAGE_BITS));
    }
    for (uint32_t page = 0; page < BUS_PAGES; page++) {
        uint32_t first = page << BUS_PAGE_BITS;
        mapper->views[false][page] = BUS_NOTHING;
        mapper->views[true][page].mask = RAM_PAGE_MASK;
        ram_mapper_show_page(mapper, mapper->shown, page);
        bus_map_route(map, first, first + RAM_PAGE_MASK, &mapper->windows[page]);
        select_segment(mapper, FIRST_PORT + page, BUS_PAGES - 1 - page);
        map->port_writers[FIRST_PORT + page] = &mapper->port_writer;
        map->ports[FIRST_PORT + page] = reads_back ? &mapper->port_window : NULL;
    }
}
