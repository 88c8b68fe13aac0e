/*
 * Listens for the writes that put a Panasonic MSX2+ at 5.37 MHz: 08h to port 40h, then bit 0 clear
 * to port 41h. turbo_guard must see a fast read before it acts, and if the program that switches
 * runs from flash, that read would come too late.
 */
#ifndef FIRMWARE_TURBO_PORT_H
#define FIRMWARE_TURBO_PORT_H

#include "cart/bus/bus_map.h"

/* `arm_guard` is the PIO instruction that makes turbo_guard act from then on. */
void turbo_port_init(struct bus_map *map, uint32_t arm_guard);

/* Does so now. It does nothing if there is no guard, because the ROM is in SRAM. */
void turbo_port_arm_guard(void);

#endif
