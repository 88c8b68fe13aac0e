/*
 * Hides the game behind a small ROM in SRAM, z80/upkeep.asm, so that core 1 can erase the flash and
 * load a save while the bus is served. Short work is over before the BIOS looks for cartridges, and
 * nobody knows of it. Otherwise that ROM shows a message, and then restarts the MSX.
 */
#ifndef FIRMWARE_SAVES_UPKEEP_SCREEN_H
#define FIRMWARE_SAVES_UPKEEP_SCREEN_H

#include "cart/bus/bus_map.h"

/* On core 0, when the game is on the map and the bus is not yet served. */
void upkeep_screen_open(struct bus_map *map);

/* On core 1, after clock_init_sleep. Returns when the game is back on the map. With `is_store_full`
 * it first lets the MSX say so. */
void upkeep_screen_close(struct bus_map *map, bool is_store_full);

#endif
