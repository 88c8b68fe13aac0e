/* One Cortex-M0+: ARMv6-M with the cycle counts of ARM's table, its NVIC and its SysTick.
 *
 *     core.c         when it executes       nvic.c       exceptions and sleep
 *     core_decode.h  simple instructions    scs.c        the system control space
 *     core_complex.c the others             spin*.c      idle loops
 *
 * A hard fault or a breakpoint stops the simulation instead of running a handler.
 *
 * Not modelled: the MPU, unprivileged mode, debug, tail-chaining and late arrival (the longer way
 * is taken), and the prefetch of a word that a branch then throws away. */
#ifndef CARTSIM_RP2040_CORE_H
#define CARTSIM_RP2040_CORE_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_CORES = 2,
    RP_IP = 12,
    RP_SP = 13,
    RP_LR = 14,
    RP_PC = 15,
    RP_BRANCH_CYCLES = 2,
    RP_NOTHING_FETCHED = 1, /* no word has this address */
};

enum rp_exception {
    RP_EXCEPTION_NMI = 2,
    RP_EXCEPTION_SVCALL = 11,
    RP_EXCEPTION_PENDSV = 14,
    RP_EXCEPTION_SYSTICK = 15,
    RP_EXCEPTION_IRQ0 = 16,
    RP_EXCEPTIONS = 48,
};

enum rp_irq {
    RP_IRQ_TIMER0 = 0,
    RP_IRQ_USB = 5,
    RP_IRQ_PIO0 = 7,
    RP_IRQ_DMA0 = 11,
    RP_IRQ_GPIO = 13,
    RP_IRQ_SIO0 = 15,
};

enum rp_core_state {
    RP_CORE_RUNNING,
    RP_CORE_PARKED, /* in a loop whose turns are being skipped */
    RP_CORE_OFF,    /* from here on, it leaves the bus alone */
    RP_CORE_WAITS_FOR_EVENT,
    RP_CORE_WAITS_FOR_INTERRUPT,
};

enum {
    RP_SCR_SLEEP_ON_EXIT = 1 << 1,
    RP_SCR_EVENT_ON_PEND = 1 << 4,
};

struct rp_core_registers {
    uint32_t r[16];
    uint32_t negative; /* N is its top bit */
    uint32_t nonzero;  /* Z is set if this is 0 */
    uint32_t carry, overflow;
};

struct rp_spin {
    uint32_t sources; /* a bit for each rp_source that was read since `start` */
    bool clean;       /* since `start`, nothing was changed, by the core or under it */
    unsigned other_branches;
    uint64_t start_cycle, steady_until, period;
    struct rp_core_registers start;

    uint32_t pins, pins_pc; /* the last read of GPIO_IN */
    uint64_t pins_cycle;
    uint32_t deciding_pins; /* while parked in a loop that looks at nothing else; otherwise 0 */
};

struct rp_systick {
    uint32_t control, reload, count;
    uint64_t counted_at; /* the tick at which `count` held */
    bool has_wrapped;
};

struct rp_core {
    struct rp_core_registers registers;
    uint64_t cycle;                /* of the next thing that it does */
    uint64_t woke_at, busy_cycles; /* the second counts up to the last time that it fell asleep */
    uint32_t instruction_pc;
    uint32_t fetched_address, fetched_word;
    unsigned index, agent;
    enum rp_core_state state;
    bool attention;                   /* an exception may be due */
    bool in_data_phase;               /* of a load or store, which is executed again to finish it */
    uint32_t list_left, list_address; /* of an LDM or STM in its data phase */
    struct rp_spin spin;

    uint32_t other_sp; /* the stack pointer that is not in use */
    bool uses_process_stack, primask, event;
    unsigned exception;       /* IPSR */
    uint64_t pending, active; /* a bit for each exception number */
    uint32_t irq_enabled, irq_lines;
    uint8_t priority[RP_EXCEPTIONS];
    uint32_t vtor, scr;
    struct rp_systick systick;
};

