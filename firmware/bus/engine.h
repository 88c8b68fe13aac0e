/* A bus engine serves a page table at the pins. Each firmware links one of the two. */
#ifndef FIRMWARE_BUS_ENGINE_H
#define FIRMWARE_BUS_ENGINE_H

#include "cart/bus/bus_map.h"

/* Learns what the engine must know of the flash. Call it before core 1 starts. Afterwards the
 * engine reads flash only through windows that show it. */
void engine_prepare(void);

/* What a window's base must be to show the flash at `offset`. */
bus_location engine_flash_location(uint32_t offset);

/* Takes over core 0 for good. `flash_pages` has a bit for each 16 KB page that may show flash. If
 * there are any, core 1 may use the flash only as bus_hold.h says. With `flash_waits`, reads of
 * those pages get wait states even when the flash seems fast enough. */
_Noreturn void engine_run(struct bus_map *map, uint32_t flash_pages, bool flash_waits);

#endif
