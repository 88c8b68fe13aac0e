/* A bus engine serves a page table at the pins. Each firmware links one of the two. */
#ifndef FIRMWARE_ENGINE_H
#define FIRMWARE_ENGINE_H

#include "cart/bus/bus_map.h"

/* What a window's base must be to show the flash at `offset`. */
bus_location engine_flash_location(uint32_t offset);

/* Takes over core 0 for good. No code may run from flash afterwards, on either core. */
_Noreturn void engine_run(struct bus_map *map);

#endif
