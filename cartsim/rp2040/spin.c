/* Skipping a core's idle loops, exactly.
 *
 * At a branch backwards the registers are noted. If the core comes back to the same place with the
 * same registers, has changed nothing on the way, and nothing that it read has changed, then every
 * further turn of the loop is the same, and the core is parked. Whoever is about to change a thing
 * that the loop reads, or to compete for a port that it uses, disturbs the core first. Whole turns
 * are then counted, and the last part of a turn is executed against the state as it still is. */
#include <string.h>

#include "cartsim/rp2040/chip.h"

enum {
    MOST_BRANCHES_IN_A_LOOP = 4
};

static void park(struct rp2040 *chip, struct rp_core *core)
{
    core->spin.period = core->cycle - core->spin.start_cycle;
    core->state = RP_CORE_PARKED;
    core->attention = true;
    rp_schedule(&chip->scheduler, core->agent, core->spin.steady_until);
}

void rp_spin_loop(struct rp2040 *chip, struct rp_core *core)
{
    struct rp_spin *spin = &core->spin;
    if (spin->clean) {
        if (core->registers.r[RP_PC] != spin->start.r[RP_PC]) {
            if (++spin->other_branches < MOST_BRANCHES_IN_A_LOOP) {
                return;
            }
        } else if (memcmp(&core->registers, &spin->start, sizeof spin->start) == 0 &&
                   core->cycle < spin->steady_until && core->cycle > chip->bus.last_claim_ahead &&
                   !core->attention) {
            park(chip, core);
            return;
        }
    }
    spin->start = core->registers;
    spin->start_cycle = core->cycle;
    spin->steady_until = RP_NO_CYCLE;
    spin->sources = 0;
    spin->other_branches = 0;
    spin->clean = chip->config.skip_idle;
}

static void catch_up(struct rp2040 *chip, struct rp_core *core)
{
    struct rp_scheduler *scheduler = &chip->scheduler;
    uint64_t now = scheduler->now;
    uint64_t horizon = scheduler->horizon;
    uint64_t steady_until = chip->bus.steady_until;

    if (core->cycle < rp_cycle(chip)) {
        core->cycle = rp_cycle(chip) - (rp_cycle(chip) - core->cycle) % core->spin.period;
    }
    core->state = RP_CORE_RUNNING;
    /* Between runs `now` is the DMA's turn, so it is a core's only when that core is to take it. */
    scheduler->horizon = now;
    rp_core_execute(chip, core);

    chip->bus.steady_until = steady_until;
    scheduler->now = now;
    scheduler->horizon = horizon;
    if (now % RP_AGENTS != core->agent) {
        rp_schedule(scheduler, core->agent, core->cycle);
    }
}

void rp_spin_disturb(struct rp2040 *chip, struct rp_core *core)
{
    core->spin.clean = false;
    if (core->state == RP_CORE_PARKED) {
        catch_up(chip, core);
    }
    if (core->spin.sources != 0) {
        core->spin.clean = false;
        core->spin.sources = 0;
    }
}
