/* The state machines that own /WAIT: all of PIO1. wait.pio has their programs. */
#ifndef FIRMWARE_BUS_WAIT_PIO_H
#define FIRMWARE_BUS_WAIT_PIO_H

#include "cart/bus/bus_map.h"
#include "hardware/pio.h"

#define WAIT_PIO pio1

/* When several write the pin in one cycle, the highest number wins. */
enum {
    SM_READ_WAIT, /* turbo_guard, or wait_for_answer */
    SM_PAGE_FILTER,
    SM_BRAKE, /* a second stall, for the page table's brake */
    SM_STALL,
};

/* Takes the pin, and gives the map its `stall`. */
void wait_pio_init(struct bus_map *map);

/* For the classic engine, which starts SM_READ_WAIT once it can answer. */
void wait_pio_hold_every_read(void);

/* For the default engine: holds the reads of `flash_pages` once the Z80 proves too fast for the
 * flash, which takes `extra_cycles` longer than assumed. The map's ports must be complete. */
void wait_pio_guard_flash(struct bus_map *map, uint32_t flash_pages, uint32_t extra_cycles);

/* Holds them from now on. It does nothing if there is no guard, because the ROM is in SRAM. */
void wait_pio_arm_guard(void);

/* Pulls /WAIT from the end of the read in progress, and returns when it has. Either core may call
 * these, if no device uses the map's `stall`. */
void wait_pio_freeze(void);
void wait_pio_thaw(void);

#endif
