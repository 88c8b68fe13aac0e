/* Who runs next. Time is counted in edges of clk_sys, and within one cycle the agents take their
 * turns in a fixed order:
 *
 *     turn = cycle * RP_AGENTS + agent
 *
 * An agent with nothing to do has no turn and costs nothing. A core runs on until the horizon, the
 * next turn of anyone else. No result depends on where such a burst ends. */
#ifndef CARTSIM_RP2040_SCHEDULER_H
#define CARTSIM_RP2040_SCHEDULER_H

#include "cartsim/rp2040/registers.h"

#define RP_NO_TURN   UINT64_MAX
#define RP_NO_CYCLE  (UINT64_MAX / RP_AGENTS)
#define RP_PS_PER_US UINT64_C(1000000)
#define RP_FS_PER_PS 1000
#define RP_FS_PER_S  UINT64_C(1000000000000000)

enum rp_agent {
    RP_AGENT_INPUTS,
    RP_AGENT_EVENTS,
    RP_AGENT_SSI,
    RP_AGENT_PIO0,
    RP_AGENT_PIO1,
    RP_AGENT_CORE0,
    RP_AGENT_CORE1,
    RP_AGENT_DMA,
    RP_AGENTS
};

/* Rare things share one agent. */
enum rp_event {
    RP_EVENT_BOOT,
    RP_EVENT_ALARM,
    RP_EVENT_WATCHDOG,
    RP_EVENT_SYSTICK0,
    RP_EVENT_SYSTICK1,
    RP_EVENT_STREAM,
    RP_EVENT_USB,
    RP_EVENTS
};

struct rp_scheduler {
    uint64_t now;     /* the turn being taken; between runs, the last of the last cycle */
    uint64_t horizon; /* no other agent has a turn before this one */
    uint64_t end;     /* the first turn that the present run leaves out */
    uint64_t turn[RP_AGENTS];

    uint64_t end_time;
    uint64_t base_cycle, base_time, period_fs; /* since clk_sys last changed */

    uint64_t event_cycle[RP_EVENTS];
    uint64_t event_time[RP_EVENTS]; /* RP2040_NEVER for one that was planned in cycles */
};

void rp_scheduler_init(struct rp_scheduler *scheduler, uint32_t hz);
void rp_scheduler_cancel_all(struct rp_scheduler *scheduler);
void rp_scheduler_set_hz(struct rp_scheduler *scheduler, uint32_t hz);
void rp_event_at_cycle(struct rp_scheduler *scheduler, enum rp_event event, uint64_t cycle);
void rp_event_at_time(struct rp_scheduler *scheduler, enum rp_event event, uint64_t time);

static inline uint64_t rp_turn(uint64_t cycle, unsigned agent)
{
    return cycle * RP_AGENTS + agent;
}

/* RP_NO_CYCLE takes the agent's turn away. */
static inline void rp_schedule(struct rp_scheduler *scheduler, unsigned agent, uint64_t cycle)
{
    scheduler->turn[agent] = rp_turn(cycle, agent);
    scheduler->horizon = rp_min(scheduler->horizon, scheduler->turn[agent]);
}

static inline uint64_t rp_scheduled_cycle(const struct rp_scheduler *scheduler, unsigned agent)
{
    return scheduler->turn[agent] / RP_AGENTS;
}

/* Brings the agent's turn forward, and never puts it off. */
static inline void rp_schedule_by(struct rp_scheduler *scheduler, unsigned agent, uint64_t cycle)
{
    rp_schedule(scheduler, agent, rp_min(cycle, rp_scheduled_cycle(scheduler, agent)));
}

/* The first cycle in which the agent's turn is still to come. */
static inline uint64_t rp_next_cycle_of(const struct rp_scheduler *scheduler, unsigned agent)
{
    return (scheduler->now + RP_AGENTS - agent) / RP_AGENTS;
}

static inline uint64_t rp_time_of(const struct rp_scheduler *scheduler, uint64_t cycle)
{
    return scheduler->base_time +
           (cycle - scheduler->base_cycle) * scheduler->period_fs / RP_FS_PER_PS;
}

/* The first cycle whose edge is not before `time`. Five hours at one clock rate is the limit. */
static inline uint64_t rp_cycle_at(const struct rp_scheduler *scheduler, uint64_t time)
{
    if (time <= scheduler->base_time) {
        return scheduler->base_cycle;
    }
    uint64_t span = time - scheduler->base_time;
    if (span > UINT64_MAX / RP_FS_PER_PS) {
        return RP_NO_CYCLE;
    }
    return scheduler->base_cycle + (span * RP_FS_PER_PS - 1) / scheduler->period_fs + 1;
}

#endif
