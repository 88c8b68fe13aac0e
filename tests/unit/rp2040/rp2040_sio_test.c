#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/io_bank0.h"
#include "hardware/regs/sio.h"

#define SIO(name)  (SIO_BASE + SIO_##name##_OFFSET)
#define LANE(name) SIO_INTERP0_CTRL_LANE0_##name

static void the_fifo_holds_eight_words_for_the_other_core(void **state)
{
    (void)state;
    for (uint32_t word = 1; word <= 8; word++) {
        assert_int_equal(peek(SIO(FIFO_ST)), SIO_FIFO_ST_RDY_BITS);
        poke(SIO(FIFO_WR), word);
    }
    assert_int_equal(chip->cores[1].irq_lines, 1 << 16);
    poke(SIO(FIFO_WR), 9);
    peek(SIO(FIFO_RD));
    assert_int_equal(peek(SIO(FIFO_ST)), SIO_FIFO_ST_WOF_BITS | SIO_FIFO_ST_ROE_BITS);

    struct rp_core *core = start_program(1, "load", SIO(FIFO_RD), 0);
    run_to_breakpoint();
    assert_int_equal(core->registers.r[0], 1);
}

static void a_spinlock_is_given_once(void **state)
{
    (void)state;
    assert_int_equal(peek(SIO(SPINLOCK9)), 1 << 9);
    assert_int_equal(peek(SIO(SPINLOCK9)), 0);
    assert_int_equal(peek(SIO(SPINLOCK_ST)), 1 << 9);
    poke(SIO(SPINLOCK9), 0);
    assert_int_equal(peek(SIO(SPINLOCK9)), 1 << 9);
}

static void the_divider_takes_eight_cycles(void **state)
{
    (void)state;
    poke(SIO(DIV_SDIVIDEND), -100);
    poke(SIO(DIV_SDIVISOR), 7);
    peek(SIO(DIV_REMAINDER));
    assert_violation("divider");
    assert_int_equal(run_until_bits(SIO(DIV_CSR), SIO_DIV_CSR_READY_BITS, 1), 8);
    assert_int_equal(peek(SIO(DIV_REMAINDER)), (uint32_t)-2);
    assert_int_equal(peek(SIO(DIV_QUOTIENT)), (uint32_t)-14);
    assert_int_equal(peek(SIO(DIV_CSR)), SIO_DIV_CSR_READY_BITS);

    poke(SIO(DIV_UDIVISOR), 0x10000);
    run(8);
    assert_int_equal(peek(SIO(DIV_QUOTIENT)), 0xFFFF);
    assert_int_equal(bench.violations, 0);
}

static void an_interpolator_counts_in_nines(void **state)
{
    (void)state;
    poke(SIO(INTERP0_CTRL_LANE0), 31 << LANE(MASK_MSB_LSB));
    poke(SIO(INTERP0_BASE0), 9);
    for (uint32_t i = 1; i <= 10; i++) {
        assert_int_equal(peek(SIO(INTERP0_PEEK_LANE0)), 9 * i);
        assert_int_equal(peek(SIO(INTERP0_POP_LANE0)), 9 * i);
    }
}

static void interpolator_0_blends_and_1_clamps(void **state)
{
    (void)state;
    poke(SIO(INTERP0_CTRL_LANE0), 31 << LANE(MASK_MSB_LSB) | LANE(BLEND_BITS));
    poke(SIO(INTERP0_CTRL_LANE1), 31 << LANE(MASK_MSB_LSB));
    poke(SIO(INTERP0_BASE_1AND0), 1000 << 16 | 500);
    poke(SIO(INTERP0_ACCUM1), 255);
    assert_int_equal(peek(SIO(INTERP0_PEEK_LANE1)), 998);

    poke(SIO(INTERP1_CTRL_LANE0),
         2 | 29 << LANE(MASK_MSB_LSB) | LANE(SIGNED_BITS) | SIO_INTERP1_CTRL_LANE0_CLAMP_BITS);
    poke(SIO(INTERP1_BASE1), 255);
    const int32_t inputs[] = {-256, 512, 1024};
    const uint32_t results[] = {0, 128, 255};
    for (size_t i = 0; i < RP_COUNT(inputs); i++) {
        poke(SIO(INTERP1_ACCUM0), inputs[i]);
        assert_int_equal(peek(SIO(INTERP1_PEEK_LANE0)), results[i]);
    }
}

static void a_driven_pin_reads_its_own_level_through_the_synchroniser(void **state)
{
    (void)state;
    give_pins_to(IO_BANK0_GPIO0_CTRL_FUNCSEL_VALUE_SIO_0, 3);
    poke(SIO(GPIO_OUT), 7);
    poke(SIO(GPIO_OUT_XOR), 2);
    poke(SIO(GPIO_OE_SET), 7);
    rp2040_set_inputs(chip, 0xA);
    assert_int_equal(bench.outputs.driven, 3);
    assert_int_equal(run_until_bits(SIO(GPIO_IN), ~0u, 9), 3);
}

static void an_edge_interrupts_until_it_is_acknowledged(void **state)
{
    (void)state;
    poke(IO_BANK0_BASE + IO_BANK0_PROC1_INTE1_OFFSET, IO_BANK0_INTR1_GPIO9_EDGE_LOW_BITS);
    for (unsigned level = 1; level <= 2; level++) {
        assert_int_equal(chip->cores[1].irq_lines, 0);
        rp2040_set_inputs(chip, level << 9);
        run(5);
    }
    assert_int_equal(chip->cores[0].irq_lines, 0);
    assert_int_equal(chip->cores[1].irq_lines, 1 << 13);
    poke(IO_BANK0_BASE + IO_BANK0_INTR1_OFFSET, IO_BANK0_INTR1_GPIO9_EDGE_LOW_BITS);
    assert_int_equal(chip->cores[1].irq_lines, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(the_fifo_holds_eight_words_for_the_other_core),
        BENCH_TEST(a_spinlock_is_given_once),
        BENCH_TEST(the_divider_takes_eight_cycles),
        BENCH_TEST(an_interpolator_counts_in_nines),
        BENCH_TEST(interpolator_0_blends_and_1_clamps),
        BENCH_TEST(a_driven_pin_reads_its_own_level_through_the_synchroniser),
        BENCH_TEST(an_edge_interrupts_until_it_is_acknowledged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
