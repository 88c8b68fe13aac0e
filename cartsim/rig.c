#include "cartsim/rig.h"

#include <stdlib.h>
#include <string.h>

#include "cartsim/msx/screenshot.h"
#include "cartsim/rig_files.h"
#include "cartsim/units.h"

/* Cutting a cycle short breaks rules, so /WAIT gets time to starve refresh and be blamed first. */
#define WAIT_GRACE   (10 * MILLISECOND)
#define LONGEST_WAIT SECOND

enum {
    FRESH_RAM = 0xFF
};

static bool out_of_memory(void)
{
    return complain("out of memory");
}

static void on_usb_violation(void *context, uint64_t time, const char *rule, const char *detail)
{
    violations_add(context, time, rule, "%s", detail);
}

static bool build_board(struct rig *rig)
{
    const struct options *options = rig->options;
    if (!flash_file_load(&rig->flash, options)) {
        return false;
    }
    const char *message =
        usb_start(rig->usb, (struct usb_referee){on_usb_violation, &rig->violations});
    if (message) {
        return complain("%s", message);
    }
    struct rp2040_config chip = {.flash = rig->flash.bytes,
                                 .flash_size = rig->flash.size,
                                 .boot_delay = options->boot_delay,
                                 .skip_idle = options->skip_idle,
                                 .assumptions = &options->assumptions,
                                 .usb = usb_port(rig->usb)};
    if (!board_init(&rig->board, chip, &rig->bus.timing, &rig->violations,
                    options->bus.buffered_slot)) {
        return out_of_memory();
    }
    rig->bus.board = &rig->board;
    return true;
}

static bool build_cartridge(struct rig *rig)
{
    if (!rig->options->has_mask_rom) {
        return build_board(rig);
    }
    rig->bus.mask_rom = &rig->mask_rom;
    return rig_load_mask_rom(rig);
}

static bool build_msx(struct rig *rig)
{
    struct memory *memory = &rig->msx.memory;
    if (!rig_load_bios(memory, rig->options)) {
        return false;
    }
    memory->cartridge_slot = rig->options->slot;
    memory->ram_size = (size_t)rig->options->ram_kilobytes * KILOBYTE;
    memory->ram = malloc(memory->ram_size);
    if (!memory->ram || !msx_init(&rig->msx, rig->options->model, &rig->bus)) {
        return out_of_memory();
    }
    rig->msx.has_system_timer = rig->options->system_timer;
    rig->msx.is_panasonic = rig->options->panasonic;
    rig->screen.bios_font = msx_font(&rig->msx);
    return true;
}

static bool open_outputs(struct rig *rig)
{
    const struct options *options = rig->options;
    for (int output = 0; output < OUTPUTS; output++) {
        if (!options->outputs[output]) {
            continue;
        }
        rig->outputs[output] = file_create(options->outputs[output]);
        if (!rig->outputs[output]) {
            return false;
        }
    }
    for (int output = 0; output < OUTPUTS; output++) {
        file_empty(rig->outputs[output]);
    }
    if (rig->outputs[OUTPUT_VCD]) {
        vcd_start(&rig->vcd, rig->outputs[OUTPUT_VCD], options->window_from, options->window_to);
        rig->board.vcd = &rig->vcd;
    }
    return true;
}

static void reset(struct rig *rig, uint64_t length)
{
    if (rig->msx.z80) {
        msx_reset(&rig->msx, length);
    } else {
        bus_reset(&rig->bus, length);
    }
}

static void clear_msx_memory(struct msx *msx)
{
    if (msx->z80) {
        memset(msx->memory.ram, FRESH_RAM, msx->memory.ram_size);
        memset(msx->vdp.vram, 0, sizeof msx->vdp.vram);
    }
}

bool rig_build(struct rig *rig, const struct options *options, struct usb *usb)
{
    rig->options = options;
    rig->usb = usb;
    bus_init(&rig->bus, &options->bus);
    if (!build_cartridge(rig) || (!options->cycles && !build_msx(rig)) || !open_outputs(rig)) {
        return false;
    }
    clear_msx_memory(&rig->msx);
    reset(rig, 0);
    return true;
}

