/*
 * The MSX memory mapper: 12 segments of 16 KB.
 *
 *     FCh-FFh   write: the segment for page 0-3, as (value & 0Fh) % 12; 3, 2, 1, 0 at reset
 *               read:  the last value, with the top four bits set
 *
 * The ports work whichever slot is selected, as on every mapper.
 */
#ifndef CART_RAM_RAM_MAPPER_H
#define CART_RAM_RAM_MAPPER_H

#include "cart/bus/bus_map.h"

enum {
    RAM_PAGE_MASK = (1 << BUS_PAGE_BITS) - 1,
    RAM_SEGMENTS = 12,
    RAM_SEGMENT_VALUES = 16,
    RAM_MAPPER_SIZE = RAM_SEGMENTS << BUS_PAGE_BITS,
};

/* A set of pages is like a slot register, with the low bit of each page's two. */
#define RAM_HAS_PAGE(pages, page) ((pages) >> 2 * (page)&1)

/* A Cortex-M0+ reaches the first two arrays in one instruction. */
struct ram_mapper {
    struct bus_view views[2][BUS_PAGES];  /* hidden and shown: a look-up beats a branch */
    struct bus_window windows[BUS_PAGES]; /* of the whole slot, which shares them out */
    uint32_t shown;                       /* the set of pages whose windows are ours just now */
    uint8_t read_back[BUS_PAGES];
    bus_location segments[RAM_SEGMENT_VALUES];
    struct bus_window port_window;
    struct bus_writer port_writer;
};

/* Takes the ports, and routes all memory to the four windows, which show nothing yet.
 * `ram` has RAM_MAPPER_SIZE bytes. */
void ram_mapper_init(struct ram_mapper *mapper, struct bus_map *map, uint8_t *ram, bool reads_back);

/* Shows RAM in the page if it is in the set, and nothing if not. */
BUS_INLINE void ram_mapper_show_page(struct ram_mapper *mapper, uint32_t pages, uint32_t page)
{
    bus_show(&mapper->windows[page], mapper->views[RAM_HAS_PAGE(pages, page)][page]);
}

BUS_INLINE void ram_mapper_write(struct ram_mapper *mapper, uint32_t address, uint32_t value)
{
    uint32_t page = address >> BUS_PAGE_BITS;
    if (RAM_HAS_PAGE(mapper->shown, page)) {
        *(uint8_t *)(mapper->views[true][page].base + (address & RAM_PAGE_MASK)) = (uint8_t)value;
    }
}

#endif
