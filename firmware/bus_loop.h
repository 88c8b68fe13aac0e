/* Where bus_loop.S finds things in the page table; engine_default.c checks the numbers. */
#ifndef FIRMWARE_BUS_LOOP_H
#define FIRMWARE_BUS_LOOP_H

#define MAP_MEMORY_WRITER    0
#define MAP_BACKGROUND       8
#define MAP_OVERRIDE_ADDRESS 16
#define MAP_OVERRIDE_VALUE   20
#define MAP_MEMORY           36
#define MAP_PORTS            (MAP_MEMORY + 1024)
#define MAP_PORT_WRITERS     (MAP_PORTS + 1024)

#define WINDOW_AFTER_READ 8

/* Follows a flash address, and keeps the chip ready for the next one without a command. */
#define FLASH_CONTINUOUS_READ 0xA0

#ifndef __ASSEMBLER__
struct bus_map;
_Noreturn void bus_loop(struct bus_map *map);
#endif

#endif
