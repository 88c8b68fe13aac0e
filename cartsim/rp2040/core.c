#include "cartsim/rp2040/core.h"

#include <inttypes.h>

#include "cartsim/rp2040/core_decode.h"

static void trace(struct rp2040 *chip, const struct rp_core *core)
{
    const uint32_t *r = core->registers.r;
    fprintf(chip->trace, "%14.3f ns core%u   %08" PRIx32 " ", (double)rp_time(chip) / 1000,
            core->index, r[RP_PC]);
    for (unsigned i = 0; i < 8; i++) {
        fprintf(chip->trace, " %08" PRIx32, r[i]);
    }
    fputc('\n', chip->trace);
}

/* Returns whether the next instruction is to be executed now. */
static bool attend(struct rp2040 *chip, struct rp_core *core)
{
    if (core->in_data_phase) {
        return true;
    }
    core->attention = false;
    if (core->pending != 0 && rp_nvic_take(chip, core)) {
        core->attention = true;
        return false;
    }
    if (chip->trace) {
        trace(chip, core);
        core->attention = true;
    }
    return true;
}

void rp_core_step(struct rp2040 *chip, struct rp_core *core)
{
    uint32_t pc = core->registers.r[RP_PC];
    chip->scheduler.now = rp_turn(core->cycle, core->agent);
    core->instruction_pc = pc;
    if (RP_RARELY(core->attention) && !attend(chip, core)) {
        return;
    }
    if ((pc & ~3u) == core->fetched_address || rp_core_fetch(chip, core, pc & ~3u)) {
        struct cursor at = enter(chip, core, RP_NO_CYCLE, false);
        if (execute_next(&at)) {
            put_back(&at);
        }
    }
}

/* Whoever is woken takes at least a cycle to reach the bus, and so cannot meet what was done alone.
 */
RP_HOT bool is_alone(const struct rp2040 *chip, const struct rp_core *core)
{
    const struct rp_core *other = &chip->cores[core->index ^ 1];
    return chip->config.skip_idle && other->state >= RP_CORE_OFF && other->cycle <= core->cycle &&
           rp_scheduled_cycle(&chip->scheduler, RP_AGENT_DMA) == RP_NO_CYCLE &&
           chip->bus.last_claim_ahead < core->cycle;
}

RP_HOT uint64_t first_cycle_from(const struct rp_core *core, uint64_t turn)
{
    return (turn + RP_AGENTS - 1 - core->agent) / RP_AGENTS;
}

/* Unless they interrupt or ask the DMA for something, the pins and the PIO cannot affect a core's
 * simple instructions, which may then run ahead of their turns. */
RP_HOT uint64_t end_of_sprint(const struct rp2040 *chip)
{
    const struct rp_scheduler *scheduler = &chip->scheduler;
    if ((chip->gpio.interrupts_in_use | chip->pio[0].interrupts_in_use |
         chip->pio[1].interrupts_in_use | chip->dma.starved) != 0) {
        return scheduler->horizon;
    }
    return rp_min(scheduler->end,
                  rp_min(scheduler->turn[RP_AGENT_EVENTS], scheduler->turn[RP_AGENT_SSI]));
}

/* Simple instructions from SRAM. Returns false if the next is due, and is not in SRAM. */
RP_HOT bool sprint(struct rp2040 *chip, struct rp_core *core)
{
    struct cursor at = enter(chip, core, first_cycle_from(core, chip->scheduler.horizon), true);
    uint64_t end = first_cycle_from(core, end_of_sprint(chip));
    core->spin.sources |= RP_SRAM_PORTS;
    do {
        if ((at.pc & ~3u) != at.fetched_address) {
            const uint8_t *bytes = plain_sram(&at, at.pc & ~3u, 4);
            if (RP_RARELY(!bytes)) {
                put_back(&at);
                return at.cycle >= at.horizon;
            }
            at.fetched_address = at.pc & ~3u;
            at.fetched_word = rp_get_bytes(bytes, 4);
        }
        if (!execute_next(&at)) {
            return true;
        }
    } while (at.cycle < end);
    put_back(&at);
    return true;
}

void rp_core_run(struct rp2040 *chip, struct rp_core *core)
{
    chip->scheduler.horizon = rp_min(chip->scheduler.horizon, chip->scheduler.end);
    if (core->state == RP_CORE_PARKED) {
        rp_spin_resume(chip, core);
    } else {
        core->cycle = rp_cycle(chip);
    }
    while (core->state == RP_CORE_RUNNING &&
           rp_turn(core->cycle, core->agent) < chip->scheduler.horizon) {
        if (core->attention || !is_alone(chip, core) || !sprint(chip, core)) {
            rp_core_step(chip, core);
        }
    }
    if (core->state == RP_CORE_RUNNING) {
        rp_schedule(&chip->scheduler, core->agent, core->cycle);
    }
}
