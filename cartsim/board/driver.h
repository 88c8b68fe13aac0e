/*
 * Makes single bus cycles, back to back. Only where no Z80 could do without an opcode fetch does it
 * put one in, from another slot: before a third write or a fifth cycle in a row, and until two
 * cycles have passed between one I/O cycle and the next.
 */
#ifndef CARTSIM_BOARD_DRIVER_H
#define CARTSIM_BOARD_DRIVER_H

#include "cartsim/board/bus.h"

struct driver {
    struct bus *bus;
    uint16_t program_counter;
    uint8_t refresh_row;
    unsigned cycles, writes; /* since the last fetch */
    bool did_io;             /* since the last fetch */
    unsigned cycles_before_io;
};

/* `inside` is what another slot answers. */
uint8_t driver_fetch(struct driver *driver, uint16_t address);
uint8_t driver_read(struct driver *driver, struct bus_address at, uint8_t inside);
void driver_write(struct driver *driver, struct bus_address at, uint8_t value);
uint8_t driver_in(struct driver *driver, uint16_t port);
void driver_out(struct driver *driver, uint16_t port, uint8_t value);
void driver_acknowledge_interrupt(struct driver *driver);

/* A NOP in another slot. */
void driver_fetch_elsewhere(struct driver *driver);

#endif
