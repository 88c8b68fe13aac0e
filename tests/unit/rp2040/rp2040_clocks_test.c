/* Oscillators, clocks, their ratings, and the timer. */
#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/clocks.h"
#include "hardware/regs/pll.h"
#include "hardware/regs/resets.h"
#include "hardware/regs/timer.h"
#include "hardware/regs/vreg_and_chip_reset.h"
#include "hardware/regs/watchdog.h"
#include "hardware/regs/xosc.h"

#define CLOCKS(name)  (CLOCKS_BASE + CLOCKS_CLK_##name##_OFFSET)
#define TIMER(name)   (TIMER_BASE + TIMER_##name##_OFFSET)
#define CYCLES_PER_MS 100000

static unsigned start_crystal(uint32_t delay)
{
    poke(XOSC_BASE + XOSC_STARTUP_OFFSET, delay);
    poke(XOSC_BASE + XOSC_CTRL_OFFSET, XOSC_CTRL_ENABLE_VALUE_ENABLE << XOSC_CTRL_ENABLE_LSB |
                                           XOSC_CTRL_FREQ_RANGE_VALUE_1_15MHZ);
    return run_until_bits(XOSC_BASE + XOSC_STATUS_OFFSET, XOSC_STATUS_STABLE_BITS,
                          XOSC_STATUS_STABLE_BITS);
}

static void start_pll(uint32_t base, uint32_t multiplier, uint32_t divider1, uint32_t divider2)
{
    start_crystal(1);
    poke(base + PLL_FBDIV_INT_OFFSET, multiplier);
    poke(base + PLL_PRIM_OFFSET,
         divider1 << PLL_PRIM_POSTDIV1_LSB | divider2 << PLL_PRIM_POSTDIV2_LSB);
    poke(base + PLL_PWR_OFFSET, PLL_PWR_DSMPD_BITS);
}

static void switch_to_pll(uint32_t multiplier, uint32_t divider1, uint32_t divider2)
{
    start_pll(PLL_SYS_BASE, multiplier, divider1, divider2);
    run_until_bits(PLL_SYS_BASE + PLL_CS_OFFSET, PLL_CS_LOCK_BITS, PLL_CS_LOCK_BITS);
    poke(CLOCKS(SYS_CTRL), CLOCKS_CLK_SYS_CTRL_SRC_VALUE_CLKSRC_CLK_SYS_AUX);
}

static void set_millivolts(uint32_t millivolts)
{
    poke(VREG_AND_CHIP_RESET_BASE,
         (millivolts - 550) / 50 << VREG_AND_CHIP_RESET_VREG_VSEL_LSB | 1);
}

static void start_tick(void)
{
    start_crystal(1);
    poke(CLOCKS(SYS_CTRL),
         CLOCKS_CLK_SYS_CTRL_AUXSRC_VALUE_ROSC_CLKSRC << CLOCKS_CLK_SYS_CTRL_AUXSRC_LSB);
    poke(CLOCKS(SYS_CTRL) + REG_ALIAS_SET_BITS, CLOCKS_CLK_SYS_CTRL_SRC_BITS);
    poke(CLOCKS(REF_CTRL), CLOCKS_CLK_REF_CTRL_SRC_VALUE_XOSC_CLKSRC);
    poke(WATCHDOG_BASE + WATCHDOG_TICK_OFFSET, WATCHDOG_TICK_ENABLE_BITS | 12);
}

static void the_crystal_starts_after_its_delay(void **state)
{
    (void)state;
    assert_int_equal(start_crystal(375), 8 * CYCLES_PER_MS);
}

static void the_plls_set_the_rates(void **state)
{
    (void)state;
    switch_to_pll(125, 6, 2);
    start_pll(PLL_USB_BASE, 100, 5, 5);
    assert_int_equal(rp2040_status(chip).usb_hz, 0);
    poke(CLOCKS(USB_CTRL), CLOCKS_CLK_USB_CTRL_ENABLE_BITS);
    assert_int_equal(rp2040_status(chip).usb_hz, 48000000);
    assert_int_equal(rp2040_status(chip).system_hz, 125000000);
    assert_int_equal(peek(CLOCKS(SYS_SELECTED)), 2);

    poke(CLOCKS(SYS_DIV), 0x280);
    uint64_t before = rp_time(chip);
    run(1000);
    assert_int_equal(rp_time(chip) - before, 1000 * 20000);
    assert_int_equal(bench.violations, 0);
}

