/* The sources of the clocks.
 *
 *     ring oscillator (fixed rate)         12 MHz crystal --+-- system PLL
 *                                                           +-- USB PLL
 *
 * Not modelled: tuning the ring oscillator, dormancy, the down-counters. */
#ifndef CARTSIM_RP2040_OSCILLATORS_H
#define CARTSIM_RP2040_OSCILLATORS_H

#include "cartsim/rp2040/registers.h"

enum rp_oscillator {
    RP_PLL_SYS,
    RP_PLL_USB,
    RP_ROSC,
    RP_XOSC,
    RP_NO_OSCILLATOR,
};

struct rp_pll {
    uint32_t registers[4];
    uint64_t locked_at;
};

struct rp_oscillators {
    struct rp_pll plls[2];
    uint32_t rosc_control, noise;
    uint32_t xosc_control, xosc_startup;
    uint64_t xosc_started_at, xosc_stable_at;
};

void rp_oscillators_reset(struct rp2040 *chip);
void rp_pll_reset(struct rp2040 *chip, enum rp_oscillator pll);
/* 0 for one that is off. */
uint32_t rp_oscillator_hz(const struct rp2040 *chip, enum rp_oscillator oscillator);
bool rp_oscillator_is_stable(const struct rp2040 *chip, enum rp_oscillator oscillator);

bool rp_rosc_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_rosc_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_xosc_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_xosc_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_pll_sys_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_pll_sys_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_pll_usb_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_pll_usb_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

#endif
