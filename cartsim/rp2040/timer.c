#include "cartsim/rp2040/timer.h"

#include "cartsim/rp2040/chip.h"

enum {
    TIMEHW = 0x00,
    TIMELW = 0x04,
    TIMEHR = 0x08,
    TIMELR = 0x0C,
    ALARM0 = 0x10,
    ARMED = 0x20,
    TIMERAWH = 0x24,
    TIMERAWL = 0x28,
    DBGPAUSE = 0x2C,
    INTR = 0x34,
    INTE = 0x38,
    INTF = 0x3C,
    INTS = 0x40,
    ALARM_BITS = (1 << RP_ALARMS) - 1,
};

uint64_t rp_timer_ticks(const struct rp2040 *chip)
{
    const struct rp_timer *timer = &chip->timer;
    if (timer->tick_ps == 0) {
        return timer->base_tick;
    }
    return timer->base_tick + (rp_time(chip) - timer->base_time) / timer->tick_ps;
}

uint64_t rp_timer_time_of_tick(const struct rp2040 *chip, uint64_t tick)
{
    const struct rp_timer *timer = &chip->timer;
    if (timer->tick_ps == 0) {
        return RP2040_NEVER;
    }
    return timer->base_time + (rp_max(tick, timer->base_tick) - timer->base_tick) * timer->tick_ps;
}

static uint64_t count(const struct rp2040 *chip)
{
    return rp_timer_ticks(chip) - chip->timer.zero_tick;
}

static uint32_t interrupt_status(const struct rp_timer *timer)
{
    return (timer->raised & timer->enabled) | timer->forced;
}

/* An alarm compares for equality, so one that is set in the past waits for the count to wrap. */
static void aim(struct rp2040 *chip, unsigned alarm)
{
    struct rp_timer *timer = &chip->timer;
    timer->alarm_ticks[alarm] =
        rp_timer_ticks(chip) + (uint32_t)(timer->alarms[alarm] - count(chip));
}

void rp_timer_run(struct rp2040 *chip)
{
    struct rp_timer *timer = &chip->timer;
    uint64_t next = RP2040_NEVER;
    rp_touch(chip, RP_PORT_APB);
    for (unsigned i = 0; i < RP_ALARMS; i++) {
        if (rp_bit(timer->armed, i) && timer->alarm_ticks[i] <= rp_timer_ticks(chip)) {
            timer->armed ^= 1u << i;
            timer->raised |= 1u << i;
        } else if (rp_bit(timer->armed, i)) {
            next = rp_min(next, rp_timer_time_of_tick(chip, timer->alarm_ticks[i]));
        }
        rp_irq_set(chip, RP_IRQ_TIMER0 + i, rp_bit(interrupt_status(timer), i));
    }
    rp_event_at_time(&chip->scheduler, RP_EVENT_ALARM, next);
}

void rp_timer_tick_changed(struct rp2040 *chip)
{
    struct rp_timer *timer = &chip->timer;
    uint64_t cycles = rp_watchdog_tick_cycles(&timer->watchdog);
    uint32_t hz = chip->clocks.reference_hz;
    timer->base_tick = rp_timer_ticks(chip);
    timer->base_time = rp_time(chip);
    timer->tick_ps = hz == 0 ? 0 : cycles * (RP_FS_PER_S / RP_FS_PER_PS) / hz;
    rp_timer_run(chip);
    rp_watchdog_plan(chip);
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_systick_run(chip, &chip->cores[i]);
    }
}

void rp_timer_reset(struct rp2040 *chip)
{
    struct rp_timer *timer = &chip->timer;
    *timer = (struct rp_timer){
        .base_tick = timer->base_tick,
        .base_time = timer->base_time,
        .tick_ps = timer->tick_ps,
        .zero_tick = rp_timer_ticks(chip),
        .watchdog = timer->watchdog,
    };
    rp_timer_run(chip);
}

static uint32_t read_count(struct rp2040 *chip, uint32_t offset)
{
    struct rp_timer *timer = &chip->timer;
    uint64_t now = count(chip);
    uint64_t next_tick = rp_timer_time_of_tick(chip, now + timer->zero_tick + 1);
    if (offset == TIMELR && timer->latched_high != now >> 32) {
        timer->latched_high = (uint32_t)(now >> 32);
    } else {
        rp_steady_until(chip, rp_cycle_at(&chip->scheduler, next_tick));
    }
    return (uint32_t)(offset == TIMERAWH ? now >> 32 : now);
}

bool rp_timer_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_timer *timer = &chip->timer;
    switch (offset) {
    case TIMELR:
    case TIMERAWL:
    case TIMERAWH:
        *value = read_count(chip, offset);
        return true;
    case TIMEHR:
        *value = timer->latched_high;
        break;
    case ARMED:
        *value = timer->armed;
        break;
    case INTR:
        *value = timer->raised;
        break;
    case INTE:
        *value = timer->enabled;
        break;
    case INTF:
        *value = timer->forced;
        break;
    case INTS:
        *value = interrupt_status(timer);
        break;
    default:
        if (offset < ALARM0 || offset >= ARMED) {
            return false;
        }
        *value = timer->alarms[(offset - ALARM0) / 4];
        break;
    }
    rp_steady_until(chip, RP_NO_CYCLE);
    return true;
}

bool rp_timer_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_timer *timer = &chip->timer;
    if (offset >= ALARM0 && offset < ARMED) {
        unsigned alarm = (offset - ALARM0) / 4;
        timer->alarms[alarm] = rp_written(timer->alarms[alarm], write);
        timer->armed |= 1u << alarm;
        aim(chip, alarm);
    } else if (offset == TIMELW) {
        timer->written_low = write.operand;
    } else if (offset == TIMEHW) {
        timer->zero_tick =
            rp_timer_ticks(chip) - ((uint64_t)write.operand << 32 | timer->written_low);
        for (unsigned i = 0; i < RP_ALARMS; i++) {
            aim(chip, i);
        }
    } else if (offset == ARMED || offset == INTR) {
        *(offset == ARMED ? &timer->armed : &timer->raised) &= ~write.operand;
    } else if (offset == INTE || offset == INTF) {
        uint32_t *place = offset == INTE ? &timer->enabled : &timer->forced;
        *place = rp_written(*place, write) & ALARM_BITS;
    } else if (offset != DBGPAUSE) { /* no debugger is attached */
        return false;
    }
    rp_timer_run(chip);
    return true;
}
