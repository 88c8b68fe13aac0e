/*
 * The cartridge's circuit board: it carries edges between the slot and the RP2040.
 *
 *   slot   A0-A15, D0-D7, /RD, /WR ------------------- pad --- RP2040
 *          /SLTSL, /IORQ, /WAIT, /BUSDIR --- shifter --- pad ---
 *          /RESET -------------------------------------- RUN
 *
 * Edges are queued ahead of time, and the chip runs only when somebody needs its answer.
 * Not modelled: voltages. An edge is a delay, and a line is high or low.
 */
#ifndef CARTSIM_BOARD_BOARD_H
#define CARTSIM_BOARD_BOARD_H

#include <stdbool.h>
#include <stdint.h>

#include "cartsim/board/rules.h"
#include "cartsim/board/timing.h"
#include "cartsim/board/vcd.h"
#include "cartsim/rp2040/rp2040.h"

enum {
    BOARD_QUEUE_SIZE = 64
};

struct board_edge {
    uint64_t time; /* inside the pad */
    uint32_t mask, levels;
};

/* When the cartridge held /WAIT low, as the Z80 sees it. */
struct board_pull {
    uint64_t from, until;
};

enum board_wait {
    BOARD_WAIT_HIGH,
    BOARD_WAIT_LOW,
    BOARD_WAIT_RISING, /* low when the span began, but not all through it */
    BOARD_WAIT_FALLING
};

struct board {
    struct rp2040 *chip;
    const struct timing *timing;
    struct vcd *vcd; /* or NULL */
    struct rules rules;

    uint64_t now; /* the chip has run up to here */
    uint32_t inputs;
    struct rp2040_outputs outputs;
    struct board_edge queue[BOARD_QUEUE_SIZE];
    unsigned head, tail;

    struct board_pull pull, earlier_pull;
    uint64_t longest_pull;
};

/* Makes the chip, held in reset, from `config` with the board's own callbacks. */
bool board_init(struct board *board, struct rp2040_config config, const struct timing *timing,
                struct violations *violations, bool buffered_slot);
void board_destroy(struct board *board);

/* From `time` on, the slot shows `levels` on the direct lines of `mask`. */
void board_drive(struct board *board, uint64_t time, uint32_t mask, uint32_t levels);
/* The slot pulls one shifted line low, or lets it go. */
void board_pull_shifted(struct board *board, uint64_t time, uint32_t pin);
void board_release_shifted(struct board *board, uint64_t time, uint32_t pin);

void board_run_until(struct board *board, uint64_t time);
void board_set_reset(struct board *board, uint64_t time, bool asserted);

/* What the cartridge did to /WAIT in a span. The board must have run to its end. */
enum board_wait board_wait_during(const struct board *board, uint64_t from, uint64_t to);
uint64_t board_longest_wait(const struct board *board);

#endif
