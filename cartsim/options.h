/* The command line. */
#ifndef CARTSIM_OPTIONS_H
#define CARTSIM_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "cartsim/board/bus.h"
#include "cartsim/msx/msx.h"
#include "cartsim/usb/usb.h"

enum {
    OPTIONS_MAX_LIST = 256,
    OPTIONS_LEAST_FLASH = 64 << 10,
    OPTIONS_MOST_FLASH = 16 << 20,
    OPTIONS_ANY_VALUE = 0x100,
    OPTIONS_NO_PORT = 0x100
};

enum step_kind {
    STEP_EXPECT,
    STEP_TYPE,
    STEP_PRESS,
    STEP_JOYSTICK,
    STEP_HOLD,
    STEP_RELEASE,
    STEP_WAIT,
    STEP_PEEK,
    STEP_EXPECT_OUT
};

struct step {
    enum step_kind kind;
    const char *argument;    /* as given */
    uint64_t length;         /* of a wait */
    unsigned address, count; /* of a peek */
    unsigned port, value;    /* of an OUT */
};

enum event_kind {
    EVENT_RESET,
    EVENT_POWER_CUT,
    EVENT_PAUSE,
    EVENT_TURBO,
    EVENT_TRACE_STARTS,
    EVENT_TRACE_ENDS
};

struct event {
    enum event_kind kind;
    uint64_t time, length;
    double mhz;
};

enum output {
    OUTPUT_SCREENSHOT,
    OUTPUT_VCD,
    OUTPUT_CHIP_TRACE,
    OUTPUT_ANSWERS,
    OUTPUTS
};

enum options_task {
    OPTIONS_RUN,
    OPTIONS_HELP,
    OPTIONS_VERSION,
    OPTIONS_LIST_TIMING,
    OPTIONS_LIST_ASSUMPTIONS
};

struct options {
    enum options_task task;
    const char *image, *bios, *sub_rom, *disk, *cycles;
    const char *outputs[OUTPUTS];
    bool json;

    enum msx_model model;
    unsigned ram_kilobytes, slot;
    bool quick_boot, system_timer, panasonic;
    struct bus_config bus;

    const char *flash_file;
    size_t flash_size; /* 0: that of the flash file, or the most */
    uint64_t boot_delay;
    struct rp2040_assumptions assumptions;
    bool partial, skip_idle;

    bool has_mask_rom, has_mask_rom_start;
    enum mask_rom_mapper mask_rom_mapper;
    unsigned mask_rom_start;

    uint64_t limit, window_from, window_to;
    unsigned trace_port;
    const char *rejected[OPTIONS_MAX_LIST];
    struct step steps[OPTIONS_MAX_LIST];
    struct event events[OPTIONS_MAX_LIST + 2]; /* by time; two are for the chip's trace */
    unsigned rejected_count, step_count, event_count;
};

/* Hands the --usb options to `usb`. Says on standard error what is wrong with a call, and
 * sets `json` even then. */
bool options_parse(struct options *options, struct usb *usb, int argc, char **argv);

void options_print_help(FILE *out);

static inline bool options_is_flash_size(size_t size)
{
    return size >= OPTIONS_LEAST_FLASH && size <= OPTIONS_MOST_FLASH && (size & (size - 1)) == 0;
}

/* The name of the option that gives such a step. */
const char *options_step_name(enum step_kind kind);

#endif
