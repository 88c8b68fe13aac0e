/*
 * An expanded slot: the Sunrise IDE in subslot 0, mapper RAM in subslot 1, nothing in 2 and 3.
 *
 *     FFFFh   two bits for each page's subslot; 10h at first; reads back inverted
 *
 * The BIOS looks for expanded slots before the RP2040 has booted, and hangs on one that turns up
 * later. So the slot starts as a plain one with z80/restart.asm in it, which expands it with a
 * write and restarts the MSX. Only a reset brings that ROM back, so there can be no loop.
 */
#ifndef CART_RAM_EXPANDED_SLOT_H
#define CART_RAM_EXPANDED_SLOT_H

#include "cart/ide/sunrise.h"
#include "cart/ram/ram_mapper.h"

struct expanded_slot {
    struct ram_mapper ram;
    struct bus_map *map; /* its override_value is the register, inverted */
    struct sunrise *sunrise;
};

/* The window that sunrise_init must be given. */
static inline struct bus_window *expanded_slot_rom_window(struct expanded_slot *slot)
{
    return &slot->ram.windows[1];
}

/* Call after ram_mapper_init on `slot->ram`, and sunrise_init.
 * The size of `restart_rom` is a power of two. */
void expanded_slot_init(struct expanded_slot *slot, struct bus_map *map, struct sunrise *sunrise,
                        const uint8_t *restart_rom, size_t restart_rom_size);

#endif
