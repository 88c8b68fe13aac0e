/* When each state machine runs, and how their effects are merged. Idle loops are skipped in the
 * same way as a core's: see spin.c. */
#include <inttypes.h>
#include <string.h>

#include "cartsim/rp2040/pio_instructions.h"

/* The cycle of the clock divider's pulse that comes `later` pulses after the first from `cycle`. */
RP_HOT uint64_t pulse(const struct rp_pio_machine *machine, uint64_t cycle, unsigned later)
{
    uint64_t divider = machine->settings.divider;
    if (divider == RP_PIO_DIVIDER_ONE) {
        return cycle + later;
    }
    uint64_t elapsed = cycle - rp_min(cycle, machine->divider_origin);
    uint64_t pulses = (elapsed * RP_PIO_DIVIDER_ONE + divider - 1) / divider + later;
    return machine->divider_origin + pulses * divider / RP_PIO_DIVIDER_ONE;
}

RP_HOT uint64_t next_turn(const struct rp_pio_machine *machine, uint64_t cycle)
{
    if (machine->is_forced) {
        return cycle;
    }
    return machine->enabled ? pulse(machine, cycle, 0) : RP_NO_CYCLE;
}

RP_HOT bool sets_side(const struct rp_pio_settings *settings, uint32_t op)
{
    return settings->side_count != 0 && (!settings->side_optional || rp_bit(op, 12));
}

RP_HOT void side_set(struct rp_pio_machine *machine, uint32_t op)
{
    const struct rp_pio_settings *settings = &machine->settings;
    if (!sets_side(settings, op)) {
        return;
    }
    struct rp_pin_write side =
        pio_pin_write(settings->side_base, settings->side_count, settings->side_directions,
                      op >> (8 + settings->delay_bits));
    machine->write.pins |= side.pins;
    machine->write.values = (machine->write.values & ~side.pins) | side.values;
}

/* Called when the program counter has gone backwards. */
RP_HOT void consider_parking(struct rp_pio_machine *machine)
{
    if (machine->loop.clean &&
        memcmp(&machine->state, &machine->loop.start, sizeof machine->state) == 0) {
        machine->loop.period = machine->due - machine->loop.start_cycle;
        machine->loop.start_cycle = machine->due;
        machine->loop.parked = true;
        machine->due = RP_NO_CYCLE;
        return;
    }
    machine->loop.start = machine->state;
    machine->loop.start_cycle = machine->due;
    machine->loop.written_pins = 0;
    machine->loop.clean = machine->settings.divider % RP_PIO_DIVIDER_ONE == 0;
    machine->watched_pins = 0;
}

static void trace(struct rp_pio_step step, uint32_t op, uint64_t cycle)
{
    const struct rp_pio_state *state = &step.machine->state;
    fprintf(step.chip->trace,
            "%14.3f ns pio%u.%u  %2u: %04" PRIx32 "  x %08" PRIx32 " y %08" PRIx32 " isr %08" PRIx32
            " osr %08" PRIx32 " pins %08" PRIx32 "\n",
            (double)rp_time_of(&step.chip->scheduler, cycle) / 1000, step.pio->index,
            step.machine->index, state->pc, op, state->x, state->y, state->isr, state->osr,
            step.pio->inputs);
}

static void stall(struct rp_pio_step step, uint32_t op, uint64_t cycle)
{
    struct rp_pio_machine *machine = step.machine;
    uint32_t level = machine->tx.level;
    pio_autopull(step);
    bool refilled = op >> 13 == PIO_OUT && level != machine->tx.level;
    machine->stalled = true;
    machine->loop.clean = false;
    machine->due =
        refilled || !step.chip->config.skip_idle ? next_turn(machine, cycle + 1) : RP_NO_CYCLE;
}

/* Whether the next instruction would only stall, on a pin or the TX FIFO, as things stand. */
RP_HOT bool is_about_to_stall(struct rp_pio_step step)
{
    enum {
        WAIT_BITS = 0xE040,
        WAIT_ON_PIN = 0x2000,
        PULL_BITS = 0xE0FF,
        BLOCKING_PULL = 0x80A0
    };
    const struct rp_pio_settings *settings = &step.machine->settings;
    uint32_t op = step.pio->program[step.machine->state.pc];
    if (settings->autopull || sets_side(settings, op)) {
        return false;
    }
    if ((op & WAIT_BITS) == WAIT_ON_PIN) {
        return pio_wait(step, op >> 5 & 7, op & 31) == PIO_STALLED;
    }
    return (op & PULL_BITS) == BLOCKING_PULL && step.machine->tx.level == 0;
}

