/* Writes the RP2040's pins as a value change dump. Every signal is one bit wide, as PulseView
 * wants. The Z80's clock, which the board does not connect, is added for reference. */
#ifndef CARTSIM_BOARD_VCD_H
#define CARTSIM_BOARD_VCD_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct vcd {
    FILE *file;
    uint64_t from, to;
    uint64_t written_time; /* NEVER before the first values are out */
    uint32_t signals, written_signals;
    uint64_t period, next_clock_edge;
};

/* Only what happens between `from` and `to` is written. `file` stays the caller's. */
void vcd_start(struct vcd *vcd, FILE *file, uint64_t from, uint64_t to);

/* The clock rises at `time`, and runs on at this period. */
void vcd_set_clock(struct vcd *vcd, uint64_t time, uint64_t period);

void vcd_record(struct vcd *vcd, uint64_t time, uint32_t pins, bool drives_data);

void vcd_end(struct vcd *vcd, uint64_t time);

#endif
