#include "firmware/bus/wait_pio.h"

#include "firmware/bus/pio_machine.h"
#include "firmware/pins.h"
#include "wait.pio.h"

/* In cycles. docs/internals/timing.md works them out. */
enum {
    /* A /RD pulse of this length leaves time for a byte from flash, also through a slot's buffers.
     * A slower SSI needs a longer one, up to the shortest that such a slot gives at 3.58 MHz. */
    SAFE_PULSE = 103,
    LONGEST_SAFE_PULSE = 106,
    PULSE_WITHOUT_DELAY = 98,

    HOLD_TURNS = 6,
    HOLD_TURN = 8,
    EXTRA_WITHIN_HOLD = 12, /* how much slower a flash the usual hold covers */
    MOST_HOLD_TURNS = 32,
};

static struct pio_machine stall;
static uint arm_instruction;

static struct pio_machine on_wait_pin(struct pio_machine machine)
{
    sm_config_set_set_pins(&machine.config, PIN_WAIT, 1);
    sm_config_set_sideset_pins(&machine.config, PIN_WAIT);
    return machine;
}

#define LOAD(name) on_wait_pin(PIO_MACHINE_LOAD(WAIT_PIO, name))

static void stall_z80(uint32_t microseconds)
{
    pio_sm_put(WAIT_PIO, SM_STALL, microseconds * SYS_CLK_MHZ);
}

/* Out of reset a PIO block's outputs are low and disabled, which is what /WAIT needs. */
void wait_pio_init(struct bus_map *map)
{
    /* page_filter must be at address 0, and the SDK fills the memory from the top. */
    stall = LOAD(stall);
    pio_machine_place(&stall, SM_STALL, 0);
    pio_sm_set_enabled(WAIT_PIO, SM_STALL, true);
    pio_gpio_init(WAIT_PIO, PIN_WAIT);
    map->stall = stall_z80;
}

void wait_pio_hold_every_read(void)
{
    struct pio_machine wait = LOAD(wait_for_answer);
    sm_config_set_jmp_pin(&wait.config, PIN_RD);
    pio_machine_place(&wait, SM_READ_WAIT, 0);
}

/* It wakes when turbo_guard does. */
static void start_asleep(const struct pio_machine *machine, uint sm, uint entry)
{
    pio_machine_place(machine, sm, entry);
    WAIT_PIO->irq_force = 1 << SLOW_Z80_FLAG;
    pio_sm_exec(WAIT_PIO, sm, pio_encode_wait_irq(false, false, SLOW_Z80_FLAG));
    pio_sm_set_enabled(WAIT_PIO, sm, true);
}

static void start_page_filter(uint32_t flash_pages)
{
    struct pio_machine filter = LOAD(page_filter);
    for (uint page = 0; page < BUS_PAGES; page++) {
        uint choice = flash_pages >> page & 1 ? page_filter_offset_with_flash
                                              : page_filter_offset_without_flash;
        WAIT_PIO->instr_mem[page] = page_filter_program_instructions[choice];
    }
    sm_config_set_in_pins(&filter.config, PIN_A0 + BUS_PAGE_BITS);
    start_asleep(&filter, SM_PAGE_FILTER, page_filter_offset_watch);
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

static void fit_guard(uint offset, const struct bus_map *map, uint32_t extra_cycles)
{
    io_wo_32 *program = &WAIT_PIO->instr_mem[offset];
    uint32_t pulse = MIN(SAFE_PULSE + extra_cycles, LONGEST_SAFE_PULSE);
    program[turbo_guard_offset_pulse_limit] =
        pio_encode_nop() | pio_encode_delay(pulse - PULSE_WITHOUT_DELAY);

    uint32_t uncovered = MAX(extra_cycles, EXTRA_WITHIN_HOLD) - EXTRA_WITHIN_HOLD;
    uint32_t turns = MIN(HOLD_TURNS + (uncovered + HOLD_TURN - 1) / HOLD_TURN, MOST_HOLD_TURNS);
    program[turbo_guard_offset_hold] = pio_encode_set(pio_x, turns - 1);

    /* The loop reads flash before it knows that the cycle is for a port, so our ports need as long.
     */
    if (answers_a_port(map)) {
        program[turbo_guard_offset_port_test] = pio_encode_jmp(offset + turbo_guard_offset_hold);
    }
}

void wait_pio_guard_flash(struct bus_map *map, uint32_t flash_pages, uint32_t extra_cycles)
{
    start_page_filter(flash_pages);
    start_asleep(&stall, SM_BRAKE, 0);
    map->brake = &WAIT_PIO->txf[SM_BRAKE];

    struct pio_machine guard = LOAD(turbo_guard);
    fit_guard(guard.offset, map, extra_cycles);
    sm_config_set_in_pins(&guard.config, PIN_RD);
    sm_config_set_jmp_pin(&guard.config, PIN_IORQ);
    pio_machine_place(&guard, SM_READ_WAIT, 0);
    arm_instruction = pio_encode_jmp(guard.offset + turbo_guard_offset_arm);
    pio_sm_set_enabled(WAIT_PIO, SM_READ_WAIT, true);
}

void wait_pio_arm_guard(void)
{
    if (arm_instruction) {
        pio_sm_exec(WAIT_PIO, SM_READ_WAIT, arm_instruction);
    }
}

void wait_pio_freeze(void)
{
    pio_sm_exec(WAIT_PIO, SM_STALL, pio_encode_jmp(stall.offset + stall_offset_freeze));
    while (pio_sm_get_pc(WAIT_PIO, SM_STALL) != stall.offset + stall_offset_frozen) {
        tight_loop_contents();
    }
}

void wait_pio_thaw(void)
{
    pio_sm_exec(WAIT_PIO, SM_STALL, pio_encode_jmp(stall.offset + stall_offset_thaw));
}
