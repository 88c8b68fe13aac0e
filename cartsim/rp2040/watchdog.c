#include "cartsim/rp2040/chip.h"

enum {
    CTRL = 0x00,
    LOAD = 0x04,
    REASON = 0x08,
    SCRATCH0 = 0x0C,
    TICK = 0x2C,
};

enum {
    CTRL_AT_RESET = 0x07000000,
    CTRL_BITS = 0x47000000,
    ENABLE = 30,
    TRIGGER = 31,
    COUNT_BITS = 0xFFFFFF,
    TIMED_OUT = 1,
    FORCED = 2,
    TICK_CYCLE_BITS = 0x1FF,
    TICK_ENABLE = 1 << 9,
    TICK_RUNNING = 1 << 10,
};

void rp_watchdog_reset(struct rp2040 *chip)
{
    chip->timer.watchdog =
        (struct rp_watchdog){.control = CTRL_AT_RESET, .tick_control = TICK_ENABLE};
}

uint32_t rp_watchdog_tick_cycles(const struct rp_watchdog *watchdog)
{
    return watchdog->tick_control & TICK_ENABLE ? watchdog->tick_control & TICK_CYCLE_BITS : 0;
}

static uint32_t count(const struct rp2040 *chip)
{
    const struct rp_watchdog *watchdog = &chip->timer.watchdog;
    uint64_t ticks =
        rp_bit(watchdog->control, ENABLE) ? rp_timer_ticks(chip) - watchdog->loaded_at : 0;
    return watchdog->load - (uint32_t)rp_min(2 * ticks, watchdog->load);
}

void rp_watchdog_plan(struct rp2040 *chip)
{
    const struct rp_watchdog *watchdog = &chip->timer.watchdog;
    uint64_t time = RP2040_NEVER;
    if (rp_bit(watchdog->control, TRIGGER)) {
        time = rp_time(chip);
    } else if (rp_bit(watchdog->control, ENABLE)) {
        time = rp_timer_time_of_tick(chip, watchdog->loaded_at + (watchdog->load + 1) / 2);
    }
    rp_event_at_time(&chip->scheduler, RP_EVENT_WATCHDOG, time);
}

void rp_watchdog_bite(struct rp2040 *chip)
{
    struct rp_watchdog *watchdog = &chip->timer.watchdog;
    watchdog->reason = rp_bit(watchdog->control, TRIGGER) ? FORCED : TIMED_OUT;
    watchdog->control = CTRL_AT_RESET;
}

bool rp_watchdog_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_watchdog *watchdog = &chip->timer.watchdog;
    if (offset == CTRL) {
        *value = watchdog->control | count(chip);
    } else if (offset == REASON) {
        *value = watchdog->reason;
    } else if (offset == TICK) {
        *value = watchdog->tick_control | (chip->timer.tick_ps != 0 ? TICK_RUNNING : 0);
    } else if (offset >= SCRATCH0 && offset < TICK) {
        *value = watchdog->scratch[(offset - SCRATCH0) / 4];
    } else {
        return false;
    }
    return true;
}

bool rp_watchdog_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_watchdog *watchdog = &chip->timer.watchdog;
    if (offset == CTRL || offset == LOAD) {
        watchdog->load = offset == LOAD ? write.operand & COUNT_BITS : count(chip);
        watchdog->loaded_at = rp_timer_ticks(chip);
        if (offset == CTRL) {
            watchdog->control = rp_written(watchdog->control, write) & (CTRL_BITS | 1u << TRIGGER);
        }
        rp_watchdog_plan(chip);
    } else if (offset == TICK) {
        watchdog->tick_control =
            rp_written(watchdog->tick_control, write) & (TICK_ENABLE | TICK_CYCLE_BITS);
        rp_timer_tick_changed(chip);
    } else if (offset >= SCRATCH0 && offset < TICK) {
        uint32_t *word = &watchdog->scratch[(offset - SCRATCH0) / 4];
        *word = rp_written(*word, write);
    } else {
        return false;
    }
    return true;
}
