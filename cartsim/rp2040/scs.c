/* The system control space: SysTick, and the registers of the NVIC and the control block. */
#include "cartsim/rp2040/chip.h"

enum {
    SYST_CSR = 0x010,
    SYST_RVR = 0x014,
    SYST_CVR = 0x018,
    NVIC_ISER = 0x100,
    NVIC_ICER = 0x180,
    NVIC_ISPR = 0x200,
    NVIC_ICPR = 0x280,
    NVIC_IPR = 0x400,
    CPUID = 0xD00,
    ICSR = 0xD04,
    VTOR = 0xD08,
    CCR = 0xD14,
    SCR = 0xD10,
    SHPR2 = 0xD1C,
    SHPR3 = 0xD20,
};

enum {
    SYST_ENABLE = 1 << 0,
    SYST_INTERRUPT = 1 << 1,
    SYST_CORE_CLOCK = 1 << 2,
    SYST_WRAPPED = 1 << 16,
    SYST_COUNT_BITS = 0xFFFFFF,
    CORTEX_M0_PLUS_R0P1 = 0x410CC601,
    CCR_VALUE = 0x208,
    SCR_BITS = 0x16,
    PRIORITY_BITS = 0xC0,
    ICSR_PENDING_SHIFT = 12,
    ICSR_IRQ_PENDING = 22,
};

/* ICSR's bit that pends an exception. Except for the NMI, the bit below it takes that back. */
static const struct {
    unsigned bit, exception;
} icsr_bits[] = {{31, RP_EXCEPTION_NMI}, {28, RP_EXCEPTION_PENDSV}, {26, RP_EXCEPTION_SYSTICK}};

static uint64_t systick_ticks(const struct rp2040 *chip, const struct rp_systick *systick)
{
    return systick->control & SYST_CORE_CLOCK ? rp_cycle(chip) : rp_timer_ticks(chip);
}

/* Ticks until the count next falls to 0, or 0 if it never will. */
static uint64_t ticks_to_wrap(const struct rp_systick *systick)
{
    if (systick->count != 0) {
        return systick->count;
    }
    return systick->reload != 0 ? systick->reload + 1 : 0;
}

static void systick_catch_up(struct rp2040 *chip, struct rp_core *core)
{
    struct rp_systick *systick = &core->systick;
    uint64_t ticks = systick_ticks(chip, systick) - systick->counted_at;
    uint64_t to_wrap = ticks_to_wrap(systick);
    systick->counted_at += ticks;
    if (!(systick->control & SYST_ENABLE) || ticks == 0 || to_wrap == 0) {
        return;
    }
    if (ticks < to_wrap) {
        systick->count = (uint32_t)(to_wrap - ticks);
        return;
    }
    uint32_t period = systick->reload + 1;
    systick->count = (period - (ticks - to_wrap) % period) % period;
    systick->has_wrapped = true;
    if (systick->control & SYST_INTERRUPT) {
        rp_nvic_pend(chip, core, 1u << RP_EXCEPTION_SYSTICK);
    }
}

static void systick_plan(struct rp2040 *chip, struct rp_core *core)
{
    const struct rp_systick *systick = &core->systick;
    enum rp_event event = RP_EVENT_SYSTICK0 + core->index;
    uint64_t tick = systick->counted_at + ticks_to_wrap(systick);
    if (!rp_systick_interrupts(systick) || tick == systick->counted_at) {
        rp_event_at_cycle(&chip->scheduler, event, RP_NO_CYCLE);
    } else if (systick->control & SYST_CORE_CLOCK) {
        rp_event_at_cycle(&chip->scheduler, event, tick);
    } else {
        rp_event_at_time(&chip->scheduler, event, rp_timer_time_of_tick(chip, tick));
    }
}

void rp_systick_run(struct rp2040 *chip, struct rp_core *core)
{
    systick_catch_up(chip, core);
    systick_plan(chip, core);
}

static void systick_write(struct rp2040 *chip, struct rp_core *core, uint32_t offset,
                          uint32_t value)
{
    struct rp_systick *systick = &core->systick;
    systick_catch_up(chip, core);
    if (offset == SYST_CSR) {
        systick->control = value & (SYST_ENABLE | SYST_INTERRUPT | SYST_CORE_CLOCK);
        systick->counted_at = systick_ticks(chip, systick);
    } else if (offset == SYST_RVR) {
        systick->reload = value & SYST_COUNT_BITS;
    } else {
        systick->count = 0;
        systick->has_wrapped = false;
    }
    systick_plan(chip, core);
}

