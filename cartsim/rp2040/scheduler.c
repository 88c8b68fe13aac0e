#include "cartsim/rp2040/scheduler.h"

#include "cartsim/rp2040/rp2040.h"

void rp_scheduler_init(struct rp_scheduler *scheduler, uint32_t hz)
{
    /* Cycle 0 is over before time begins, so that there is always a last turn. */
    *scheduler = (struct rp_scheduler){.now = RP_AGENTS - 1, .period_fs = RP_FS_PER_S / hz};
    rp_scheduler_cancel_all(scheduler);
}

void rp_scheduler_cancel_all(struct rp_scheduler *scheduler)
{
    for (unsigned agent = 0; agent < RP_AGENTS; agent++) {
        scheduler->turn[agent] = RP_NO_TURN;
    }
    for (unsigned event = 0; event < RP_EVENTS; event++) {
        scheduler->event_cycle[event] = RP_NO_CYCLE;
        scheduler->event_time[event] = RP2040_NEVER;
    }
}

void rp_scheduler_set_hz(struct rp_scheduler *scheduler, uint32_t hz)
{
    uint64_t cycle = scheduler->now / RP_AGENTS;
    scheduler->base_time = rp_time_of(scheduler, cycle);
    scheduler->base_cycle = cycle;
    scheduler->period_fs = RP_FS_PER_S / hz;

    scheduler->end = rp_turn(rp_max(rp_cycle_at(scheduler, scheduler->end_time), cycle + 1), 0);
    scheduler->horizon = rp_min(scheduler->horizon, scheduler->end);
    for (unsigned event = 0; event < RP_EVENTS; event++) {
        if (scheduler->event_time[event] != RP2040_NEVER) {
            rp_event_at_time(scheduler, event, scheduler->event_time[event]);
        }
    }
}

void rp_event_at_cycle(struct rp_scheduler *scheduler, enum rp_event event, uint64_t cycle)
{
    scheduler->event_time[event] = RP2040_NEVER;
    scheduler->event_cycle[event] = cycle;

    uint64_t first = RP_NO_CYCLE;
    for (unsigned other = 0; other < RP_EVENTS; other++) {
        first = rp_min(first, scheduler->event_cycle[other]);
    }
    rp_schedule(scheduler, RP_AGENT_EVENTS,
                rp_max(first, rp_next_cycle_of(scheduler, RP_AGENT_EVENTS)));
}

void rp_event_at_time(struct rp_scheduler *scheduler, enum rp_event event, uint64_t time)
{
    rp_event_at_cycle(scheduler, event, rp_cycle_at(scheduler, time));
    scheduler->event_time[event] = time;
}
