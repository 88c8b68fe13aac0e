/* The PIO's timing, and the rules of the data sheet that rp2040js does not have. */
#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/io_bank0.h"
#include "hardware/regs/pads_bank0.h"
#include "hardware/regs/pio.h"

#define PIO(name) (PIO0_BASE + PIO_##name##_OFFSET)
#define PROGRAM(sm, ...)                                                                           \
    load(sm, (const uint16_t[]){__VA_ARGS__}, RP_COUNT(((uint16_t[]){__VA_ARGS__})))

#define DELAY(cycles)         ((cycles) << 8)
#define JMP(address)          (address)
#define WAIT_GPIO(level, pin) (0x2000 | (level) << 7 | (pin))
#define WAIT_IRQ(flag)        (0x20C0 | (flag))
#define IN_X(bits)            (0x4020 | (bits) % 32)
#define OUT_PINS(bits)        (0x6000 | (bits))
#define OUT_EXEC              0x60F0
#define PUSH_IF_FULL          0x8060
#define PULL                  0x80A0
#define PULL_IF_EMPTY         0x80E0
#define NOP                   0xA042
#define IRQ_AND_WAIT(flag)    (0xC020 | (flag))
#define SET_PINS(value)       (0xE000 | (value))
#define SET_X(value)          (0xE020 | (value))
#define SET_PINDIRS(value)    (0xE080 | (value))

enum {
    INPUT = 20,
    MACHINE_SIZE = PIO_SM1_CLKDIV_OFFSET - PIO_SM0_CLKDIV_OFFSET,
};

/* Machine n gets addresses 8n to 8n + 7, and pins 0 to 4 as outputs. */
static void load(unsigned machine, const uint16_t *program, unsigned length)
{
    unsigned first = 8 * machine;
    for (unsigned i = 0; i < length; i++) {
        poke(PIO(INSTR_MEM0) + 4 * (first + i), program[i]);
    }
    give_pins_to(IO_BANK0_GPIO0_CTRL_FUNCSEL_VALUE_PIO0_0, 0x1F);
    poke(PIO(SM0_EXECCTRL) + MACHINE_SIZE * machine,
         first << PIO_SM0_EXECCTRL_WRAP_BOTTOM_LSB | (first + length - 1)
                                                         << PIO_SM0_EXECCTRL_WRAP_TOP_LSB);
    poke(PIO(SM0_PINCTRL) + MACHINE_SIZE * machine,
         5 << PIO_SM0_PINCTRL_SET_COUNT_LSB | 4 << PIO_SM0_PINCTRL_OUT_COUNT_LSB);
    const uint16_t forced[] = {SET_PINDIRS(0x1F), JMP(first)};
    for (size_t i = 0; i < RP_COUNT(forced); i++) {
        poke(PIO(SM0_INSTR) + MACHINE_SIZE * machine, forced[i]);
        run(1);
    }
}

/* The low four pins after each cycle, in hex. */
static void assert_waveform(const char *expected)
{
    char seen[64] = "";
    for (size_t i = 0; expected[i] != '\0'; i++) {
        run(1);
        seen[i] = "0123456789abcdef"[bench.outputs.level & 15];
    }
    assert_string_equal(seen, expected);
}

static void a_wrap_is_free_and_a_delay_follows(void **state)
{
    (void)state;
    PROGRAM(0, SET_PINS(1) | DELAY(2), SET_PINS(2));
    poke(PIO(CTRL), 1);
    assert_waveform("111211121112");
}

static void a_fractional_divider_alternates(void **state)
{
    (void)state;
    PROGRAM(0, SET_PINS(1), SET_PINS(2));
    poke(PIO(SM0_CLKDIV), 2 << PIO_SM0_CLKDIV_INT_LSB | 128 << PIO_SM0_CLKDIV_FRAC_LSB);
    poke(PIO(CTRL), 1);
    assert_waveform("112221122211222");
}

static void the_synchroniser_adds_two_cycles(void **state)
{
    (void)state;
    PROGRAM(0, WAIT_GPIO(1, INPUT), SET_PINS(1), WAIT_GPIO(0, INPUT), SET_PINS(0));
    poke(PIO(CTRL), 1);
    run(10);
    rp2040_set_inputs(chip, 1 << INPUT);
    assert_waveform("000111");
    poke(PIO(INPUT_SYNC_BYPASS), 1 << INPUT);
    rp2040_set_inputs(chip, 0);
    assert_waveform("100");
}

static void side_set_acts_at_once_and_the_delay_after_the_stall(void **state)
{
    (void)state;
    PROGRAM(0, PULL | 0x1000 | DELAY(2), SET_PINS(3));
    poke(PIO(SM0_PINCTRL) + REG_ALIAS_SET_BITS, 1u << PIO_SM0_PINCTRL_SIDESET_COUNT_LSB);
    poke(PIO(CTRL), 1);
    assert_waveform("1111");
    poke(PIO(TXF0), 0);
    assert_waveform("11123"); /* side-set also beats SET on the same pin */
}

static void autopull_streams_without_a_gap(void **state)
{
    (void)state;
    PROGRAM(0, OUT_PINS(4));
    poke(PIO(SM0_SHIFTCTRL) + REG_ALIAS_SET_BITS,
         PIO_SM0_SHIFTCTRL_AUTOPULL_BITS | 8 << PIO_SM0_SHIFTCTRL_PULL_THRESH_LSB);
    poke(PIO(TXF0), 0x21);
    poke(PIO(TXF0), 0x43);
    poke(PIO(CTRL), 1);
    assert_waveform("0123444"); /* the first OUT stalls while the OSR is filled */
    assert_int_equal(peek(PIO(FDEBUG)), 1 << PIO_FDEBUG_TXSTALL_LSB);
}

