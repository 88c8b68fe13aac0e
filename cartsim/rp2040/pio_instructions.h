/* The nine PIO instructions. For pio_machine.c only.
 *
 *     15 14 13 | 12 .. 8           | 7 6 5          | 4 .. 0
 *     kind     | side-set, delay   | place or flags | count, index or data
 */
#ifndef CARTSIM_RP2040_PIO_INSTRUCTIONS_H
#define CARTSIM_RP2040_PIO_INSTRUCTIONS_H

#include "cartsim/rp2040/chip.h"

enum rp_pio_kind {
    PIO_JMP,
    PIO_WAIT,
    PIO_IN,
    PIO_OUT,
    PIO_PUSH_OR_PULL,
    PIO_MOV,
    PIO_IRQ,
    PIO_SET,
};

/* Sources and destinations. Three numbers mean different things to different instructions. */
enum rp_pio_place {
    PIO_PINS,
    PIO_X,
    PIO_Y,
    PIO_NULL,
    PIO_PINDIRS,
    PIO_PC,
    PIO_ISR,
    PIO_OSR,
    PIO_MOV_TO_EXEC = PIO_PINDIRS,
    PIO_STATUS = PIO_PC,
    PIO_OUT_TO_EXEC = PIO_OSR,
};

enum rp_pio_outcome {
    PIO_DONE,
    PIO_JUMPED,
    PIO_STALLED,
};

/* What an instruction works on. */
struct rp_pio_step {
    struct rp2040 *chip;
    struct rp_pio *pio;
    struct rp_pio_machine *machine;
};

RP_HOT uint32_t pio_read_pins(struct rp_pio_step step, unsigned base, unsigned count)
{
    uint32_t pins = rp_rotate_right(rp_low_bits(count), -base);
    step.machine->watched_pins |= pins;
    step.pio->watched_pins |= pins;
    return rp_rotate_right(step.pio->inputs & pins, base);
}

RP_HOT struct rp_pin_write pio_pin_write(unsigned base, unsigned count, bool directions,
                                         uint32_t values)
{
    uint32_t pins = rp_rotate_right(rp_low_bits(count), -base);
    unsigned half = directions ? RP_PIO_DIRECTIONS : 0;
    return (struct rp_pin_write){(uint64_t)pins << half,
                                 (uint64_t)(rp_rotate_right(values, -base) & pins) << half};
}

RP_HOT void pio_drive(struct rp_pio_machine *machine, struct rp_pin_write write)
{
    machine->write = write;
    if (machine->settings.sticky) {
        machine->last_out = write;
        machine->loop.clean = false;
    }
}

RP_HOT void pio_drive_out(struct rp_pio_machine *machine, bool directions, uint32_t values)
{
    const struct rp_pio_settings *settings = &machine->settings;
    bool enabled = !settings->inline_enable || rp_bit(values, settings->out_enable_bit);
    pio_drive(machine, pio_pin_write(settings->out_base, enabled ? settings->out_count : 0,
                                     directions, values));
}

RP_HOT void pio_take_word(struct rp_pio_step step)
{
    rp_touch(step.chip, RP_PORT_FAST);
    step.machine->state.osr = rp_fifo_pop(&step.machine->tx);
    step.machine->state.osr_count = 0;
    step.machine->loop.clean = false;
    rp_pio_announce_fifos(step.chip, step.pio, step.machine);
}

RP_HOT void pio_give_word(struct rp_pio_step step)
{
    rp_touch(step.chip, RP_PORT_FAST);
    rp_fifo_push(&step.machine->rx, step.machine->state.isr);
    step.machine->state.isr = 0;
    step.machine->state.isr_count = 0;
    step.machine->loop.clean = false;
    rp_pio_announce_fifos(step.chip, step.pio, step.machine);
}

RP_HOT bool pio_osr_is_empty(const struct rp_pio_machine *machine)
{
    return machine->state.osr_count >= machine->settings.pull_threshold;
}

RP_HOT void pio_autopull(struct rp_pio_step step)
{
    if (step.machine->settings.autopull && pio_osr_is_empty(step.machine) &&
        step.machine->tx.level != 0) {
        pio_take_word(step);
    }
}

RP_HOT enum rp_pio_outcome pio_stall_on_fifo(struct rp_pio_step step, uint32_t debug_flag)
{
    step.pio->debug |= debug_flag << step.machine->index;
    return PIO_STALLED;
}

RP_HOT uint32_t pio_source(struct rp_pio_step step, unsigned place, unsigned pin_count)
{
    const struct rp_pio_machine *machine = step.machine;
    switch (place) {
    case PIO_PINS:
        return pio_read_pins(step, machine->settings.in_base, pin_count);
    case PIO_X:
        return machine->state.x;
    case PIO_Y:
        return machine->state.y;
    case PIO_STATUS: {
        const struct rp_fifo *fifo = machine->settings.status_of_rx ? &machine->rx : &machine->tx;
        return fifo->level < machine->settings.status_level ? ~0u : 0;
    }
    case PIO_ISR:
        return machine->state.isr;
    case PIO_OSR:
        return machine->state.osr;
    default:
        return 0;
    }
}

