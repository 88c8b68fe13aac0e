/* A core's reset, and its special registers. */
#include "cartsim/rp2040/chip.h"

enum {
    FLAG_N = 31,
    FLAG_Z = 30,
    FLAG_C = 29,
    FLAG_V = 28,
};

enum special_register {
    WITH_IPSR = 1,
    WITHOUT_APSR = 4,
    MSP = 8,
    PSP = 9,
    PRIMASK = 16,
    CONTROL = 20,
};

enum {
    CONTROL_UNPRIVILEGED = 1,
    CONTROL_PROCESS_STACK = 2,
};

void rp_core_reset(struct rp2040 *chip, unsigned index)
{
    struct rp_core *core = &chip->cores[index];
    *core = (struct rp_core){
        .index = index,
        .agent = RP_AGENT_CORE0 + index,
        .state = RP_CORE_OFF,
        .attention = true,
        .irq_lines = core->irq_lines,
    };
    rp_schedule(&chip->scheduler, core->agent, RP_NO_CYCLE);
    rp_event_at_cycle(&chip->scheduler, RP_EVENT_SYSTICK0 + index, RP_NO_CYCLE);
}

void rp_core_start(struct rp2040 *chip, struct rp_core *core, uint32_t pc, uint32_t sp)
{
    core->state = RP_CORE_RUNNING;
    core->woke_at = rp_cycle(chip);
    core->registers.r[RP_SP] = sp;
    rp_core_jump(core, pc);
    rp_nvic_sample_lines(chip, core);
    rp_schedule(&chip->scheduler, core->agent, rp_next_cycle_of(&chip->scheduler, core->agent));
}

uint32_t rp_core_flags(const struct rp_core *core)
{
    const struct rp_core_registers *cpu = &core->registers;
    return (cpu->negative >> 31) << FLAG_N | (uint32_t)(cpu->nonzero == 0) << FLAG_Z |
           cpu->carry << FLAG_C | cpu->overflow << FLAG_V;
}

void rp_core_set_flags(struct rp_core *core, uint32_t psr)
{
    core->registers.negative = psr;
    core->registers.nonzero = !rp_bit(psr, FLAG_Z);
    core->registers.carry = rp_bit(psr, FLAG_C);
    core->registers.overflow = rp_bit(psr, FLAG_V);
}

void rp_core_select_stack(struct rp_core *core, bool process)
{
    if (process != core->uses_process_stack) {
        uint32_t sp = core->registers.r[RP_SP];
        core->registers.r[RP_SP] = core->other_sp;
        core->other_sp = sp;
        core->uses_process_stack = process;
    }
}

static uint32_t *stack_pointer(struct rp_core *core, unsigned number)
{
    return (number == PSP) == core->uses_process_stack ? &core->registers.r[RP_SP]
                                                       : &core->other_sp;
}

uint32_t rp_core_read_special(struct rp_core *core, unsigned number)
{
    if (number < MSP) {
        return (number & WITH_IPSR ? core->exception : 0) |
               (number & WITHOUT_APSR ? 0 : rp_core_flags(core));
    }
    if (number == MSP || number == PSP) {
        return *stack_pointer(core, number);
    }
    if (number == CONTROL) {
        return core->uses_process_stack ? CONTROL_PROCESS_STACK : 0;
    }
    return number == PRIMASK && core->primask;
}

void rp_core_write_special(struct rp2040 *chip, struct rp_core *core, unsigned number,
                           uint32_t value)
{
    rp_spin_spoil(core);
    if (number < WITHOUT_APSR) {
        rp_core_set_flags(core, value);
    } else if (number == MSP || number == PSP) {
        *stack_pointer(core, number) = value & ~3u;
    } else if (number == PRIMASK) {
        core->primask = value & 1;
        core->attention = true;
    } else if (number == CONTROL && (value & CONTROL_UNPRIVILEGED)) {
        rp_fault(chip, "unprivileged mode is not modelled");
    } else if (number == CONTROL && core->exception == 0) {
        rp_core_select_stack(core, value & CONTROL_PROCESS_STACK);
    }
}
