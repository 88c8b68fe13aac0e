/* The tick, and the two things that count it.
 *
 *     clk_ref -> divider (in the watchdog's block) --+-> 64-bit timer with four alarms
 *                                                    +-> watchdog, by two a tick (erratum E1)
 *
 * Not modelled: pausing, and a watchdog that resets less than the whole chip. */
#ifndef CARTSIM_RP2040_TIMER_H
#define CARTSIM_RP2040_TIMER_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_ALARMS = 4,
    RP_WATCHDOG_SCRATCH_WORDS = 8,
};

struct rp_watchdog {
    uint32_t control, load, reason, tick_control;
    uint64_t loaded_at; /* a tick */
    uint32_t scratch[RP_WATCHDOG_SCRATCH_WORDS];
};

struct rp_timer {
    uint64_t base_tick, base_time, tick_ps; /* tick_ps is 0 while there is no tick */
    uint64_t zero_tick;
    uint32_t latched_high, written_low;
    uint32_t alarms[RP_ALARMS], armed, raised, enabled, forced;
    uint64_t alarm_ticks[RP_ALARMS];
    struct rp_watchdog watchdog;
};

uint64_t rp_timer_ticks(const struct rp2040 *chip);
uint64_t rp_timer_time_of_tick(const struct rp2040 *chip, uint64_t tick);
void rp_timer_tick_changed(struct rp2040 *chip);
void rp_timer_reset(struct rp2040 *chip);
void rp_timer_run(struct rp2040 *chip);
bool rp_timer_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_timer_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

void rp_watchdog_reset(struct rp2040 *chip);
void rp_watchdog_plan(struct rp2040 *chip);
void rp_watchdog_bite(struct rp2040 *chip);
/* The cycles of clk_ref in a tick, or 0. */
uint32_t rp_watchdog_tick_cycles(const struct rp_watchdog *watchdog);
bool rp_watchdog_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_watchdog_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);

#endif
