#include "cartsim/rp2040/rp2040.h"

#include <stdarg.h>
#include <stdlib.h>

#include "cartsim/rp2040/chip.h"

void rp_fault(struct rp2040 *chip, const char *format, ...)
{
    if (chip->fault[0] != '\0') {
        return;
    }
    unsigned agent = chip->scheduler.now % RP_AGENTS;
    int length = 0;
    if (agent == RP_AGENT_CORE0 || agent == RP_AGENT_CORE1) {
        const struct rp_core *core = &chip->cores[agent - RP_AGENT_CORE0];
        length = snprintf(chip->fault, sizeof chip->fault,
                          "core %u at PC 0x%08x (LR 0x%08x): ", core->index, core->instruction_pc,
                          core->registers.r[RP_LR]);
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(chip->fault + length, sizeof chip->fault - length, format, arguments);
    va_end(arguments);
    chip->scheduler.horizon = 0;
}

void rp_violation(struct rp2040 *chip, const char *rule, const char *format, ...)
{
    char detail[RP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    if (chip->config.violation) {
        chip->config.violation(chip->config.context, rp_time(chip), rule, detail);
    }
}

/* Memory and the flash chip keep what they hold. */
static void reset(struct rp2040 *chip)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_core_reset(chip, i);
    }
    rp_scheduler_cancel_all(&chip->scheduler);
    chip->in_boot_loader = false;
    chip->boot_attempts = 0;
    chip->bus = (struct rp_bus){0};
    rp_sio_reset(chip);
    rp_system_reset(chip);
    rp_oscillators_reset(chip);
    rp_clocks_reset(chip);
    rp_ssi_reset(chip);
    rp_xip_reset(chip);
    rp_system_reset_blocks(chip, RP_ALL_BLOCKS);
    rp_gpio_restart_inputs(chip);
}

static void fill_with_junk(uint8_t *bytes, size_t size)
{
    uint32_t state = 0x2040;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = rp_junk(&state);
    }
}

static void power_on(struct rp2040 *chip)
{
    fill_with_junk(chip->sram, sizeof chip->sram);
    fill_with_junk(chip->xip.data, sizeof chip->xip.data);
    rp_flash_init(chip);
}

struct rp2040 *rp2040_create(const struct rp2040_config *config)
{
    struct rp2040 *chip = calloc(1, sizeof *chip);
    if (!chip) {
        return NULL;
    }
    chip->config = *config;
    chip->assumed = config->assumptions ? *config->assumptions : rp2040_default_assumptions;
    rp_scheduler_init(&chip->scheduler, chip->assumed.rosc_hz);
    power_on(chip);
    rp_bootrom_init(chip);
    rp_watchdog_reset(chip);
    reset(chip);
    return chip;
}

void rp2040_destroy(struct rp2040 *chip)
{
    free(chip);
}

static void reboot_by_watchdog(struct rp2040 *chip)
{
    reset(chip);
    rp_event_at_time(&chip->scheduler, RP_EVENT_BOOT, rp_time(chip) + chip->config.boot_delay);
}

static void run_event(struct rp2040 *chip, enum rp_event event)
{
    switch (event) {
    case RP_EVENT_BOOT:
        rp_bootrom_boot(chip);
        break;
    case RP_EVENT_ALARM:
        rp_timer_run(chip);
        break;
    case RP_EVENT_WATCHDOG:
        rp_watchdog_bite(chip);
        reboot_by_watchdog(chip);
        break;
    case RP_EVENT_SYSTICK0:
    case RP_EVENT_SYSTICK1:
        rp_systick_run(chip, &chip->cores[event - RP_EVENT_SYSTICK0]);
        break;
    case RP_EVENT_STREAM:
        rp_xip_run_stream(chip);
        break;
    default:
        rp_usb_run(chip);
        break;
    }
}

static void run_events(struct rp2040 *chip)
{
    for (unsigned event = 0; event < RP_EVENTS; event++) {
        if (chip->scheduler.event_cycle[event] <= rp_cycle(chip)) {
            rp_event_at_cycle(&chip->scheduler, event, RP_NO_CYCLE);
            run_event(chip, event);
        }
    }
}

static void take_rare_turn(struct rp2040 *chip, unsigned agent)
{
    if (agent == RP_AGENT_CORE1) {
        rp_core_run(chip, &chip->cores[1]);
    } else if (agent == RP_AGENT_PIO1) {
        rp_pio_run(chip, &chip->pio[1]);
    } else if (agent == RP_AGENT_SSI) {
        rp_ssi_run(chip);
    } else if (agent == RP_AGENT_DMA) {
        rp_dma_run(chip);
    } else {
        run_events(chip);
    }
}