/* One turn of one machine. Its pin writes are left in `write`. */
static void take_turn(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine)
{
    struct rp_pio_step step = {chip, pio, machine};
    uint64_t cycle = machine->due;
    bool inserted = machine->has_inserted;
    if (RP_RARELY(cycle < machine->delay_end) && !machine->is_forced) {
        pio_autopull(step);
        machine->due = pulse(machine, machine->delay_end, 0);
        return;
    }
    unsigned pc = machine->state.pc;
    uint32_t op = inserted ? machine->inserted : pio->program[pc];
    if (RP_RARELY(chip->trace) && !machine->stalled) {
        trace(step, op, cycle);
    }
    machine->has_inserted = false;
    enum rp_pio_outcome outcome = pio_execute(step, op);
    if (!machine->stalled) {
        side_set(machine, op);
    }
    if (outcome == PIO_STALLED) {
        machine->has_inserted = inserted;
        stall(step, op, cycle);
        return;
    }
    pio_autopull(step);
    machine->stalled = false;
    machine->loop.written_pins |= machine->write.pins;

    if (outcome == PIO_DONE && !inserted) {
        machine->state.pc = pc == machine->settings.wrap_top ? machine->settings.wrap_bottom
                                                             : (pc + 1) % RP_PIO_PROGRAM_SIZE;
    }
    if (RP_RARELY(machine->is_forced)) {
        /* It takes the place of a delay that was under way, and has none of its own. */
        machine->is_forced = machine->has_inserted;
        machine->delay_end = 0;
        machine->loop.clean = false;
        machine->due = next_turn(machine, cycle + 1);
        return;
    }
    unsigned delay = machine->has_inserted ? 0 : rp_field(op, 8, machine->settings.delay_bits);
    machine->due = machine->delay_end = pulse(machine, cycle + 1, delay);
    if (machine->has_inserted || !chip->config.skip_idle) {
        return;
    }
    if (is_about_to_stall(step)) {
        machine->will_stall = true;
        machine->loop.clean = false;
        machine->due = RP_NO_CYCLE;
    } else if (machine->state.pc <= pc &&
               ((pio->pins ^ machine->write.values) & machine->write.pins) == 0) {
        /* A turn that writes pins may yet prove to have had an effect, so it parks nothing. */
        consider_parking(machine);
    }
}

/* Gives back the turn that was left out, or does what it would have done. */
RP_HOT void settle_stall(struct rp_pio *pio, struct rp_pio_machine *machine, uint64_t cycle)
{
    machine->will_stall = false;
    if (cycle <= machine->delay_end) {
        machine->due = machine->delay_end;
        return;
    }
    machine->stalled = true;
    if (pio->program[machine->state.pc] >> 13 == PIO_PUSH_OR_PULL) {
        pio->debug |= RP_PIO_TX_STALL << machine->index;
    }
}

/* Brings a parked machine to where it is before its turn in `cycle`. */
static void unpark(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine,
                   uint64_t cycle)
{
    machine->loop.clean = false;
    if (!machine->loop.parked) {
        return;
    }
    machine->loop.parked = false;
    machine->due = machine->loop.start_cycle;
    if (machine->due < cycle) {
        machine->due = cycle - (cycle - machine->due) % machine->loop.period;
        machine->delay_end = machine->due;
    }
    while (machine->due < cycle) {
        take_turn(chip, pio, machine);
        machine->write = (struct rp_pin_write){0};
    }
    machine->loop.clean = false;
}

