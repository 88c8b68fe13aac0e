/* The inside of the chip, for the files of this folder only.
 *
 *     core 0 --+-- SIO, SCS      +-- ROM                  +-- PIO 0, PIO 1 -- GPIO
 *     core 1 --+                 +-- SRAM 0 to 5          +-- USB port
 *     DMA -----+---- crossbar ---+-- fast peripherals ----+-- DMA registers
 *                                +-- APB: clocks, oscillators, system, timer, GPIO
 *                                +-- XIP cache -- SSI -- flash
 *
 * A block's read and write functions take an offset, and return false for what is not modelled. */
#ifndef CARTSIM_RP2040_CHIP_H
#define CARTSIM_RP2040_CHIP_H

#include "cartsim/rp2040/bootrom.h"
#include "cartsim/rp2040/bus.h"
#include "cartsim/rp2040/clocks.h"
#include "cartsim/rp2040/core.h"
#include "cartsim/rp2040/dma.h"
#include "cartsim/rp2040/flash.h"
#include "cartsim/rp2040/gpio.h"
#include "cartsim/rp2040/oscillators.h"
#include "cartsim/rp2040/pio.h"
#include "cartsim/rp2040/rp2040.h"
#include "cartsim/rp2040/scheduler.h"
#include "cartsim/rp2040/sio.h"
#include "cartsim/rp2040/ssi.h"
#include "cartsim/rp2040/system.h"
#include "cartsim/rp2040/timer.h"
#include "cartsim/rp2040/usb_port.h"
#include "cartsim/rp2040/xip.h"

enum {
    RP_MESSAGE_SIZE = 200
};

struct rp2040 {
    struct rp_scheduler scheduler;
    struct rp_core cores[RP_CORES];
    struct rp_bus bus;
    struct rp_gpio gpio;
    struct rp_pio pio[RP_PIO_BLOCKS];
    struct rp_sio sio;
    struct rp_dma dma;
    struct rp_ssi ssi;
    struct rp_flash flash;
    struct rp_timer timer;
    struct rp_clocks clocks;
    struct rp_oscillators oscillators;
    struct rp_system system;

    struct rp2040_config config;
    struct rp2040_assumptions assumed;
    FILE *trace;
    bool run, in_boot_loader;
    unsigned boot_attempts;
    char fault[RP_MESSAGE_SIZE];

    struct rp_xip xip;
    struct rp_flash_cells cells;
    uint8_t rom[RP_ROM_SIZE];
    uint8_t sram[RP_SRAM_SIZE]; /* in the order of the striped addresses */
};

/* Stops the chip for good. The first fault is the one that is kept. */
void rp_fault(struct rp2040 *chip, const char *format, ...) __attribute__((format(printf, 2, 3)));
void rp_violation(struct rp2040 *chip, const char *rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline uint64_t rp_cycle(const struct rp2040 *chip)
{
    return chip->scheduler.now / RP_AGENTS;
}

static inline uint64_t rp_time(const struct rp2040 *chip)
{
    return rp_time_of(&chip->scheduler, rp_cycle(chip));
}

/* To be called before anything changes that a core may be spinning on: see spin.c. */
RP_HOT void rp_touch(struct rp2040 *chip, unsigned source)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        if (rp_bit(chip->cores[i].spin.sources, source)) {
            rp_spin_disturb(chip, &chip->cores[i]);
        }
    }
}

/* Called by a register read that has no side effect, and whose value holds until `cycle` unless
 * its port is touched. */
static inline void rp_steady_until(struct rp2040 *chip, uint64_t cycle)
{
    chip->bus.steady_until = cycle;
}

#endif
