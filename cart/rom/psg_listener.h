/*
 * Hears what the Z80 writes to the MSX's own PSG: port A0h chooses a register, and A1h writes it.
 * It never drives the bus.
 */
#ifndef CART_ROM_PSG_LISTENER_H
#define CART_ROM_PSG_LISTENER_H

#include "cart/bus/bus_map.h"

struct psg_listener {
    uint32_t chosen; /* a sound_register */
    volatile uint32_t *listener;
    struct bus_writer chooser, writer;
};

/* `listener` gets a sound_write for each write. */
void psg_listener_init(struct psg_listener *psg, struct bus_map *map, volatile uint32_t *listener);

#endif
