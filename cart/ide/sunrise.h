/*
 * The Sunrise IDE interface: 128 KB of ROM, and an ATA device laid over it.
 *
 *     4000h-7FFFh   one of 8 ROM pages
 *     4104h         write: bit 0 shows the overlay; bits 7, 6, 5 are bits 0, 1, 2 of the page
 *     7C00h-7DFFh   overlay: the data word; even addresses are its low byte
 *     7E00h-7EFFh   overlay: the task file, every 16 bytes
 *
 * Not modelled: programming the ROM, and mirrors of the control register or outside page 1.
 */
#ifndef CART_IDE_SUNRISE_H
#define CART_IDE_SUNRISE_H

#include "cart/ide/ata.h"

enum {
    SUNRISE_PAGES = 8,
    SUNRISE_PAGE_SIZE = 0x4000,
    SUNRISE_ROM_SIZE = SUNRISE_PAGES * SUNRISE_PAGE_SIZE,
    SUNRISE_CONTROL = 0x4104,
    SUNRISE_DATA = 0x7C00,
    SUNRISE_REGISTERS = 0x7E00,
};

struct sunrise {
    struct ata ata; /* first, so that one pointer serves for both */
    bus_location page;
    struct bus_window *rom_window;
    const struct bus_window **overlay; /* the map's three entries from SUNRISE_DATA on */
    const struct bus_window *data_view, *register_view; /* what belongs there: ROM, or these: */
    uint32_t overlay_start; /* SUNRISE_DATA while the overlay is on, else past every address */
    uint32_t low_byte;      /* of the word being written */
    bus_location pages[SUNRISE_PAGES]; /* by the control register's top three bits */
    struct bus_window data_window, register_window;
};

/* The caller owns `rom_window` and has routed 4000h-7FFFh to it. Shows page 0, with no overlay.
 * `rom` has SUNRISE_ROM_SIZE bytes. */
void sunrise_init(struct sunrise *sunrise, struct bus_map *map, struct bus_window *rom_window,
                  bus_location rom, struct block_queue *queue);

/* Takes a write to any address; one in page 1 only while shown. */
bus_write_hook sunrise_write;

/* For an expanded slot. Sets the window's base and mask, and puts the overlay back. */
static inline void sunrise_show(struct sunrise *sunrise)
{
    struct bus_window *rom_window = sunrise->rom_window;
    const struct bus_window **overlay = sunrise->overlay;
    const struct bus_window *data_view = sunrise->data_view;
    rom_window->base = sunrise->page;
    rom_window->mask = SUNRISE_PAGE_SIZE - 1;
    overlay[0] = data_view;
    overlay[1] = data_view;
    overlay[2] = sunrise->register_view;
}

/* Takes the overlay out. The caller then points the window where it likes. */
static inline void sunrise_hide(struct sunrise *sunrise)
{
    const struct bus_window *rom_window = sunrise->rom_window;
    const struct bus_window **overlay = sunrise->overlay;
    overlay[0] = rom_window;
    overlay[1] = rom_window;
    overlay[2] = rom_window;
}

#endif
