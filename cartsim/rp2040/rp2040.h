/* An RP2040 with its flash chip, by the clock cycle, seen from its pins.
 *
 *     RUN ------> +--------+ <---> W25Q flash (config.flash)
 *     inputs ---> | RP2040 | <---> USB controller (config.usb)
 *     outputs <-- +--------+ ----> violations, faults
 *
 * docs/internals/simulated-chip.md lists what is modelled and what is not. */
#ifndef CARTSIM_RP2040_RP2040_H
#define CARTSIM_RP2040_RP2040_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "cartsim/rp2040/assumptions.h"

/* Times are picoseconds since power-on, in uint64_t. */
#define RP2040_NEVER UINT64_MAX

struct rp2040;

/* One bit a GPIO, after function select, overrides and the pad's output-disable. */
struct rp2040_outputs {
    uint32_t driven, level, pull_up, pull_down;
};

/* The USB controller lives in cartsim/usb/ and is plugged in here. The chip resolves the atomic
 * aliases of the register block for it; DPRAM accesses may be 1, 2 or 4 bytes wide. */
struct rp2040_usb {
    void *context;
    void (*reset)(void *context, uint64_t now);
    /* `address` is absolute, with the alias bits removed. Returning false means "not modelled".
     * `operand` is the word that the processor wrote, for write-1-to-clear bits. For an alias,
     * `value` is what `read` gives, with the operation applied; otherwise it is the operand. */
    bool (*read)(void *context, uint64_t now, uint32_t address, unsigned size, uint32_t *value);
    bool (*write)(void *context, uint64_t now, uint32_t address, unsigned size, uint32_t value,
                  uint32_t operand);
    /* Runs what is due up to `now`. The chip calls it at next_event, and asks next_event and irq
     * again after every call of any of these functions. */
    void (*run)(void *context, uint64_t now);
    uint64_t (*next_event)(void *context);
    bool (*irq)(void *context);
};

struct rp2040_config {
    uint8_t
        *flash; /* the caller's, and changed in place; a power of two in size, and addresses wrap */
    size_t flash_size;
    uint64_t boot_delay;          /* from RUN rising to the first instruction of boot2 */
    bool skip_idle;               /* must not change any result */
    const struct rp2040_usb *usb; /* NULL: its registers are not modelled */
    const struct rp2040_assumptions *assumptions; /* NULL: rp2040_default_assumptions */

    void *context;
    /* Called in time order, from inside rp2040_run_until. No pad delay is included. */
    void (*outputs_changed)(void *context, uint64_t time, const struct rp2040_outputs *outputs);
    /* A clock or voltage out of range ("clock", "voltage", "flash-clock", ...). The run goes on. */
    void (*violation)(void *context, uint64_t time, const char *rule, const char *detail);
};

struct rp2040 *rp2040_create(const struct rp2040_config *config); /* RUN is low; NULL: no memory */
void rp2040_destroy(struct rp2040 *chip);

/* Runs every clock edge before `time`. Cheap when the chip is idle. */
void rp2040_run_until(struct rp2040 *chip, uint64_t time);
/* These act at the time last run to. `levels` are those inside the pads; a pin that the chip
 * drives reads its own level. */
void rp2040_set_inputs(struct rp2040 *chip, uint32_t levels);
void rp2040_set_run(struct rp2040 *chip, bool high);
/* Leaves RUN low. Memory is lost, and so is what the flash was programming or erasing. */
void rp2040_cut_power(struct rp2040 *chip);
/* Tells the chip that something outside changed the USB controller's next_event or irq. */
void rp2040_usb_changed(struct rp2040 *chip);

/* NULL, or why the chip stopped for good: a hard fault, a breakpoint, an unmodelled register.
 * A bad boot2 checksum is no fault: the chip sits in its USB boot loader with its pins idle. */
const char *rp2040_fault(const struct rp2040 *chip);

/* From now on, prints a line for each instruction that a core or a PIO machine executes. NULL ends
 * the trace. Skipped turns of an idle loop are not shown. */
void rp2040_set_trace(struct rp2040 *chip, FILE *trace);

struct rp2040_flash_counts {
    uint64_t programs, erases, interrupted;
    uint64_t busy_time, last_change; /* when the last program or erase ends, or 0 */
};

struct rp2040_status {
    bool in_boot_loader;
    uint32_t system_hz, flash_hz, usb_hz, core_millivolts;
    uint64_t core1_busy_cycles; /* that it has been awake since its reset */
    struct rp2040_flash_counts flash;
};
struct rp2040_status rp2040_status(const struct rp2040 *chip);

#endif
