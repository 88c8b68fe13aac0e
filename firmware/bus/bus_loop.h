/* Where bus_loop.S finds things in the page table; engine_default.c checks the numbers. */
#ifndef FIRMWARE_BUS_BUS_LOOP_H
#define FIRMWARE_BUS_BUS_LOOP_H

#define MAP_BACKGROUND       8
#define MAP_OVERRIDE_ADDRESS 16
#define MAP_OVERRIDE_VALUE   20
#define MAP_MEMORY           32
#define MAP_PORTS            (MAP_MEMORY + 1024)
#define MAP_PORT_WRITERS     (MAP_PORTS + 1024)

#define WINDOW_AFTER_READ 8
#define WINDOW_DEVICE     12
#define WRITER_DEVICE     4

#ifndef __ASSEMBLER__
#include "cart/bus/bus_map.h"

/* Looking ahead makes reads from flash quicker, and the answer to a write a little slower. */
_Noreturn void bus_loop(struct bus_map *map, bool looks_ahead);

/* The cycles between two looks at SysTick with the loop's load between them. SysTick must run. */
uint32_t bus_loop_time_load(bus_location location);
#endif

#endif
