/* Skipping a core's idle loops, exactly.
 *
 * At a branch backwards the registers are noted. If the core comes back to the same place with the
 * same registers, has changed nothing on the way, and nothing that it read has changed, then every
 * further turn of the loop is the same, and the core is parked. Whoever is about to change a thing
 * that the loop reads, or to compete for a port that it uses, disturbs the core first. Whole turns
 * are then counted, and the last part of a turn is executed against the state as it still is.
 *
 * A loop that only tests pins is worth more care, since most changes of the pins do not concern it.
 * spin_pins.c finds those that do, and a change of one wakes the core at its next read. */
#include "cartsim/rp2040/chip.h"

enum {
    MOST_BRANCHES_IN_A_LOOP = 4,
};

static bool park(struct rp2040 *chip, struct rp_core *core, uint64_t start_cycle)
{
    core->spin.period = core->cycle - start_cycle;
    core->state = RP_CORE_PARKED;
    rp_schedule(&chip->scheduler, core->agent, core->spin.steady_until);
    return true;
}

/* Two loops on one port would get in each other's way sooner or later. */
static bool other_is_parked_on(const struct rp2040 *chip, const struct rp_core *core,
                               uint32_t sources)
{
    const struct rp_core *other = &chip->cores[core->index ^ 1];
    return other->state == RP_CORE_PARKED &&
           (other->spin.sources & sources & rp_low_bits(RP_PORTS)) != 0;
}

static bool are_equal(const struct rp_core_registers *a, const struct rp_core_registers *b)
{
    uint32_t difference = (a->negative ^ b->negative) | (a->nonzero ^ b->nonzero) |
                          (a->carry ^ b->carry) | (a->overflow ^ b->overflow);
    for (size_t i = 0; i < RP_COUNT(a->r); i++) {
        difference |= a->r[i] ^ b->r[i];
    }
    return difference == 0;
}

/* The registers that such a loop writes go stale while it is parked. It never reads them, but an
 * exception would save them. */
static bool can_be_interrupted(const struct rp2040 *chip, const struct rp_core *core)
{
    return chip->system.nmi_mask[core->index] != 0 ||
           (!core->primask && (core->irq_enabled != 0 || rp_systick_interrupts(&core->systick)));
}

static bool waits_for_pins(const struct rp2040 *chip, struct rp_core *core)
{
    struct rp_spin *spin = &core->spin;
    if (core->registers.r[RP_PC] != spin->pins_pc || can_be_interrupted(chip, core)) {
        return false;
    }
    uint32_t ports = 0;
    uint32_t deciding = rp_spin_deciding_pins(chip, core, &ports);
    if (deciding == 0 || ((spin->pins ^ chip->gpio.sio_inputs) & deciding) != 0 ||
        other_is_parked_on(chip, core, ports)) {
        return false;
    }
    spin->deciding_pins = deciding;
    spin->sources = ports | 1u << RP_SOURCE_GPIO;
    spin->steady_until = RP_NO_CYCLE;
    return true;
}

bool rp_spin_loop(struct rp2040 *chip, struct rp_core *core, bool is_alone)
{
    struct rp_spin *spin = &core->spin;
    bool may_park =
        chip->config.skip_idle && core->cycle > chip->bus.last_claim_ahead && !core->attention;
    if (may_park && waits_for_pins(chip, core)) {
        return park(chip, core, spin->pins_cycle);
    }
    if (spin->clean) {
        if (core->registers.r[RP_PC] != spin->start.r[RP_PC]) {
            if (++spin->other_branches < MOST_BRANCHES_IN_A_LOOP) {
                return false;
            }
        } else if (may_park && core->cycle < spin->steady_until &&
                   are_equal(&core->registers, &spin->start) &&
                   !other_is_parked_on(chip, core, spin->sources)) {
            return park(chip, core, spin->start_cycle);
        }
    }
    spin->start = core->registers;
    spin->start_cycle = core->cycle;
    spin->steady_until = RP_NO_CYCLE;
    spin->sources = is_alone ? RP_SRAM_PORTS : 0;
    spin->other_branches = 0;
    spin->clean = true;
    return false;
}

/* How far the loop has got into its present turn. */
static uint32_t phase(const struct rp_core *core, uint64_t cycle)
{
    return (uint32_t)((cycle - core->cycle) % core->spin.period);
}

static void catch_up(struct rp2040 *chip, struct rp_core *core)
{
    struct rp_scheduler *scheduler = &chip->scheduler;
    uint64_t now = scheduler->now;
    uint64_t horizon = scheduler->horizon;
    uint64_t steady_until = chip->bus.steady_until;
    bool skip_idle = chip->config.skip_idle;
    uint32_t inputs = chip->gpio.sio_inputs;

    if (core->cycle < rp_cycle(chip)) {
        core->cycle = rp_cycle(chip) - phase(core, rp_cycle(chip));
    }
    if (core->spin.deciding_pins != 0) {
        chip->gpio.sio_inputs = core->spin.pins;
        core->spin.deciding_pins = 0;
    }
    core->state = RP_CORE_RUNNING;
    /* Between runs `now` is the DMA's turn, so it is a core's only when that core is to take it. */
    scheduler->horizon = now;
    chip->config.skip_idle = false;
    while (rp_turn(core->cycle, core->agent) < now && chip->fault[0] == '\0') {
        rp_core_step(chip, core);
    }
    chip->config.skip_idle = skip_idle;

    chip->gpio.sio_inputs = inputs;
    chip->bus.steady_until = steady_until;
    scheduler->now = now;
    scheduler->horizon = horizon;
    if (now % RP_AGENTS != core->agent) {
        rp_schedule(scheduler, core->agent, core->cycle);
    }
}

void rp_spin_disturb(struct rp2040 *chip, struct rp_core *core)
{
    if (core->state == RP_CORE_PARKED) {
        catch_up(chip, core);
    }
    core->spin.clean = false;
    core->spin.sources = 0;
}

void rp_spin_pins_change(struct rp2040 *chip, struct rp_core *core)
{
    if (core->spin.deciding_pins == 0) {
        rp_spin_disturb(chip, core);
        return;
    }
    uint64_t cycle = rp_max(core->cycle, rp_next_cycle_of(&chip->scheduler, core->agent));
    uint32_t late = phase(core, cycle);
    rp_schedule(&chip->scheduler, core->agent,
                late == 0 ? cycle : cycle + core->spin.period - late);
}

void rp_spin_resume(struct rp2040 *chip, struct rp_core *core)
{
    if (core->spin.deciding_pins != 0) {
        core->spin.deciding_pins = 0;
        core->cycle = rp_cycle(chip);
        core->state = RP_CORE_RUNNING;
    }
    rp_spin_disturb(chip, core);
}
