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

#define FLASH_POLL_CYCLES 7

#ifndef __ASSEMBLER__
#include <stdint.h>

struct bus_map;

/* `skip` is the number of bytes, of 2 for each cycle, by which to start polling the flash sooner.
 */
_Noreturn void bus_loop(struct bus_map *map, uint32_t skip);

/* The cycles that the loop would take to read flash with that `skip`. SysTick must be running. */
uint32_t bus_loop_time_flash(uint32_t skip);
#endif

#endif