RP_HOT uint64_t first_turn(const struct rp_scheduler *scheduler)
{
    const uint64_t *turn = scheduler->turn;
    return rp_min(rp_min(rp_min(turn[0], turn[1]), rp_min(turn[2], turn[3])),
                  rp_min(rp_min(turn[4], turn[5]), rp_min(turn[6], turn[7])));
}

RP_HOT void begin_turn(struct rp_scheduler *scheduler, unsigned agent)
{
    scheduler->turn[agent] = RP_NO_TURN;
    scheduler->horizon = first_turn(scheduler);
}

/* The busiest agents have branches of their own, in which the host need not wait to learn whose
 * turn is ending before it looks for the next. */
RP_HOT void take_turn(struct rp2040 *chip, unsigned agent)
{
    struct rp_scheduler *scheduler = &chip->scheduler;
    if (agent == RP_AGENT_CORE0) {
        begin_turn(scheduler, RP_AGENT_CORE0);
        rp_core_run(chip, &chip->cores[0]);
    } else if (agent == RP_AGENT_INPUTS) {
        begin_turn(scheduler, RP_AGENT_INPUTS);
        rp_gpio_run(chip);
    } else if (agent == RP_AGENT_PIO0) {
        begin_turn(scheduler, RP_AGENT_PIO0);
        rp_pio_run(chip, &chip->pio[0]);
    } else {
        begin_turn(scheduler, agent);
        take_rare_turn(chip, agent);
    }
}

/* The horizon is the next turn, unless that was put off, or a fault or the last run's end is in its
 * place. */
static void take_turns(struct rp2040 *chip)
{
    struct rp_scheduler *scheduler = &chip->scheduler;
    for (uint64_t turn; (turn = scheduler->horizon) < scheduler->end;) {
        unsigned agent = turn % RP_AGENTS;
        if (scheduler->turn[agent] == turn) {
            scheduler->now = turn;
            take_turn(chip, agent);
        } else {
            scheduler->horizon = first_turn(scheduler);
        }
        if (RP_RARELY(chip->fault[0] != '\0')) {
            rp_scheduler_cancel_all(scheduler);
        }
    }
}

void rp2040_run_until(struct rp2040 *chip, uint64_t time)
{
    struct rp_scheduler *scheduler = &chip->scheduler;
    if (time <= scheduler->end_time) {
        return;
    }
    scheduler->end_time = time;
    scheduler->end = rp_turn(rp_cycle_at(scheduler, time), 0);
    take_turns(chip);
    scheduler->now = scheduler->end - 1;
}

void rp2040_set_run(struct rp2040 *chip, bool high)
{
    if (high == chip->run) {
        return;
    }
    struct rp_scheduler *scheduler = &chip->scheduler;
    chip->run = high;
    if (high && chip->fault[0] == '\0') {
        rp_event_at_time(scheduler, RP_EVENT_BOOT, scheduler->end_time + chip->config.boot_delay);
    }
    if (high) {
        return;
    }
    /* RUN acts between edges: count an edge here, so that the pins let go at this very time. */
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_core_reset(chip, i);
    }
    scheduler->now += RP_AGENTS;
    scheduler->base_cycle = rp_cycle(chip);
    scheduler->base_time = scheduler->end_time;
    rp_watchdog_reset(chip);
    reset(chip);
    chip->system.reset_by_run = true;
}

void rp2040_cut_power(struct rp2040 *chip)
{
    rp2040_set_run(chip, false);
    rp_flash_interrupt(chip);
    power_on(chip);
}

void rp2040_set_trace(struct rp2040 *chip, FILE *trace)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_spin_disturb(chip, &chip->cores[i]);
        chip->cores[i].attention = true;
    }
    chip->trace = trace;
}

const char *rp2040_fault(const struct rp2040 *chip)
{
    return chip->fault[0] != '\0' ? chip->fault : NULL;
}

struct rp2040_status rp2040_status(const struct rp2040 *chip)
{
    const struct rp_core *core1 = &chip->cores[1];
    return (struct rp2040_status){
        .in_boot_loader = chip->in_boot_loader,
        .system_hz = chip->clocks.system_hz,
        .flash_hz = rp_ssi_hz(chip),
        .usb_hz = chip->clocks.usb_hz,
        .core_millivolts = rp_system_millivolts(chip),
        .core1_busy_cycles =
            core1->busy_cycles + (core1->state < RP_CORE_OFF ? rp_cycle(chip) - core1->woke_at : 0),
        .flash = chip->cells.counts,
    };
}