/* The first of the four exceptions whose priorities a register holds, or 0. */
static unsigned first_in_priority_register(uint32_t offset)
{
    if (offset - NVIC_IPR < RP_EXCEPTIONS - RP_EXCEPTION_IRQ0) {
        return RP_EXCEPTION_IRQ0 + offset - NVIC_IPR;
    }
    return offset == SHPR2 || offset == SHPR3 ? 8 + offset - SHPR2 : 0;
}

static uint32_t read_icsr(const struct rp_core *core)
{
    uint32_t value = core->exception | rp_nvic_most_urgent(core) << ICSR_PENDING_SHIFT |
                     (uint32_t)(core->pending >> RP_EXCEPTION_IRQ0 != 0) << ICSR_IRQ_PENDING;
    for (size_t i = 0; i < RP_COUNT(icsr_bits); i++) {
        value |= (uint32_t)(core->pending >> icsr_bits[i].exception & 1) << icsr_bits[i].bit;
    }
    return value;
}

static void write_icsr(struct rp2040 *chip, struct rp_core *core, uint32_t value)
{
    for (size_t i = 0; i < RP_COUNT(icsr_bits); i++) {
        uint64_t exception = UINT64_C(1) << icsr_bits[i].exception;
        if (rp_bit(value, icsr_bits[i].bit)) {
            rp_nvic_pend(chip, core, exception);
        } else if (rp_bit(value, icsr_bits[i].bit - 1) &&
                   icsr_bits[i].exception != RP_EXCEPTION_NMI) {
            core->pending &= ~exception;
        }
    }
}

bool rp_scs_read(struct rp2040 *chip, struct rp_core *core, uint32_t offset, uint32_t *value)
{
    switch (offset) {
    case SYST_CSR:
        systick_catch_up(chip, core);
        *value = core->systick.control | (core->systick.has_wrapped ? SYST_WRAPPED : 0);
        core->systick.has_wrapped = false;
        return true;
    case SYST_RVR:
        *value = core->systick.reload;
        return true;
    case SYST_CVR:
        systick_catch_up(chip, core);
        *value = core->systick.count;
        return true;
    case NVIC_ISER:
    case NVIC_ICER:
        *value = core->irq_enabled;
        return true;
    case NVIC_ISPR:
    case NVIC_ICPR:
        *value = (uint32_t)(core->pending >> RP_EXCEPTION_IRQ0);
        return true;
    case CPUID:
        *value = CORTEX_M0_PLUS_R0P1;
        return true;
    case ICSR:
        *value = read_icsr(core);
        return true;
    case VTOR:
        *value = core->vtor;
        return true;
    case SCR:
        *value = core->scr;
        return true;
    case CCR:
        *value = CCR_VALUE;
        return true;
    default: {
        unsigned first = first_in_priority_register(offset);
        *value = rp_get_bytes(&core->priority[first], 4);
        return first != 0;
    }
    }
}

static bool write_priorities(struct rp_core *core, unsigned first, uint32_t value)
{
    for (unsigned exception = first; first != 0 && exception < first + 4; exception++) {
        if (exception == RP_EXCEPTION_SVCALL || exception >= RP_EXCEPTION_PENDSV) {
            core->priority[exception] = value & PRIORITY_BITS;
        }
        value >>= 8;
    }
    return first != 0;
}

bool rp_scs_write(struct rp2040 *chip, struct rp_core *core, uint32_t offset, uint32_t value)
{
    core->attention = true;
    switch (offset) {
    case SYST_CSR:
    case SYST_RVR:
    case SYST_CVR:
        systick_write(chip, core, offset, value);
        return true;
    case NVIC_ISER:
        core->irq_enabled |= value;
        return true;
    case NVIC_ICER:
        core->irq_enabled &= ~value;
        return true;
    case NVIC_ISPR:
        rp_nvic_pend(chip, core, (uint64_t)value << RP_EXCEPTION_IRQ0);
        return true;
    case NVIC_ICPR: {
        /* An interrupt whose line is still high stays pending, and so makes no new event. */
        uint64_t held = (uint64_t)core->irq_lines << RP_EXCEPTION_IRQ0 & ~core->active;
        core->pending &= ~((uint64_t)value << RP_EXCEPTION_IRQ0) | held;
        return true;
    }
    case ICSR:
        write_icsr(chip, core, value);
        return true;
    case VTOR:
        core->vtor = value & ~0xFFu;
        return true;
    case SCR:
        core->scr = value & SCR_BITS;
        return true;
    default:
        return write_priorities(core, first_in_priority_register(offset), value);
    }
}
