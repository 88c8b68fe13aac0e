/* Cycle counts, exceptions, sleep, faults, and who waits for whom. */
#include <string.h>

#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/busctrl.h"
#include "hardware/regs/m0plus.h"

#define SCS(name) (PPB_BASE + M0PLUS_##name##_OFFSET)
#define DATA      (SRAM_BASE + 0x10000)

extern const uint8_t bench_cycle_table[];
extern const size_t bench_cycle_table_size;

struct row {
    uint8_t size, cycles, code, breakpoint;
    char text[];
};

static uint64_t cycles_of_row(const struct row *row)
{
    bench_open(true);
    memcpy(sram(SRAM_BASE), row, row->size);
    uint32_t end = SRAM_BASE + row->breakpoint + 1;
    for (unsigned i = 0; i < 8; i++) {
        poke(DATA + 4 * i, end);
    }
    struct rp_core *core = &chip->cores[0];
    const uint32_t registers[] = {0, DATA, 0, SIO_BASE, PIO0_BASE, TIMER_BASE, end};
    memcpy(core->registers.r, registers, sizeof registers);
    core->registers.r[RP_LR] = end;
    rp_core_start(chip, core, SRAM_BASE + row->code, DATA);
    uint64_t start = rp_cycle(chip) + 1;
    run_to_breakpoint();
    assert_int_equal(core->instruction_pc, end - 1);
    return core->cycle - 1 - start;
}

static void cycles_follow_arms_table(void **state)
{
    (void)state;
    unsigned rows = 0;
    for (size_t i = 0; i < bench_cycle_table_size; rows++) {
        const struct row *row = (const struct row *)&bench_cycle_table[i];
        uint64_t cycles = cycles_of_row(row);
        if (cycles != row->cycles) {
            fail_msg("%s takes %u cycles, not %u", row->text, (unsigned)cycles, row->cycles);
        }
        i += row->size;
    }
    assert_true(rows > 80);
}

static void set_vector(unsigned exception, const char *handler)
{
    poke(SRAM_BASE + 4 * exception, program_address(handler));
}

static void an_interrupt_is_entered_in_15_cycles(void **state)
{
    (void)state;
    set_vector(RP_EXCEPTION_IRQ0, "stop");
    struct rp_core *core = start_program(0, "spin", 0, 0);
    poke(SCS(NVIC_ISER), 1);
    poke(SCS(NVIC_ISPR), 1);
    uint64_t start = rp_cycle(chip) + 1;
    run_to_breakpoint();
    assert_int_equal(core->cycle - 1 - start, 15);
    assert_int_equal(core->registers.r[RP_LR], 0xFFFFFFF9);
    assert_int_equal(core->registers.r[RP_SP], STACK_TOP(0) - 32);
}

static void priorities_decide_what_nests(void **state)
{
    (void)state;
    set_vector(RP_EXCEPTION_IRQ0, "nesting_handler");
    set_vector(RP_EXCEPTION_IRQ0 + 1, "noting_handler");
    set_vector(RP_EXCEPTION_IRQ0 + 2, "noting_handler");
    struct rp_core *core = start_program(0, "pend_first_irq", 0x1234, 0x5678);
    poke(SCS(NVIC_IPR0), 0x00408080); /* IRQ 2 is above IRQ 0, and IRQ 1 only its equal */
    poke(SCS(NVIC_ISER), 7);
    run_to_breakpoint();
    assert_int_equal(core->registers.r[7], 16 << 24 | 18 << 16 | 16 << 8 | 17);
    assert_int_equal(core->registers.r[0], 0x1234);
    assert_int_equal(core->registers.r[RP_IP], 0x5678);
    assert_int_equal(core->registers.r[RP_SP], STACK_TOP(0) - 4);
}

static void a_supervisor_call_stacks_on_the_process_stack(void **state)
{
    (void)state;
    set_vector(RP_EXCEPTION_SVCALL, "noting_handler");
    struct rp_core *core = start_program(0, "call_from_process_stack", DATA, 0);
    run_to_breakpoint();
    assert_int_equal(core->registers.r[7], RP_EXCEPTION_SVCALL);
    assert_int_equal(core->registers.r[1], 2);
    assert_int_equal(core->registers.r[RP_SP], DATA);
    assert_int_equal(peek(DATA - 32), DATA);
}

static void a_masked_interrupt_ends_wfi_but_is_not_taken(void **state)
{
    (void)state;
    struct rp_core *core = start_program(0, "wait_masked", 0, 0);
    poke(SCS(NVIC_ISER), 1);
    poke(SCS(NVIC_ISPR), 2);
    run(1000);
    assert_null(rp2040_fault(chip));
    poke(SCS(NVIC_ISPR), 1);
    run_to_breakpoint();
    assert_int_equal(core->exception, 0);
}

static void the_other_cores_event_ends_wfe(void **state)
{
    (void)state;
    start_program(0, "wait_for_event", 0, 0);
    run(1000);
    assert_null(rp2040_fault(chip));
    start_program(1, "send_event", 0, 0);
    run_to_breakpoint();
}