static void two_hundred_megahertz_need_a_settled_higher_voltage(void **state)
{
    (void)state;
    set_millivolts(1150);
    switch_to_pll(100, 6, 1);
    assert_violation("voltage");

    bench_open(true);
    set_millivolts(1150);
    run(CYCLES_PER_MS);
    switch_to_pll(100, 6, 1);
    assert_int_equal(bench.violations, 0);
    set_millivolts(1100);
    assert_violation("voltage");
}

static void rates_and_voltages_out_of_range_are_violations(void **state)
{
    (void)state;
    set_millivolts(1200);
    assert_violation("voltage");
    set_millivolts(1000);
    assert_violation("voltage");
    start_pll(PLL_USB_BASE, 40, 5, 2);
    assert_violation("clock");
    switch_to_pll(101, 6, 1);
    assert_violation("clock");
}

static void careless_switching_is_noticed(void **state)
{
    (void)state;
    start_pll(PLL_SYS_BASE, 125, 6, 2);
    poke(CLOCKS(SYS_CTRL), CLOCKS_CLK_SYS_CTRL_SRC_BITS);
    assert_violation("clock"); /* not locked */
    poke(CLOCKS(SYS_CTRL) + REG_ALIAS_SET_BITS,
         CLOCKS_CLK_SYS_CTRL_AUXSRC_VALUE_XOSC_CLKSRC << CLOCKS_CLK_SYS_CTRL_AUXSRC_LSB);
    assert_violation("clock"); /* a glitch */

    bench_open(true);
    switch_to_pll(125, 6, 2);
    poke(RESETS_BASE + REG_ALIAS_SET_BITS, RESETS_RESET_PLL_SYS_BITS);
    assert_fault("clk_sys has stopped");
}

static void the_timer_counts_only_with_a_tick(void **state)
{
    (void)state;
    run(CYCLES_PER_MS);
    assert_int_equal(peek(TIMER(TIMERAWL)), 0);
    start_tick();
    poke(TIMER(TIMELW), ~0u - 999);
    poke(TIMER(TIMEHW), 5);
    assert_int_equal(peek(TIMER(TIMELR)), ~0u - 999);
    run(3 * CYCLES_PER_MS);
    assert_int_equal(peek(TIMER(TIMEHR)), 5); /* as it was latched */
    assert_int_equal(peek(TIMER(TIMERAWH)), 6);
    assert_int_equal(peek(TIMER(TIMERAWL)), 2000);
}

static void an_alarm_fires_on_equality_only(void **state)
{
    (void)state;
    start_tick();
    run(CYCLES_PER_MS);
    poke(TIMER(INTE), 0xF);
    poke(TIMER(ALARM1), 999);
    poke(TIMER(ALARM2), 2000);
    assert_int_equal(run_until_bits(TIMER(INTS), 0xF, 4), CYCLES_PER_MS);
    assert_int_equal(peek(TIMER(ARMED)), 2);
    assert_int_equal(chip->cores[0].irq_lines, 4);
    poke(TIMER(INTR), 4);
    assert_int_equal(chip->cores[0].irq_lines, 0);
}

static void the_watchdog_counts_two_a_tick(void **state)
{
    (void)state;
    start_tick();
    poke(WATCHDOG_BASE + WATCHDOG_SCRATCH0_OFFSET, 42);
    poke(WATCHDOG_BASE + WATCHDOG_LOAD_OFFSET, 2000);
    poke(WATCHDOG_BASE + WATCHDOG_CTRL_OFFSET, WATCHDOG_CTRL_ENABLE_BITS);
    assert_int_equal(
        run_until_bits(WATCHDOG_BASE + WATCHDOG_REASON_OFFSET, 3, WATCHDOG_REASON_TIMER_BITS),
        CYCLES_PER_MS);
    assert_int_equal(peek(WATCHDOG_BASE + WATCHDOG_SCRATCH0_OFFSET), 42);
    assert_int_equal(peek(RESETS_BASE), RESETS_RESET_BITS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(the_crystal_starts_after_its_delay),
        BENCH_TEST(the_plls_set_the_rates),
        BENCH_TEST(two_hundred_megahertz_need_a_settled_higher_voltage),
        BENCH_TEST(rates_and_voltages_out_of_range_are_violations),
        BENCH_TEST(careless_switching_is_noticed),
        BENCH_TEST(the_timer_counts_only_with_a_tick),
        BENCH_TEST(an_alarm_fires_on_equality_only),
        BENCH_TEST(the_watchdog_counts_two_a_tick),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