void rp_pio_disturb(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine)
{
    unsigned agent = RP_AGENT_PIO0 + pio->index;
    uint64_t cycle = rp_next_cycle_of(&chip->scheduler, agent);
    if (machine->loop.parked) {
        unpark(chip, pio, machine, cycle);
    } else if (machine->will_stall) {
        settle_stall(pio, machine, cycle);
    }
    machine->loop.clean = false;
    machine->watched_pins = 0;
    machine->waits_for_flag = false;
    if (machine->stalled || machine->settings.autopull) {
        machine->due = rp_min(machine->due, next_turn(machine, cycle));
    }
    rp_schedule_by(&chip->scheduler, agent, machine->due);
}

void rp_pio_disturb_watchers(struct rp2040 *chip, struct rp_pio *pio, uint32_t pins)
{
    uint32_t still_watched = 0;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        if (pio->machines[i].watched_pins & pins) {
            rp_pio_disturb(chip, pio, &pio->machines[i]);
        }
        still_watched |= pio->machines[i].watched_pins;
    }
    pio->watched_pins = still_watched;
}

void rp_pio_replan(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine)
{
    machine->due = next_turn(machine, rp_cycle(chip) + 1);
    rp_schedule_by(&chip->scheduler, RP_AGENT_PIO0 + pio->index, machine->due);
}

void rp_pio_set_flags(struct rp2040 *chip, struct rp_pio *pio, uint8_t flags)
{
    if (flags == pio->flags) {
        return;
    }
    rp_touch(chip, RP_PORT_FAST);
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        if (pio->machines[i].waits_for_flag) {
            rp_pio_disturb(chip, pio, &pio->machines[i]);
        }
    }
    pio->flags = flags;
    rp_pio_announce(chip, pio);
}

/* A loop that keeps writing the same levels is idle only while nobody else writes those pins. */
static void wake_rivals(struct rp2040 *chip, struct rp_pio *pio, unsigned writers, uint64_t cycle)
{
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        struct rp_pio_machine *machine = &pio->machines[i];
        if (machine->loop.written_pins == 0 || !machine->loop.clean) {
            continue;
        }
        uint64_t contested = pio->any_sticky ? UINT64_MAX : 0;
        for (unsigned other = 0; other < RP_PIO_MACHINES; other++) {
            contested |= other != i && rp_bit(writers, other) ? pio->machines[other].write.pins : 0;
        }
        if (machine->loop.written_pins & contested) {
            struct rp_pin_write write = machine->write;
            unpark(chip, pio, machine, cycle);
            machine->write = write;
            if (machine->due == cycle) {
                take_turn(chip, pio, machine);
                machine->loop.clean = false;
            }
        }
    }
}

static void write_pins(struct rp2040 *chip, struct rp_pio *pio, unsigned writers, uint64_t cycle)
{
    wake_rivals(chip, pio, writers, cycle);
    uint64_t before = pio->pins;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        struct rp_pio_machine *machine = &pio->machines[i];
        if (machine->settings.sticky) {
            pio->pins = (pio->pins & ~machine->last_out.pins) | machine->last_out.values;
        }
        if (machine->write.pins != 0) {
            machine->loop.clean &= ((before ^ machine->write.values) & machine->write.pins) == 0;
            pio->pins = (pio->pins & ~machine->write.pins) | machine->write.values;
            machine->write = (struct rp_pin_write){0};
        }
    }
    if (pio->pins != before) {
        rp_gpio_update_outputs(chip);
    }
}

void rp_pio_run(struct rp2040 *chip, struct rp_pio *pio)
{
    uint64_t cycle = rp_cycle(chip);
    unsigned writers = 0;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        if (pio->machines[i].due == cycle) {
            take_turn(chip, pio, &pio->machines[i]);
            writers |= (unsigned)(pio->machines[i].write.pins != 0) << i;
        }
    }
    if (writers != 0 || pio->any_sticky) {
        write_pins(chip, pio, writers, cycle);
    }
    if (pio->flags_to_set | pio->flags_to_clear) {
        uint8_t flags = (pio->flags & ~pio->flags_to_clear) | pio->flags_to_set;
        pio->flags_to_set = pio->flags_to_clear = 0;
        rp_pio_set_flags(chip, pio, flags);
    }
    uint64_t due = pio->any_sticky ? cycle + 1 : RP_NO_CYCLE;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        due = rp_min(due, pio->machines[i].due);
    }
    rp_schedule(&chip->scheduler, RP_AGENT_PIO0 + pio->index, due);
}