static void a_disabled_interrupt_ends_wfe_only_if_asked(void **state)
{
    (void)state;
    start_program(0, "wait_for_event", 0, 0);
    run(100);
    poke(SCS(NVIC_ISPR), 1);
    run(100);
    assert_null(rp2040_fault(chip));
    poke(SCS(SCR), M0PLUS_SCR_SEVONPEND_BITS);
    poke(SCS(NVIC_ISPR), 2);
    run_to_breakpoint();
}

static void systick_wraps_every_reload_plus_one(void **state)
{
    (void)state;
    poke(SCS(SYST_RVR), 99);
    poke(SCS(SYST_CSR), M0PLUS_SYST_CSR_ENABLE_BITS | M0PLUS_SYST_CSR_CLKSOURCE_BITS);
    for (unsigned i = 0; i < 3; i++) {
        uint32_t wrapped = M0PLUS_SYST_CSR_COUNTFLAG_BITS;
        assert_int_equal(run_until_bits(SCS(SYST_CSR), wrapped, wrapped), 100);
    }
    run(10);
    assert_int_equal(peek(SCS(SYST_CVR)), 90);
}

static void bad_accesses_stop_the_run_with_their_address(void **state)
{
    (void)state;
    static const struct {
        const char *program;
        uint32_t address;
        const char *fault;
    } cases[] = {
        {"load", UART0_BASE, "read of 0x40034000: not modelled"},
        {"store", PWM_BASE + 4, "write to 0x40050004: not modelled"},
        {"load", SRAM_END, "0x20042000: not modelled"},
        {"load", SCS(MPU_CTRL), "0xe000ed94: not modelled"},
        {"load", USBCTRL_REGS_BASE, "0x50110000: the block is held in reset"},
        {"load", SRAM_BASE + 2, "0x20000002: hard fault"},
        {"store", ROM_BASE + 8, "0x00000008: the memory is read-only"},
        {"load", XIP_BASE + 8, "0x10000008 was read while the SSI"},
    };
    for (size_t i = 0; i < RP_COUNT(cases); i++) {
        bench_open(true);
        start_program(0, cases[i].program, cases[i].address, 0);
        run(100);
        assert_fault(cases[i].fault);
        assert_fault("core 0 at PC 0x2000");
    }
}

static void the_unstriped_alias_shows_the_same_banks(void **state)
{
    (void)state;
    poke(SRAM2_BASE + 4 * 0x1234, 0xCAFE);
    assert_int_equal(peek(SRAM_BASE + 16 * 0x1234 + 4 * 2), 0xCAFE);
}

/* Each core runs from its own scratch bank, and reads one address 800 times. */
static void hammer(uint32_t address0, uint32_t address1, uint32_t priority, uint64_t cycles[2])
{
    bench_open(true);
    poke(BUSCTRL_BASE + BUSCTRL_BUS_PRIORITY_OFFSET, priority);
    for (unsigned i = 0; i < RP_CORES; i++) {
        uint32_t home = i == 0 ? SRAM4_BASE : SRAM5_BASE;
        memcpy(sram(home), sram(program_address("hammer") - 1), 32);
        rp_core_jump(start_program(i, "hammer", i == 0 ? address0 : address1, 100), home);
    }
    run(10000);
    cycles[0] = chip->cores[0].cycle;
    cycles[1] = chip->cores[1].cycle;
}

static void cores_wait_only_for_the_same_bank(void **state)
{
    (void)state;
    uint64_t apart[2];
    uint64_t cycles[2];
    hammer(SRAM0_BASE, SRAM1_BASE, 0, apart);
    assert_int_equal(apart[0], apart[1]);

    hammer(SRAM1_BASE, SRAM_BASE + 4, BUSCTRL_BUS_PRIORITY_PROC0_BITS, cycles);
    assert_int_equal(cycles[0], apart[0]);
    assert_true(cycles[1] > apart[1]);

    hammer(SRAM1_BASE, SRAM_BASE + 4, BUSCTRL_BUS_PRIORITY_PROC1_BITS, cycles);
    assert_true(cycles[0] > apart[0]);
    assert_int_equal(cycles[1], apart[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(cycles_follow_arms_table),
        BENCH_TEST(an_interrupt_is_entered_in_15_cycles),
        BENCH_TEST(priorities_decide_what_nests),
        BENCH_TEST(a_supervisor_call_stacks_on_the_process_stack),
        BENCH_TEST(a_masked_interrupt_ends_wfi_but_is_not_taken),
        BENCH_TEST(the_other_cores_event_ends_wfe),
        BENCH_TEST(a_disabled_interrupt_ends_wfe_only_if_asked),
        BENCH_TEST(systick_wraps_every_reload_plus_one),
        BENCH_TEST(bad_accesses_stop_the_run_with_their_address),
        BENCH_TEST(the_unstriped_alias_shows_the_same_banks),
        BENCH_TEST(cores_wait_only_for_the_same_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
