/* The 30 user pins: IO_BANK0 and PADS_BANK0.
 *
 *     SIO, PIO 0, PIO 1 -> function select -> overrides -> output disable -> pad
 *     SIO, PIO 0, PIO 1 <- two flip-flops, or their bypass <- override <- input enable <- pad
 *
 * An input that changes just before edge n is seen by the instruction that ends at edge n + 2, or
 * at edge n with the bypass. An output changes at the edge that ends its instruction.
 *
 * Not modelled: other functions (their pins float), drive strength, slew, waking from dormancy. */
#ifndef CARTSIM_RP2040_GPIO_H
#define CARTSIM_RP2040_GPIO_H

#include "cartsim/rp2040/core.h"
#include "cartsim/rp2040/rp2040.h"

enum {
    RP_PINS = 30,
    RP_ALL_PINS = (1 << RP_PINS) - 1,
    RP_PIN_DRIVERS = 3, /* SIO and the PIO blocks */
    RP_PIN_IRQ_WORDS = 4,
    RP_PIN_CHANGES = 8, /* more than can be in the synchroniser */
};

/* An override for every pin at once: (signal & keep) ^ flip. */
struct rp_override {
    uint32_t keep, flip;
};

struct rp_gpio {
    uint32_t outside, sio_inputs;
    uint32_t unsynchronised, synchronised;
    struct {
        uint64_t cycle;
        uint32_t levels;
    } changes[RP_PIN_CHANGES];
    unsigned changes_made, changes_arrived, changes_synchronised;
    struct rp2040_outputs outputs;

    /* The registers, sorted by what they do. */
    uint32_t owned[RP_PIN_DRIVERS];
    struct rp_override out, enable, in, irq;
    uint32_t output_allowed, input_enabled, bypassed;
    bool interrupts_in_use;

    uint32_t rose, fell;
    uint32_t control[RP_PINS];
    uint32_t pads[1 + RP_PINS + 2]; /* the voltage, the pins, and the debug port */
    uint32_t irq_enable[RP_CORES][RP_PIN_IRQ_WORDS], irq_force[RP_CORES][RP_PIN_IRQ_WORDS];
};

void rp_gpio_reset(struct rp2040 *chip);
void rp_pads_reset(struct rp2040 *chip);
/* Empties the synchroniser, after a reset has cancelled its turn. */
void rp_gpio_restart_inputs(struct rp2040 *chip);
void rp_gpio_run(struct rp2040 *chip);
void rp_gpio_update_outputs(struct rp2040 *chip);
void rp_gpio_update_bypass(struct rp2040 *chip);

bool rp_gpio_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_gpio_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_pads_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_pads_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

#endif