static void with_autopull_a_pull_leaves_a_full_osr_alone(void **state)
{
    (void)state;
    PROGRAM(0, PULL, PULL, OUT_PINS(4), JMP(3));
    poke(PIO(SM0_SHIFTCTRL) + REG_ALIAS_SET_BITS, PIO_SM0_SHIFTCTRL_AUTOPULL_BITS);
    poke(PIO(TXF0), 1);
    poke(PIO(TXF0), 2);
    poke(PIO(CTRL), 1);
    assert_waveform("0011");
}

static void if_empty_and_if_full_use_the_thresholds(void **state)
{
    (void)state;
    PROGRAM(0, PULL_IF_EMPTY, OUT_PINS(4));
    PROGRAM(1, SET_X(5), IN_X(4), PUSH_IF_FULL);
    poke(PIO(SM0_SHIFTCTRL) + REG_ALIAS_SET_BITS, 8 << PIO_SM0_SHIFTCTRL_PULL_THRESH_LSB);
    poke(PIO(SM1_SHIFTCTRL), 12 << PIO_SM1_SHIFTCTRL_PUSH_THRESH_LSB);
    poke(PIO(TXF0), 0xF21);
    poke(PIO(TXF0), 0xF43);
    poke(PIO(CTRL), 3);
    assert_waveform("0112233444");
    assert_int_equal(peek(PIO(RXF1)), 0x555);
}

static void out_exec_takes_two_cycles_and_the_inner_delay(void **state)
{
    (void)state;
    PROGRAM(0, PULL, OUT_EXEC | DELAY(7), SET_PINS(2));
    poke(PIO(TXF0), SET_PINS(1) | DELAY(1));
    poke(PIO(CTRL), 1);
    assert_waveform("001122");
}

static void machines_meet_through_flags(void **state)
{
    (void)state;
    PROGRAM(0, IRQ_AND_WAIT(4), SET_PINS(1), JMP(2));
    PROGRAM(1, NOP | DELAY(2), WAIT_IRQ(4), JMP(10));
    poke(PIO(CTRL), 3);
    assert_waveform("0000011");
    assert_int_equal(peek(PIO(IRQ)), 0);
}

static void the_highest_machine_wins_a_pin(void **state)
{
    (void)state;
    PROGRAM(0, SET_PINS(1));
    PROGRAM(3, SET_PINS(2) | DELAY(2));
    poke(PIO(CTRL), 9);
    assert_waveform("211211211211");
}

static void a_group_of_pins_wraps_from_31_to_0(void **state)
{
    (void)state;
    PROGRAM(0, SET_PINS(0x14));
    poke(PIO(SM0_PINCTRL) + REG_ALIAS_SET_BITS, 30 << PIO_SM0_PINCTRL_SET_BASE_LSB);
    poke(PIO(CTRL), 1);
    assert_waveform("5");
}

static void a_joined_fifo_holds_eight_words_and_interrupts(void **state)
{
    (void)state;
    PROGRAM(0, IN_X(32));
    poke(PIO(SM0_SHIFTCTRL), PIO_SM0_SHIFTCTRL_FJOIN_RX_BITS | PIO_SM0_SHIFTCTRL_AUTOPUSH_BITS);
    poke(PIO(IRQ1_INTE), PIO_IRQ1_INTE_SM0_RXNEMPTY_BITS);
    poke(PIO(CTRL), 1);
    run(20);
    assert_int_equal(peek(PIO(FLEVEL)), 8 << PIO_FLEVEL_RX0_LSB);
    assert_int_equal(peek(PIO(FDEBUG)), 1 << PIO_FDEBUG_RXSTALL_LSB);
    assert_int_equal(chip->cores[1].irq_lines, 1 << 8);
}

static void pins_follow_function_overrides_and_pads(void **state)
{
    (void)state;
    assert_int_equal(bench.outputs.pull_down, RP_ALL_PINS);
    PROGRAM(0, SET_PINS(0x1F));
    poke(PIO(CTRL), 1);
    give_pins_to(IO_BANK0_GPIO0_CTRL_FUNCSEL_VALUE_PIO1_0, 1);
    poke(IO_BANK0_BASE + IO_BANK0_GPIO1_CTRL_OFFSET + REG_ALIAS_SET_BITS,
         IO_BANK0_GPIO1_CTRL_OUTOVER_VALUE_INVERT << IO_BANK0_GPIO1_CTRL_OUTOVER_LSB);
    poke(PADS_BANK0_BASE + PADS_BANK0_GPIO2_OFFSET,
         PADS_BANK0_GPIO2_OD_BITS | PADS_BANK0_GPIO2_PUE_BITS);
    run(1);
    assert_int_equal(bench.outputs.driven, 0x1A);
    assert_int_equal(bench.outputs.level, 0x18);
    assert_int_equal(bench.outputs.pull_up, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(a_wrap_is_free_and_a_delay_follows),
        BENCH_TEST(a_fractional_divider_alternates),
        BENCH_TEST(the_synchroniser_adds_two_cycles),
        BENCH_TEST(side_set_acts_at_once_and_the_delay_after_the_stall),
        BENCH_TEST(autopull_streams_without_a_gap),
        BENCH_TEST(with_autopull_a_pull_leaves_a_full_osr_alone),
        BENCH_TEST(if_empty_and_if_full_use_the_thresholds),
        BENCH_TEST(out_exec_takes_two_cycles_and_the_inner_delay),
        BENCH_TEST(machines_meet_through_flags),
        BENCH_TEST(the_highest_machine_wins_a_pin),
        BENCH_TEST(a_group_of_pins_wraps_from_31_to_0),
        BENCH_TEST(a_joined_fifo_holds_eight_words_and_interrupts),
        BENCH_TEST(pins_follow_function_overrides_and_pads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
