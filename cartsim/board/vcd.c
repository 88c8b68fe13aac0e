#include "cartsim/board/vcd.h"

#include <inttypes.h>

#include "cartsim/board/pins.h"
#include "cartsim/units.h"

enum {
    SIGNALS = 32,
    FIRST_CONTROL_SIGNAL = 24,
    FIRST_IDENTIFIER = 'A',
    TICK = 100 /* picoseconds; viewers that make a sample of each tick choke on finer ones */
};

#define SIGNAL_DRIVE (UINT32_C(1) << 30)
#define SIGNAL_CLOCK (UINT32_C(1) << 31)

static const char *const control_names[] = {"nRD",   "nWR",     "nIORQ", "nSLTSL",
                                            "nWAIT", "nBUSDIR", "DRIVE", "CLOCK"};

void vcd_start(struct vcd *vcd, FILE *file, uint64_t from, uint64_t to)
{
    *vcd = (struct vcd){.file = file,
                        .from = from,
                        .to = to,
                        .written_time = NEVER,
                        .signals = PINS_ALL,
                        .next_clock_edge = NEVER};
    fprintf(vcd->file, "$timescale %d ps $end\n$scope module cartridge $end\n", TICK);
    for (int signal = 0; signal < SIGNALS; signal++) {
        fprintf(vcd->file, "$var wire 1 %c ", FIRST_IDENTIFIER + signal);
        if (signal < PINS_DATA_SHIFT) {
            fprintf(vcd->file, "A%d $end\n", signal);
        } else if (signal < FIRST_CONTROL_SIGNAL) {
            fprintf(vcd->file, "D%d $end\n", signal - PINS_DATA_SHIFT);
        } else {
            fprintf(vcd->file, "%s $end\n", control_names[signal - FIRST_CONTROL_SIGNAL]);
        }
    }
    fputs("$upscope $end\n$enddefinitions $end\n", vcd->file);
}

static void write_changes(struct vcd *vcd, uint64_t time)
{
    bool first = vcd->written_time == NEVER;
    uint32_t changed = first ? UINT32_MAX : vcd->signals ^ vcd->written_signals;
    if (changed && (first || time / TICK > vcd->written_time / TICK)) {
        fprintf(vcd->file, "#%" PRIu64 "\n", time / TICK);
        vcd->written_time = time;
    }
    for (int signal = 0; signal < SIGNALS; signal++) {
        if (changed >> signal & 1) {
            fprintf(vcd->file, "%u%c\n", vcd->signals >> signal & 1, FIRST_IDENTIFIER + signal);
        }
    }
    vcd->written_signals = vcd->signals;
}

static void change(struct vcd *vcd, uint64_t time, uint32_t signals)
{
    if (time >= vcd->from && vcd->written_time == NEVER) {
        write_changes(vcd, vcd->from);
    }
    vcd->signals = signals;
    if (time >= vcd->from && time <= vcd->to) {
        write_changes(vcd, time);
    }
}

static void run_clock(struct vcd *vcd, uint64_t time)
{
    while (vcd->next_clock_edge <= earlier(time, vcd->to)) {
        change(vcd, vcd->next_clock_edge, vcd->signals ^ SIGNAL_CLOCK);
        uint64_t high = vcd->period / 2;
        vcd->next_clock_edge += vcd->signals & SIGNAL_CLOCK ? high : vcd->period - high;
    }
}

void vcd_set_clock(struct vcd *vcd, uint64_t time, uint64_t period)
{
    run_clock(vcd, time);
    change(vcd, time, vcd->signals | SIGNAL_CLOCK);
    vcd->period = period;
    vcd->next_clock_edge = time + period / 2;
}

void vcd_record(struct vcd *vcd, uint64_t time, uint32_t pins, bool drives_data)
{
    run_clock(vcd, time);
    change(vcd, time, pins | (drives_data ? SIGNAL_DRIVE : 0) | (vcd->signals & SIGNAL_CLOCK));
}

void vcd_end(struct vcd *vcd, uint64_t time)
{
    run_clock(vcd, time);
}
