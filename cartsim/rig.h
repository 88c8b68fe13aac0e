/* The whole test bench, put together as the options say: cartridge, bus, MSX and output files. */
#ifndef CARTSIM_RIG_H
#define CARTSIM_RIG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "cartsim/board/bus.h"
#include "cartsim/files.h"
#include "cartsim/flash_file.h"
#include "cartsim/msx/msx.h"
#include "cartsim/msx/screen_text.h"
#include "cartsim/options.h"

struct port_trace {
    uint8_t *bytes;
    uint64_t *times;
    size_t size, room;
};

struct step_result {
    uint64_t time, t_states, reads, added_waits; /* from power-on to the step's end */
    uint8_t *bytes;                              /* of a peek */
};

struct rig {
    const struct options *options;
    struct usb *usb;
    FILE *outputs[OUTPUTS];

    struct flash_contents flash;
    struct board board;
    struct vcd vcd;
    struct file rom, disk;
    struct mask_rom mask_rom;

    struct bus bus;
    struct violations violations;
    struct msx msx; /* has no Z80 under --cycles */
    struct screen_text screen;
    unsigned events_taken;

    struct step_result steps[OPTIONS_MAX_LIST];
    unsigned steps_taken;
    struct port_trace trace;
    char failure[200]; /* why the steps ended early, or empty */
};

/* `rig` must be zeroed. It is switched on if this succeeds, and must be freed either way. */
bool rig_build(struct rig *rig, const struct options *options, struct usb *usb);
/* Writes the screenshot and closes the outputs. */
bool rig_close_outputs(struct rig *rig);
/* The end of a run is a power cut. Writes the flash file; nothing can be reported afterwards. */
bool rig_switch_off(struct rig *rig);
void rig_free(struct rig *rig);

void rig_take_event(struct rig *rig, const struct event *event);
/* Takes the options' events that are due, and returns the time of the next. */
uint64_t rig_take_due_events(struct rig *rig);

/* Whether a core has faulted. */
static inline bool rig_has_stopped(const struct rig *rig)
{
    return bus_fault(&rig->bus) != NULL;
}

#endif