static void cut_cartridge_power(struct rig *rig)
{
    if (rig->bus.board) {
        board_run_until(&rig->board, rig->bus.now);
        rp2040_cut_power(rig->board.chip);
    }
}

bool rig_switch_off(struct rig *rig)
{
    rig->board.vcd = NULL;
    cut_cartridge_power(rig);
    return flash_file_store(&rig->flash, rig->options);
}

bool rig_close_outputs(struct rig *rig)
{
    bool good = true;
    if (rig->outputs[OUTPUT_VCD]) {
        vcd_end(&rig->vcd, rig->bus.now);
    }
    if (rig->outputs[OUTPUT_SCREENSHOT] &&
        !screenshot_write(&rig->msx.vdp, rig->outputs[OUTPUT_SCREENSHOT])) {
        good = complain("cannot make the screenshot");
    }
    for (int output = 0; output < OUTPUTS; output++) {
        good &= file_close(rig->outputs[output], rig->options->outputs[output]);
        rig->outputs[output] = NULL;
    }
    return good;
}

void rig_free(struct rig *rig)
{
    if (rig->msx.z80) {
        msx_destroy(&rig->msx);
    }
    if (rig->bus.board) {
        board_destroy(&rig->board);
    }
    for (unsigned step = 0; step < rig->steps_taken; step++) {
        free(rig->steps[step].bytes);
    }
    file_unmap(&rig->rom);
    file_unmap(&rig->disk);
    free(rig->msx.memory.ram);
    free(rig->flash.bytes);
    free(rig->trace.bytes);
    free(rig->trace.times);
}

static void power_usb(struct rig *rig, bool on)
{
    if (rig->bus.board) {
        bus_settle(&rig->bus);
        usb_set_power(rig->usb, rig->bus.now, on);
        rp2040_usb_changed(rig->board.chip);
    }
}

static void trace_chip(struct rig *rig, FILE *trace)
{
    bus_settle(&rig->bus);
    rp2040_set_trace(rig->board.chip, trace);
}

void rig_take_event(struct rig *rig, const struct event *event)
{
    switch (event->kind) {
    case EVENT_RESET:
        reset(rig, event->length);
        break;
    case EVENT_POWER_CUT:
        power_usb(rig, false);
        cut_cartridge_power(rig);
        clear_msx_memory(&rig->msx);
        reset(rig, event->length);
        power_usb(rig, true);
        break;
    case EVENT_PAUSE:
        bus_stop(&rig->bus, event->length);
        break;
    case EVENT_TURBO:
        bus_set_mhz(&rig->bus, event->mhz);
        break;
    case EVENT_TRACE_STARTS:
        trace_chip(rig, rig->outputs[OUTPUT_CHIP_TRACE]);
        break;
    case EVENT_TRACE_ENDS:
        trace_chip(rig, NULL);
        break;
    }
}

/* The end of the run, or the next reset: either ends a cycle that /WAIT would hold for ever. */
static uint64_t next_escape(const struct rig *rig)
{
    const struct options *options = rig->options;
    for (unsigned i = rig->events_taken; i < options->event_count; i++) {
        if (options->events[i].kind == EVENT_RESET || options->events[i].kind == EVENT_POWER_CUT) {
            return earlier(options->events[i].time, options->limit);
        }
    }
    return options->limit;
}

uint64_t rig_take_due_events(struct rig *rig)
{
    const struct options *options = rig->options;
    const struct event *next = &options->events[rig->events_taken];
    for (; rig->events_taken < options->event_count && next->time <= rig->bus.now; next++) {
        rig->events_taken++;
        rig_take_event(rig, next);
    }
    rig->bus.give_up_at = earlier(next_escape(rig), rig->bus.now + LONGEST_WAIT) + WAIT_GRACE;
    return rig->events_taken < options->event_count ? next->time : NEVER;
}
