#include "firmware/bus/guard_pio.h"

#include "firmware/bus/wait_pio.h"
#include "firmware/pins.h"
#include "hardware/irq.h"
#include "wait.pio.h"

/* In cycles. docs/internals/timing.md works them out. */
enum {
    /* A /RD pulse of this length leaves time for a byte from flash, also through a slot's buffers.
     * A slower SSI needs a longer one, up to the shortest that such a slot gives at 3.58 MHz. */
    SAFE_PULSE = 103,
    LONGEST_SAFE_PULSE = 106,
    PULSE_WITHOUT_DELAY = 98,

    HOLD = 54,
    HOLD_WITHOUT_TURNS = 8,
    HOLD_TURN = 2,
    EXTRA_WITHIN_HOLD = 12, /* how much slower a flash the usual hold covers */
};

static uint guard_origin;
static uint arm_instruction; /* 0 unless read_guard is running */

static void start_page_filter(uint32_t flash_pages)
{
    struct pio_machine filter;
    PIO_MACHINE_LOAD(&filter, WAIT_PIO, page_filter);
    pio_machine_side_sets(&filter, PIN_WAIT);
    for (uint page = 0; page < BUS_PAGES; page++) {
        uint choice = flash_pages >> page & 1 ? page_filter_offset_with_flash
                                              : page_filter_offset_without_flash;
        WAIT_PIO->instr_mem[page] = page_filter_program_instructions[choice];
    }
    sm_config_set_in_pins(&filter.config, PIN_A0 + BUS_PAGE_BITS);
    wait_pio_start_asleep(&filter, SM_PAGE_FILTER, page_filter_offset_watch);
}

static bool answers_a_port(const struct bus_map *map)
{
    for (uint port = 0; port < BUS_PORTS; port++) {
        if (map->ports[port]) {
            return true;
        }
    }
    return false;
}

/* The state machine keeps its Y when it gets the other guard. */
static void set_hold(uint32_t extra_cycles)
{
    uint32_t cycles = HOLD + MAX(extra_cycles, EXTRA_WITHIN_HOLD) - EXTRA_WITHIN_HOLD;
    pio_sm_put(WAIT_PIO, SM_READ_WAIT, (cycles - HOLD_WITHOUT_TURNS + 1) / HOLD_TURN);
    pio_sm_exec(WAIT_PIO, SM_READ_WAIT, pio_encode_pull(false, true));
    pio_sm_exec(WAIT_PIO, SM_READ_WAIT, pio_encode_mov(pio_y, pio_osr));
}

static void fit_read_guard(const struct bus_map *map, uint32_t extra_cycles)
{
    io_wo_32 *program = &WAIT_PIO->instr_mem[guard_origin];
    uint32_t pulse = MIN(SAFE_PULSE + extra_cycles, LONGEST_SAFE_PULSE);
    program[read_guard_offset_pulse_limit] =
        pio_encode_nop() | pio_encode_delay(pulse - PULSE_WITHOUT_DELAY);

    /* The loop reads flash before it knows that a cycle is for a port, so our ports need as long.
     * And a slowly rising /IORQ makes the next opcode look like a port: only flash at its full
     * speed serves that with no wait. */
    if (answers_a_port(map) || extra_cycles > 0) {
        program[read_guard_offset_port_test] = pio_encode_nop();
    }
}

void guard_pio_init(const struct bus_map *map, uint32_t flash_pages, uint32_t extra_cycles)
{
    start_page_filter(flash_pages);

    struct pio_machine guard;
    PIO_MACHINE_LOAD(&guard, WAIT_PIO, read_guard);
    sm_config_set_set_pins(&guard.config, PIN_WAIT, 1);
    sm_config_set_jmp_pin(&guard.config, PIN_RD);
    guard_origin = guard.offset;
    arm_instruction = pio_encode_jmp(guard_origin + read_guard_offset_arm);
    fit_read_guard(map, extra_cycles);
    sm_config_set_in_pins(&guard.config, PIN_IORQ);
    pio_machine_place(&guard, SM_READ_WAIT, 0);
    set_hold(extra_cycles);
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, true);

    WAIT_PIO->inte1 = PIO_INTR_SM0_BITS << VERY_FAST_FLAG;
    irq_set_enabled(PIO1_IRQ_1, true);
}

void guard_pio_arm(void)
{
    if (arm_instruction) {
        pio_sm_exec(WAIT_PIO, SM_READ_WAIT, arm_instruction);
    }
}

/* PIO's memory has no room for both guards. */
void guard_pio_arm_early(void)
{
    irq_set_enabled(PIO1_IRQ_1, false);
    if (!arm_instruction) {
        return;
    }
    arm_instruction = 0;
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, false);
    pio_remove_program(WAIT_PIO, &read_guard_program, guard_origin);

    struct pio_machine guard;
    PIO_MACHINE_LOAD(&guard, WAIT_PIO, early_guard);
    pio_machine_side_sets(&guard, PIN_WAIT);
    sm_config_set_jmp_pin(&guard.config, PIN_RD);
    sm_config_set_in_pins(&guard.config, PIN_RD);
    pio_machine_place(&guard, SM_READ_WAIT, 0);
    pio_interrupt_clear(WAIT_PIO, ASLEEP_FLAG);
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, true);
}

/* The SDK's name for the handler of PIO1_IRQ_1. */
void isr_irq10(void);
_Static_assert(PIO1_IRQ_1 == 10, "the handler's name has the number");

void isr_irq10(void)
{
    guard_pio_arm_early();
}
