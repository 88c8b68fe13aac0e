/* The clock generators. Three of them matter here.
 *
 *     clk_ref -> the timer's tick      clk_sys -> everything      clk_usb -> the USB controller
 *
 * The chip is rated for 133 MHz, and for 200 MHz once its core has 1.15 V.
 *
 * Not modelled: clocks on pins, gating, resuscitation, the frequency counter. */
#ifndef CARTSIM_RP2040_CLOCKS_H
#define CARTSIM_RP2040_CLOCKS_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_CLOCK_REGISTERS = 0xB0 / 4
};

struct rp_clocks {
    uint32_t reference_hz, system_hz, usb_hz;
    bool unstable;
    uint32_t registers[RP_CLOCK_REGISTERS];
};

void rp_clocks_reset(struct rp2040 *chip);
/* To be called when a source has changed. */
void rp_clocks_update(struct rp2040 *chip);
/* To be called when the voltage has changed. */
void rp_clocks_check_rating(struct rp2040 *chip);
bool rp_clocks_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_clocks_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

#endif
