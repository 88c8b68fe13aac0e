/* Every delay on the bus, in one table: the Z80's by speed grade, and those that are assumed. */
#ifndef CARTSIM_BOARD_TIMING_H
#define CARTSIM_BOARD_TIMING_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum timing_figure {
    /* The Z80's outputs, after a clock edge. These shrink with early edges. */
    TIMING_ADDRESS,
    TIMING_ADDRESS_HOLD,
    TIMING_MREQ,
    TIMING_RD,
    TIMING_IO_RD,
    TIMING_IORQ,
    TIMING_WR,
    TIMING_IO_WR,
    TIMING_WR_END,
    TIMING_STROBE_END,
    TIMING_WRITE_DATA,
    /* The Z80's inputs. */
    TIMING_WAIT_SETUP,
    TIMING_DATA_SETUP,
    TIMING_OPCODE_SETUP,
    /* The machine and the board. */
    TIMING_SLTSL_DELAY,
    TIMING_RELEASE,
    TIMING_PAD,
    TIMING_SHIFTER_FALL,
    TIMING_SLTSL_RISE,
    TIMING_IORQ_RISE,
    TIMING_WAIT_RISE,
    TIMING_PULL_DOWN_RISE,
    /* A slot's buffers. timing_at adds them to the Z80's figures, which then hold at the slot. */
    TIMING_STROBE_BUFFER,
    TIMING_DATA_BUFFER,
    TIMING_FIGURES
};

/* What the user changed. All zero gives the worst case of the table. */
struct timing_choices {
    bool early_edges;
    bool buffered_slot; /* without it, a buffer has a delay only if one is set */
    bool is_set[TIMING_FIGURES];
    uint64_t value[TIMING_FIGURES];
};

/* In picoseconds. */
struct timing {
    uint64_t period, half_period;
    uint64_t of[TIMING_FIGURES];
};

#define TIMING_STANDARD_MHZ 3.579545
#define TIMING_MIN_MHZ      1.0
#define TIMING_MAX_MHZ      12.0

/* Takes "name=ns,name=ns". Returns false if a name or a number is bad. */
bool timing_choose(struct timing_choices *choices, const char *list);

/* The figures of the slowest Z80 that is rated for this clock. */
struct timing timing_at(const struct timing_choices *choices, double mhz);

void timing_print_table(FILE *stream);

#endif
