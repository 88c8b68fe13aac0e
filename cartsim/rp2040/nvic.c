/* Exceptions, and the sleep that they and events end. */
#include "cartsim/rp2040/chip.h"

#define RETURN_TO_HANDLER       0xFFFFFFF1u
#define RETURN_TO_MAIN_STACK    0xFFFFFFF9u
#define RETURN_TO_PROCESS_STACK 0xFFFFFFFDu

enum {
    ENTRY_CYCLES = 15, /* ARM's figure, with no wait states */
    PRIORITY_OF_NMI = -2,
    PRIORITY_OF_THREAD = 256,
    PSR_EXCEPTION_BITS = 0x3F,
    PSR_REALIGNED = 1 << 9,
    PSR_THUMB = 1 << 24,
};

/* The stack frame is these, and then the PSR. */
static const uint8_t stacked[] = {0, 1, 2, 3, RP_IP, RP_LR, RP_PC};

enum {
    FRAME_WORDS = RP_COUNT(stacked) + 1
};

static uint64_t bit_of(unsigned exception)
{
    return UINT64_C(1) << exception;
}

static int priority_of(const struct rp_core *core, unsigned exception)
{
    if (exception == 0) {
        return PRIORITY_OF_THREAD;
    }
    return exception == RP_EXCEPTION_NMI ? PRIORITY_OF_NMI : core->priority[exception];
}

static unsigned most_urgent_of(const struct rp_core *core, uint64_t exceptions)
{
    unsigned best = 0;
    for (; exceptions != 0; exceptions &= exceptions - 1) {
        unsigned exception = __builtin_ctzll(exceptions);
        if (priority_of(core, exception) < priority_of(core, best)) {
            best = exception;
        }
    }
    return best;
}

unsigned rp_nvic_most_urgent(const struct rp_core *core)
{
    uint64_t enabled = (uint64_t)core->irq_enabled << RP_EXCEPTION_IRQ0;
    return most_urgent_of(core, core->pending & (enabled | rp_low_bits(RP_EXCEPTION_IRQ0)));
}

static bool preempts(const struct rp_core *core, unsigned exception, bool masked)
{
    int priority = priority_of(core, exception);
    return priority < priority_of(core, most_urgent_of(core, core->active)) &&
           (!masked || priority < 0);
}

static void wake(struct rp2040 *chip, struct rp_core *core)
{
    if (core->state > RP_CORE_OFF) {
        core->woke_at = rp_cycle(chip);
    }
    core->state = RP_CORE_RUNNING;
    rp_schedule(&chip->scheduler, core->agent,
                rp_max(core->cycle, rp_cycle(chip) + 1 + chip->assumed.wake_cycles));
}

static void fall_asleep(struct rp_core *core, enum rp_core_state state)
{
    core->busy_cycles += core->cycle - core->woke_at;
    core->state = state;
    core->attention = true;
}

static void signal_event(struct rp2040 *chip, struct rp_core *core)
{
    if (core->state == RP_CORE_WAITS_FOR_EVENT) {
        wake(chip, core);
    } else {
        core->event = true;
    }
}

void rp_nvic_send_event(struct rp2040 *chip)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        signal_event(chip, &chip->cores[i]);
    }
}

void rp_nvic_wait_for_event(struct rp_core *core)
{
    rp_spin_spoil(core);
    if (core->event) {
        core->event = false;
    } else if (!preempts(core, rp_nvic_most_urgent(core), core->primask)) {
        fall_asleep(core, RP_CORE_WAITS_FOR_EVENT);
    }
}

void rp_nvic_wait_for_interrupt(struct rp_core *core)
{
    rp_spin_spoil(core);
    if (!preempts(core, rp_nvic_most_urgent(core), false)) {
        fall_asleep(core, RP_CORE_WAITS_FOR_INTERRUPT);
    }
}

void rp_nvic_pend(struct rp2040 *chip, struct rp_core *core, uint64_t exceptions)
{
    if ((exceptions & ~core->pending) == 0 || core->state == RP_CORE_OFF) {
        return;
    }
    rp_spin_disturb(chip, core);
    core->pending |= exceptions;
    core->attention = true;
    if (core->scr & RP_SCR_EVENT_ON_PEND) {
        signal_event(chip, core);
    }
    bool masked = core->state == RP_CORE_WAITS_FOR_EVENT && core->primask;
    if (core->state != RP_CORE_RUNNING && preempts(core, rp_nvic_most_urgent(core), masked)) {
        wake(chip, core);
    }
}

void rp_nvic_sample_lines(struct rp2040 *chip, struct rp_core *core)
{
    uint64_t asking = (uint64_t)core->irq_lines << RP_EXCEPTION_IRQ0;
    if (core->irq_lines & chip->system.nmi_mask[core->index]) {
        asking |= bit_of(RP_EXCEPTION_NMI);
    }
    rp_nvic_pend(chip, core, asking & ~core->active);
}