RP_HOT void pio_insert(struct rp_pio_machine *machine, uint32_t instruction)
{
    machine->inserted = (uint16_t)instruction;
    machine->has_inserted = true;
    machine->loop.clean = false;
}

/* The destinations that OUT and MOV have in common. */
RP_HOT enum rp_pio_outcome pio_put(struct rp_pio_machine *machine, unsigned place, uint32_t value,
                                   unsigned isr_count)
{
    if (place == PIO_PINS) {
        pio_drive_out(machine, false, value);
    } else if (place == PIO_X) {
        machine->state.x = value;
    } else if (place == PIO_Y) {
        machine->state.y = value;
    } else if (place == PIO_ISR) {
        machine->state.isr = value;
        machine->state.isr_count = isr_count;
    } else if (place == PIO_PC) {
        machine->state.pc = value % RP_PIO_PROGRAM_SIZE;
        return PIO_JUMPED;
    }
    return PIO_DONE;
}

RP_HOT enum rp_pio_outcome pio_jmp(struct rp_pio_step step, unsigned condition, unsigned target)
{
    enum {
        ALWAYS,
        X_ZERO,
        X_DECREMENT,
        Y_ZERO,
        Y_DECREMENT,
        X_NOT_Y,
        PIN,
        OSR_NOT_EMPTY
    };
    struct rp_pio_state *state = &step.machine->state;
    bool taken = true;
    switch (condition) {
    case X_ZERO:
        taken = state->x == 0;
        break;
    case X_DECREMENT:
        taken = state->x-- != 0;
        break;
    case Y_ZERO:
        taken = state->y == 0;
        break;
    case Y_DECREMENT:
        taken = state->y-- != 0;
        break;
    case X_NOT_Y:
        taken = state->x != state->y;
        break;
    case PIN:
        taken = pio_read_pins(step, step.machine->settings.jump_pin, 1);
        break;
    case OSR_NOT_EMPTY:
        taken = !pio_osr_is_empty(step.machine);
        break;
    default:
        break;
    }
    return taken ? pio_put(step.machine, PIO_PC, target, 0) : PIO_DONE;
}

RP_HOT uint8_t pio_flag(const struct rp_pio_machine *machine, unsigned index)
{
    bool relative = rp_bit(index, 4);
    return 1u << (relative ? (index & 4) | ((index + machine->index) & 3) : index & 7);
}

RP_HOT enum rp_pio_outcome pio_wait(struct rp_pio_step step, unsigned how, unsigned index)
{
    enum {
        GPIO,
        PIN,
        FLAG
    };
    bool polarity = rp_bit(how, 2);
    if ((how & 3) < FLAG) {
        unsigned pin = index + ((how & 3) == PIN ? step.machine->settings.in_base : 0);
        return pio_read_pins(step, pin, 1) == polarity ? PIO_DONE : PIO_STALLED;
    }
    uint8_t flag = pio_flag(step.machine, index);
    step.machine->waits_for_flag = true;
    if (((step.pio->flags & flag) != 0) != polarity) {
        return PIO_STALLED;
    }
    if (polarity) {
        step.pio->flags_to_clear |= flag;
        step.machine->loop.clean = false;
    }
    return PIO_DONE;
}

RP_HOT enum rp_pio_outcome pio_in(struct rp_pio_step step, unsigned place, unsigned count)
{
    const struct rp_pio_settings *settings = &step.machine->settings;
    struct rp_pio_state *state = &step.machine->state;
    unsigned total = rp_min(state->isr_count + count, 32);
    bool pushes = settings->autopush && total >= settings->push_threshold;
    if (pushes && step.machine->rx.level >= settings->rx_depth) {
        return pio_stall_on_fifo(step, RP_PIO_RX_STALL);
    }
    uint64_t bits = pio_source(step, place, count) & rp_low_bits(count);
    state->isr = (uint32_t)(settings->in_right ? (bits << 32 | state->isr) >> count
                                               : (uint64_t)state->isr << count | bits);
    state->isr_count = total;
    if (pushes) {
        pio_give_word(step);
    }
    return PIO_DONE;
}