/* Leaves the core off, with the interrupt lines as they are. */
void rp_core_reset(struct rp2040 *chip, unsigned index);
void rp_core_start(struct rp2040 *chip, struct rp_core *core, uint32_t pc, uint32_t sp);
/* Takes the scheduler's present turn, and further ones up to the horizon. */
void rp_core_run(struct rp2040 *chip, struct rp_core *core);
/* One instruction at the core's own cycle, with a claim for all that it takes from the bus. */
void rp_core_step(struct rp2040 *chip, struct rp_core *core);
/* An access on the core's behalf that adds its cycles, for exceptions and the boot ROM. */
uint32_t rp_core_load(struct rp2040 *chip, struct rp_core *core, uint32_t address, unsigned size);
void rp_core_store(struct rp2040 *chip, struct rp_core *core, uint32_t address, unsigned size,
                   uint32_t value);
uint32_t rp_core_flags(const struct rp_core *core);
void rp_core_set_flags(struct rp_core *core, uint32_t psr);
void rp_core_select_stack(struct rp_core *core, bool process);
/* MRS and MSR. */
uint32_t rp_core_read_special(struct rp_core *core, unsigned number);
void rp_core_write_special(struct rp2040 *chip, struct rp_core *core, unsigned number,
                           uint32_t value);

static inline void rp_core_jump(struct rp_core *core, uint32_t address)
{
    core->registers.r[RP_PC] = address & ~1u;
    core->fetched_address = RP_NOTHING_FETCHED;
}

void rp_irq_set(struct rp2040 *chip, unsigned irq, bool high);
void rp_irq_set_for(struct rp2040 *chip, struct rp_core *core, unsigned irq, bool high);
void rp_nvic_pend(struct rp2040 *chip, struct rp_core *core, uint64_t exceptions);
/* Pends what the interrupt lines ask for. */
void rp_nvic_sample_lines(struct rp2040 *chip, struct rp_core *core);
/* The most urgent of the enabled and pending exceptions, or 0. */
unsigned rp_nvic_most_urgent(const struct rp_core *core);
/* Enters the exception that is due, if one is. */
bool rp_nvic_take(struct rp2040 *chip, struct rp_core *core);
void rp_nvic_return(struct rp2040 *chip, struct rp_core *core, uint32_t code);
void rp_nvic_supervisor_call(struct rp2040 *chip, struct rp_core *core);
void rp_nvic_send_event(struct rp2040 *chip);
void rp_nvic_wait_for_event(struct rp_core *core);
void rp_nvic_wait_for_interrupt(struct rp_core *core);

bool rp_scs_read(struct rp2040 *chip, struct rp_core *core, uint32_t offset, uint32_t *value);
bool rp_scs_write(struct rp2040 *chip, struct rp_core *core, uint32_t offset, uint32_t value);
static inline bool rp_systick_interrupts(const struct rp_systick *systick)
{
    return (systick->control & 3) == 3; /* ENABLE and TICKINT */
}

void rp_systick_run(struct rp2040 *chip, struct rp_core *core);

/* Called after a branch backwards. Returns whether it has parked the core. */
bool rp_spin_loop(struct rp2040 *chip, struct rp_core *core, bool is_alone);
/* If the core has just gone once round a loop that does nothing but test pins, those that decide
 * whether it ends. Otherwise 0. `ports` gets the banks that hold the loop. */
uint32_t rp_spin_deciding_pins(const struct rp2040 *chip, const struct rp_core *core,
                               uint32_t *ports);
/* To be called before GPIO_IN changes. */
void rp_spin_pins_change(struct rp2040 *chip, struct rp_core *core);
/* A parked core's turn has come. */
void rp_spin_resume(struct rp2040 *chip, struct rp_core *core);
/* Brings a parked core up to the present. Whatever it was spinning on is about to change. */
void rp_spin_disturb(struct rp2040 *chip, struct rp_core *core);

/* The core has done something that must not be skipped. */
static inline void rp_spin_spoil(struct rp_core *core)
{
    core->spin.clean = false;
}

#endif