void rp_irq_set_for(struct rp2040 *chip, struct rp_core *core, unsigned irq, bool high)
{
    if (high == rp_bit(core->irq_lines, irq)) {
        return;
    }
    core->irq_lines ^= 1u << irq;
    if (high) {
        /* An edge pends even an interrupt whose handler is running. */
        rp_nvic_pend(chip, core, bit_of(RP_EXCEPTION_IRQ0 + irq));
        rp_nvic_sample_lines(chip, core);
    }
}

void rp_irq_set(struct rp2040 *chip, unsigned irq, bool high)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_irq_set_for(chip, &chip->cores[i], irq, high);
    }
}

static void push_frame(struct rp2040 *chip, struct rp_core *core)
{
    uint32_t *r = core->registers.r;
    uint32_t psr = rp_core_flags(core) | PSR_THUMB | core->exception;
    psr |= r[RP_SP] & 4 ? PSR_REALIGNED : 0;
    r[RP_SP] = (r[RP_SP] - 4 * FRAME_WORDS) & ~7u;
    for (unsigned i = 0; i < FRAME_WORDS; i++) {
        rp_core_store(chip, core, r[RP_SP] + 4 * i, 4, i < RP_COUNT(stacked) ? r[stacked[i]] : psr);
    }
}

bool rp_nvic_take(struct rp2040 *chip, struct rp_core *core)
{
    unsigned exception = rp_nvic_most_urgent(core);
    if (!preempts(core, exception, core->primask)) {
        return false;
    }
    push_frame(chip, core);
    uint32_t handler = rp_core_load(chip, core, core->vtor + 4 * exception, 4);
    core->cycle += ENTRY_CYCLES - FRAME_WORDS - 1;
    if ((handler & 1) == 0) {
        rp_fault(chip, "hard fault: the vector of exception %u is 0x%08x", exception, handler);
    }
    core->registers.r[RP_LR] = core->exception != 0       ? RETURN_TO_HANDLER
                               : core->uses_process_stack ? RETURN_TO_PROCESS_STACK
                                                          : RETURN_TO_MAIN_STACK;
    rp_core_select_stack(core, false);
    rp_core_jump(core, handler);
    core->exception = exception;
    core->pending &= ~bit_of(exception);
    core->active |= bit_of(exception);
    core->event = true;
    return true;
}

static void pop_frame(struct rp2040 *chip, struct rp_core *core)
{
    uint32_t *r = core->registers.r;
    for (unsigned i = 0; i < RP_COUNT(stacked); i++) {
        r[stacked[i]] = rp_core_load(chip, core, r[RP_SP] + 4 * i, 4);
    }
    uint32_t psr = rp_core_load(chip, core, r[RP_SP] + 4 * RP_COUNT(stacked), 4);
    if ((psr & PSR_THUMB) == 0 || (psr & PSR_EXCEPTION_BITS) >= RP_EXCEPTIONS) {
        rp_fault(chip, "hard fault: the stacked PSR is 0x%08x", psr);
        return;
    }
    r[RP_SP] += 4 * FRAME_WORDS + (psr & PSR_REALIGNED ? 4 : 0);
    rp_core_set_flags(core, psr);
    core->exception = psr & PSR_EXCEPTION_BITS;
    rp_core_jump(core, r[RP_PC]);
}

void rp_nvic_return(struct rp2040 *chip, struct rp_core *core, uint32_t code)
{
    core->active &= ~bit_of(core->exception);
    bool to_thread = code == RETURN_TO_MAIN_STACK || code == RETURN_TO_PROCESS_STACK;
    if (core->active == 0 ? !to_thread : code != RETURN_TO_HANDLER) {
        rp_fault(chip, "hard fault: exception return with 0x%08x", code);
        return;
    }
    uint64_t done = core->cycle + chip->assumed.exception_return_cycles;
    rp_core_select_stack(core, code == RETURN_TO_PROCESS_STACK);
    pop_frame(chip, core);
    core->cycle = rp_max(core->cycle, done);
    core->event = true;
    core->attention = true;
    rp_nvic_sample_lines(chip, core);
    if (to_thread && (core->scr & RP_SCR_SLEEP_ON_EXIT)) {
        rp_nvic_wait_for_interrupt(core);
    }
}

void rp_nvic_supervisor_call(struct rp2040 *chip, struct rp_core *core)
{
    if (preempts(core, RP_EXCEPTION_SVCALL, core->primask)) {
        rp_nvic_pend(chip, core, bit_of(RP_EXCEPTION_SVCALL));
    } else {
        rp_fault(chip, "hard fault: SVC at a priority that cannot take it");
    }
}
