/*
 * The Z80's machine cycles, played out edge by edge on the cartridge slot. It keeps the time.
 *
 *            |  T1   |  T2   |  T3   |      a memory read; wait states follow T2
 *   CLOCK    /---\___/---\___/---\___/
 *   A0-A15   =XXX=====================XX    X: junk
 *   /SLTSL   -------\_______________/---
 *   /RD      ------\______________/-----
 *                        ^ /WAIT ^ data     sampled on these edges
 *
 * The slot holds either the board with its RP2040 or a mask ROM, which needs no edges.
 * Not modelled: /M1, /MREQ, /RFSH and /CS, which the board does not connect; bus requests.
 */
#ifndef CARTSIM_BOARD_BUS_H
#define CARTSIM_BOARD_BUS_H

#include <stdbool.h>
#include <stdint.h>

#include "cartsim/board/board.h"
#include "cartsim/board/timing.h"
#include "cartsim/reference/mask_rom.h"

enum {
    BUS_PORTS = 256,
    BUS_FLOATING = 0xFF,
    BUS_NOBODY = -1 /* no device inside the machine answers this port */
};

enum bus_cycle {
    BUS_OPCODE,
    BUS_DATA,
    BUS_IO,
    BUS_OTHER, /* writes, interrupt acknowledge and other slots' cycles */
    BUS_CYCLE_KINDS
};

struct bus_config {
    struct timing_choices timing;
    double mhz;
    bool buffered_slot;  /* it has delays, and passes a port read only with /BUSDIR low */
    bool refresh_select; /* /SLTSL falls for refresh addresses in our slot */
    unsigned other_wait_states, other_wait_every; /* another device's use of /WAIT */
};

struct bus_counts {
    uint64_t t_states;
    uint64_t fetches, reads, writes; /* of our slot; reads include fetches */
    uint64_t waits[BUS_CYCLE_KINDS]; /* added by the cartridge */
    bool port_driven[BUS_PORTS], port_stretched[BUS_PORTS];
};

struct bus {
    struct bus_config config;
    struct timing timing;
    struct board *board; /* one of these two is set */
    struct mask_rom *mask_rom;

    uint64_t now;        /* the rising clock edge that starts the next cycle */
    uint64_t give_up_at; /* a cycle that /WAIT still holds at this time is cut short */
    uint32_t junk;
    unsigned cycles_since_other_wait;
    struct bus_counts counts;
};

/* A memory address, and whether the machine decodes it to our slot. */
struct bus_address {
    uint16_t address;
    bool selected;
};

void bus_init(struct bus *bus, const struct bus_config *config);
void bus_set_mhz(struct bus *bus, double mhz);

/* `inside` is what the machine's own devices answer. These return what the Z80 gets. */
uint8_t bus_fetch(struct bus *bus, struct bus_address at, uint8_t inside,
                  struct bus_address refresh);
uint8_t bus_read(struct bus *bus, struct bus_address at, uint8_t inside);
uint8_t bus_in(struct bus *bus, uint16_t port, int inside);
void bus_write(struct bus *bus, struct bus_address at, uint8_t value);
void bus_out(struct bus *bus, uint16_t port, uint8_t value);
void bus_acknowledge_interrupt(struct bus *bus, uint16_t address, struct bus_address refresh);

static inline void bus_idle(struct bus *bus, uint64_t t_states)
{
    bus->counts.t_states += t_states;
    bus->now += t_states * bus->timing.period;
}

/* No cycles for this long. */
void bus_stop(struct bus *bus, uint64_t length);
/* A pulse on /RESET. Power-on is one of no length. */
void bus_reset(struct bus *bus, uint64_t length);
/* Lets the cartridge catch up, before its results are read. */
void bus_settle(struct bus *bus);

uint64_t bus_added_waits(const struct bus *bus);

/* NULL, or why the RP2040 has stopped for good. */
const char *bus_fault(const struct bus *bus);

#endif
