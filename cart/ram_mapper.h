/*
 * The MSX memory mapper: 12 segments of 16 KB.
 *
 *     FCh-FFh   write: the segment for page 0-3, as (value & 0Fh) % 12; 3, 2, 1, 0 at reset
 *               read:  the last value, with the top four bits set
 *
 * The ports work whichever slot is selected, as on every mapper.
 */
#ifndef CART_RAM_MAPPER_H
#define CART_RAM_MAPPER_H

#include "cart/bus_map.h"

enum {
    RAM_PAGES = 4,
    RAM_PAGE_BITS = 14,
    RAM_PAGE_MASK = (1 << RAM_PAGE_BITS) - 1,
    RAM_SEGMENTS = 12,
    RAM_SEGMENT_VALUES = 16,
    RAM_MAPPER_SIZE = RAM_SEGMENTS << RAM_PAGE_BITS,
};

/* A set of pages, with a bit where each has its field in a slot register. */
#define RAM_PAGE_BIT(page) (1u << 2 * (page))

struct ram_mapper {
    uint8_t read_back[RAM_PAGES];
    uint32_t shown; /* RAM_PAGE_BITs: the windows that are ours just now */
    bus_location selected[RAM_PAGES];
    struct bus_window windows[RAM_PAGES]; /* of the whole slot, which shares them out */
    bus_location segments[RAM_SEGMENT_VALUES];
    struct bus_window port_window;
    struct bus_writer port_writer;
};

/* Takes the ports, and routes all memory to the four windows, which show nothing yet.
 * `ram` has RAM_MAPPER_SIZE bytes. */
void ram_mapper_init(struct ram_mapper *mapper, struct bus_map *map, uint8_t *ram, bool reads_back);

BUS_INLINE void ram_mapper_show_page(struct ram_mapper *mapper, uint32_t pages, uint32_t page)
{
    struct bus_window *window = &mapper->windows[page];
    if (pages & RAM_PAGE_BIT(page)) {
        window->base = mapper->selected[page];
        window->mask = RAM_PAGE_MASK;
    } else {
        bus_window_show_nothing(window);
    }
}

/* Shows RAM in these pages, and nothing in the others. */
BUS_INLINE void ram_mapper_show(struct ram_mapper *mapper, uint32_t pages)
{
    mapper->shown = pages;
    ram_mapper_show_page(mapper, pages, 0);
    ram_mapper_show_page(mapper, pages, 1);
    ram_mapper_show_page(mapper, pages, 2);
    ram_mapper_show_page(mapper, pages, 3);
}

BUS_INLINE void ram_mapper_write(struct ram_mapper *mapper, uint32_t address, uint32_t value)
{
    uint32_t page = address >> RAM_PAGE_BITS;
    if (mapper->shown >> 2 * page & 1) {
        *(uint8_t *)(mapper->selected[page] + (address & RAM_PAGE_MASK)) = (uint8_t)value;
    }
}

#endif
