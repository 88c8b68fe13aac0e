/*
 * Judges what the cartridge does to the data bus, /WAIT and /BUSDIR. All times are at the slot.
 *
 *               opens              deadline  latch   ends   closes
 *   /RD    ---------\______________________________________/-----------
 *   D0-D7   off      | may be driven, and change |  steady  | may stay | off
 *
 * Only a read of our slot, or of a port, opens such a window; only a port read lets /BUSDIR fall.
 */
#ifndef CARTSIM_BOARD_RULES_H
#define CARTSIM_BOARD_RULES_H

#include <stdbool.h>
#include <stdint.h>

#include "cartsim/board/violations.h"

enum {
    RULES_REFRESH_ROWS = 128
};

struct rules_read {
    uint16_t address;
    bool is_io;
    uint64_t opens;
    uint64_t deadline, ends, closes; /* NEVER until the last wait state is over */
    bool faulted;                    /* one violation a read is enough */
};

enum rules_probe {
    RULES_PROBE_CLOSED,
    RULES_PROBE_SELECTED,
    RULES_PROBE_OPEN,
    RULES_PROBE_DELAYING,
};

struct rules {
    struct violations *violations;
    bool buffered_slot;
    struct rules_read read; /* the latest */

    uint32_t driven, level;
    uint64_t data_changed, busdir_changed;
    uint8_t earlier_data; /* what the bus held before data_changed */
    bool overstay_reported;

    uint64_t refreshed[RULES_REFRESH_ROWS];
    unsigned row;
    uint64_t last_wait, starved_until;

    enum rules_probe probe;

    uint64_t first_answer; /* NEVER if there was none */
    int64_t min_margin;
    uint64_t max_access;
};

/* What the Z80's side of the slot gets from a read. */
struct rules_answer {
    bool driven; /* by the cartridge */
    bool passed; /* and let through by the slot's buffer, if it has one */
    uint8_t data;
};

void rules_init(struct rules *rules, struct violations *violations, bool buffered_slot);

void rules_outputs_changed(struct rules *rules, uint64_t time, uint32_t driven, uint32_t level);

void rules_open_read(struct rules *rules, uint64_t time, uint16_t address, bool is_io);

/* Call this when the cartridge has run up to the Z80's latch. */
struct rules_answer rules_latch(struct rules *rules, uint64_t deadline, uint64_t ends,
                                uint64_t closes);

/* Catches a cartridge that never lets go. It must have run up to `time`. */
void rules_check_released(struct rules *rules, uint64_t time);

/* A program may ask the cartridge's margin probe for late answers. Until it stops, the Z80 gets
 * what a late byte gives it, but no margin is noted and no lateness reported. */
void rules_hear_port_write(struct rules *rules, uint8_t port, uint8_t value);
void rules_reset_devices(struct rules *rules);

void rules_refresh(struct rules *rules, uint64_t time);
/* The cartridge has added a wait state. */
void rules_waited(struct rules *rules, uint64_t time);
/* The machine itself stopped refresh until now: a reset, or a pause. */
void rules_restart_refresh(struct rules *rules, uint64_t time);

#endif
