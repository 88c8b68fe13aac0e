/* The state machines that own /WAIT: all of PIO1. wait.pio has their programs. */
#ifndef FIRMWARE_BUS_WAIT_PIO_H
#define FIRMWARE_BUS_WAIT_PIO_H

#include "cart/bus/bus_map.h"
#include "firmware/bus/pio_machine.h"

#define WAIT_PIO pio1

/* When several write the pin in one cycle, the highest number wins. */
enum {
    SM_READ_WAIT, /* a guard, brake_trigger or wait_for_answer */
    SM_PAGE_FILTER,
    SM_BRAKE, /* a second stall, for the page table's brake */
    SM_STALL,
};

/* Takes the pin, and gives the map its `stall` and its `brake`. The brake is asleep. */
void wait_pio_init(struct bus_map *map);

/* Starts a machine that sleeps until the brake wakes. */
void wait_pio_start_asleep(const struct pio_machine *machine, uint sm, uint entry);

/* For the classic engine, which starts SM_READ_WAIT once it can answer. */
void wait_pio_hold_every_read(void);

/* For the default engine with nothing in flash: the brake wakes when the Z80 is above 5.7 MHz. */
void wait_pio_watch_speed(void);

/* Pulls /WAIT from the end of the read in progress, and returns when it has. Either core may call
 * these, if no device uses the map's `stall`. */
void wait_pio_freeze(void);
void wait_pio_thaw(void);

#endif