RP_HOT enum rp_pio_outcome pio_out(struct rp_pio_step step, unsigned place, unsigned count)
{
    struct rp_pio_machine *machine = step.machine;
    if (machine->settings.autopull && pio_osr_is_empty(machine)) {
        /* The OSR cannot be filled and shifted in one cycle. */
        return machine->tx.level != 0 ? PIO_STALLED : pio_stall_on_fifo(step, RP_PIO_TX_STALL);
    }
    uint64_t osr = machine->state.osr;
    bool right = machine->settings.out_right;
    uint32_t value = right ? osr & rp_low_bits(count) : osr << count >> 32;
    machine->state.osr = (uint32_t)(right ? osr >> count : osr << count);
    machine->state.osr_count = rp_min(machine->state.osr_count + count, 32);
    if (place == PIO_PINDIRS) {
        pio_drive_out(machine, true, value);
    } else if (place == PIO_OUT_TO_EXEC) {
        pio_insert(machine, value);
    }
    return pio_put(machine, place, value, count);
}

RP_HOT enum rp_pio_outcome pio_push(struct rp_pio_step step, bool if_full, bool blocks)
{
    struct rp_pio_machine *machine = step.machine;
    if (if_full && machine->state.isr_count < machine->settings.push_threshold) {
        return PIO_DONE;
    }
    if (machine->rx.level < machine->settings.rx_depth) {
        pio_give_word(step);
        return PIO_DONE;
    }
    pio_stall_on_fifo(step, RP_PIO_RX_STALL);
    return blocks ? PIO_STALLED : pio_put(machine, PIO_ISR, 0, 0);
}

RP_HOT enum rp_pio_outcome pio_pull(struct rp_pio_step step, bool if_empty, bool blocks)
{
    struct rp_pio_machine *machine = step.machine;
    if ((if_empty || machine->settings.autopull) && !pio_osr_is_empty(machine)) {
        return PIO_DONE;
    }
    if (machine->tx.level != 0) {
        pio_take_word(step);
    } else if (blocks) {
        return pio_stall_on_fifo(step, RP_PIO_TX_STALL);
    } else {
        machine->state.osr = machine->state.x;
        machine->state.osr_count = 0;
    }
    return PIO_DONE;
}

RP_HOT enum rp_pio_outcome pio_mov(struct rp_pio_step step, unsigned place, unsigned how)
{
    enum {
        INVERT = 1,
        REVERSE = 2
    };
    uint32_t value = pio_source(step, how & 7, 32);
    value = how >> 3 == INVERT ? ~value : how >> 3 == REVERSE ? rp_reverse_bits(value) : value;
    if (place == PIO_OSR) {
        step.machine->state.osr = value;
        step.machine->state.osr_count = 0;
    } else if (place == PIO_MOV_TO_EXEC) {
        pio_insert(step.machine, value);
    }
    return pio_put(step.machine, place, value, 0);
}

RP_HOT enum rp_pio_outcome pio_irq(struct rp_pio_step step, bool clears, bool waits, unsigned index)
{
    struct rp_pio_machine *machine = step.machine;
    uint8_t flag = pio_flag(machine, index);
    machine->loop.clean = false;
    if (clears) {
        step.pio->flags_to_clear |= flag;
        return PIO_DONE;
    }
    if (machine->raised_flag) {
        machine->raised_flag = step.pio->flags & flag;
    } else {
        step.pio->flags_to_set |= flag;
        machine->raised_flag = waits;
    }
    machine->waits_for_flag = machine->raised_flag;
    return machine->raised_flag ? PIO_STALLED : PIO_DONE;
}

RP_HOT enum rp_pio_outcome pio_set(struct rp_pio_machine *machine, unsigned place, unsigned data)
{
    if (place == PIO_PINS || place == PIO_PINDIRS) {
        pio_drive(machine, pio_pin_write(machine->settings.set_base, machine->settings.set_count,
                                         place == PIO_PINDIRS, data));
    } else if (place == PIO_X || place == PIO_Y) {
        pio_put(machine, place, data, 0);
    }
    return PIO_DONE;
}

RP_HOT enum rp_pio_outcome pio_execute(struct rp_pio_step step, uint32_t op)
{
    unsigned place = op >> 5 & 7;
    unsigned data = op & 31;
    unsigned count = ((data - 1) & 31) + 1;
    switch (op >> 13 & 7) {
    case PIO_JMP:
        return pio_jmp(step, place, data);
    case PIO_WAIT:
        return pio_wait(step, place, data);
    case PIO_IN:
        return pio_in(step, place, count);
    case PIO_OUT:
        return pio_out(step, place, count);
    case PIO_PUSH_OR_PULL:
        return rp_bit(op, 7) ? pio_pull(step, rp_bit(op, 6), rp_bit(op, 5))
                             : pio_push(step, rp_bit(op, 6), rp_bit(op, 5));
    case PIO_MOV:
        return pio_mov(step, place, data);
    case PIO_IRQ:
        return pio_irq(step, rp_bit(op, 6), rp_bit(op, 5), data);
    default:
        return pio_set(step.machine, place, data);
    }
}

#endif
