/*
 * Adds wait states to reads of the pages that show flash, once the Z80 proves too fast for it.
 *
 *   watching --short /RD pulse, or guard_pio_arm--> read_guard holds each read
 *       '----very short pulse, or guard_pio_arm_early--> early_guard holds every cycle
 *
 * Either lasts until the next reset. wait.pio has the programs, and timing.md the figures.
 */
#ifndef FIRMWARE_BUS_GUARD_PIO_H
#define FIRMWARE_BUS_GUARD_PIO_H

#include "cart/bus/bus_map.h"

/* The flash takes `extra_cycles` longer than assumed. The map's ports must be complete. */
void guard_pio_init(const struct bus_map *map, uint32_t flash_pages, uint32_t extra_cycles);

/* Quick enough for a hook. It does nothing if there is no guard, because the ROM is in SRAM. */
void guard_pio_arm(void);

/* Takes a few us, during which no read is held. */
void guard_pio_arm_early(void);

#endif
