#include <string.h>

#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/dma.h"
#include "hardware/regs/dreq.h"
#include "hardware/regs/pio.h"

#define DMA(name)            (DMA_BASE + DMA_##name##_OFFSET)
#define CHANNEL(index, name) (DMA(CH0_##name) + DMA_CH1_READ_ADDR_OFFSET * (index))
#define CTRL(name)           DMA_CH0_CTRL_TRIG_##name
#define FROM                 (SRAM_BASE + 0x10000)
#define TO                   (SRAM_BASE + 0x20000)

enum {
    WORDS = CTRL(DATA_SIZE_VALUE_SIZE_WORD) << CTRL(DATA_SIZE_LSB),
    STEPPING = CTRL(INCR_READ_BITS) | CTRL(INCR_WRITE_BITS),
    UNPACED = DREQ_FORCE << CTRL(TREQ_SEL_LSB),
};

/* Channel 0 thereby chains to nothing, and any other to channel 0. */
static void start(unsigned channel, uint32_t from, uint32_t to, uint32_t count, uint32_t control)
{
    poke(CHANNEL(channel, READ_ADDR), from);
    poke(CHANNEL(channel, WRITE_ADDR), to);
    poke(CHANNEL(channel, TRANS_COUNT), count);
    poke(CHANNEL(channel, CTRL_TRIG), control | CTRL(EN_BITS));
}

static unsigned finish(void)
{
    return run_until_bits(CHANNEL(0, CTRL_TRIG), CTRL(BUSY_BITS), 0);
}

static void a_copy_moves_a_word_a_cycle_and_interrupts(void **state)
{
    (void)state;
    uint32_t beyond = peek(TO + 4000);
    poke(DMA(INTE1), 1);
    start(0, FROM, TO, 1000, WORDS | STEPPING | UNPACED);
    assert_in_range(finish(), 1000, 1010);
    assert_memory_equal(sram(TO), sram(FROM), 4000);
    assert_int_equal(peek(TO + 4000), beyond);
    assert_int_equal(peek(CHANNEL(0, WRITE_ADDR)), TO + 4000);
    assert_int_equal(chip->cores[0].irq_lines, 1 << 12);
    poke(DMA(INTS1), 1);
    assert_int_equal(chip->cores[0].irq_lines, 0);
}

static void a_copy_within_one_bank_takes_twice_as_long(void **state)
{
    (void)state;
    start(0, SRAM2_BASE, SRAM2_BASE + 0x8000, 1000, WORDS | STEPPING | UNPACED);
    assert_in_range(finish(), 2000, 2010);
}

static void a_ring_wraps_and_halfwords_swap(void **state)
{
    (void)state;
    poke(FROM, 0x44332211);
    start(0, FROM + 2, TO, 4,
          CTRL(DATA_SIZE_VALUE_SIZE_HALFWORD) << CTRL(DATA_SIZE_LSB) | STEPPING | UNPACED |
              2 << CTRL(RING_SIZE_LSB) | CTRL(BSWAP_BITS));
    finish();
    assert_memory_equal(sram(TO), "\x44\x33\x22\x11\x44\x33\x22\x11", 8);
}

static void control_blocks_run_until_a_null_trigger(void **state)
{
    (void)state;
    const uint32_t blocks[] = {3, FROM + 5, 2, FROM, 0, 0};
    memcpy(sram(FROM), "onetwo..", 8);
    memcpy(sram(FROM + 0x100), blocks, sizeof blocks);
    poke(CHANNEL(1, WRITE_ADDR), TO);
    poke(CHANNEL(1, AL1_CTRL), CTRL(EN_BITS) | STEPPING | UNPACED | CTRL(IRQ_QUIET_BITS));
    start(0, FROM + 0x100, CHANNEL(1, AL3_TRANS_COUNT), 2,
          WORDS | STEPPING | UNPACED | CTRL(RING_SEL_BITS) | 3 << CTRL(RING_SIZE_LSB));
    run_until_bits(DMA(INTR), 2, 2);
    assert_memory_equal(sram(TO), "o..on", 5);
}

static void a_fifo_paces_its_channel(void **state)
{
    (void)state;
    start(0, FROM, PIO1_BASE + PIO_TXF2_OFFSET, 10, WORDS | DREQ_PIO1_TX2 << CTRL(TREQ_SEL_LSB));
    run(100);
    assert_int_equal(peek(CHANNEL(0, TRANS_COUNT)), 6);
    poke(PIO1_BASE + PIO_SM2_INSTR_OFFSET, 0x80A0); /* PULL */
    run(100);
    assert_int_equal(peek(CHANNEL(0, TRANS_COUNT)), 5);
    assert_int_equal(peek(PIO1_BASE + PIO_FDEBUG_OFFSET), 0);

    poke(DMA(CHAN_ABORT), 1);
    assert_int_equal(finish(), 0);
}

static void a_timer_paces_its_channel(void **state)
{
    (void)state;
    poke(DMA(TIMER1), 3 << DMA_TIMER1_X_LSB | 20);
    start(0, FROM, TO, 300, DREQ_DMA_TIMER1 << CTRL(TREQ_SEL_LSB));
    assert_in_range(finish(), 2000, 2015);
}

static void an_unmodelled_request_stops_the_run(void **state)
{
    (void)state;
    start(0, FROM, TO, 1, DREQ_UART0_TX << CTRL(TREQ_SEL_LSB));
    assert_fault("DMA request 20");
}

/* The published check values of these sums. */
static void the_sniffer_sums_123456789(void **state)
{
    (void)state;
#define SNIFF(name) (DMA_SNIFF_CTRL_CALC_VALUE_##name << DMA_SNIFF_CTRL_CALC_LSB)
    static const struct {
        uint32_t control, start, sum;
    } cases[] = {
        {SNIFF(CRC32), ~0u, 0x0376E6E7},
        {SNIFF(CRC32R) | DMA_SNIFF_CTRL_OUT_REV_BITS | DMA_SNIFF_CTRL_OUT_INV_BITS, ~0u,
         0xCBF43926},
        {SNIFF(CRC16), 0xFFFF, 0x29B1},
        {SNIFF(SUM), 0, 0x1DD},
    };
    memcpy(sram(FROM), "123456789", 10);
    for (size_t i = 0; i < RP_COUNT(cases); i++) {
        poke(DMA(SNIFF_CTRL), cases[i].control | DMA_SNIFF_CTRL_EN_BITS);
        poke(DMA(SNIFF_DATA), cases[i].start);
        start(0, FROM, TO, 9, STEPPING | UNPACED | CTRL(SNIFF_EN_BITS));
        finish();
        assert_int_equal(peek(DMA(SNIFF_DATA)), cases[i].sum);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(a_copy_moves_a_word_a_cycle_and_interrupts),
        BENCH_TEST(a_copy_within_one_bank_takes_twice_as_long),
        BENCH_TEST(a_ring_wraps_and_halfwords_swap),
        BENCH_TEST(control_blocks_run_until_a_null_trigger),
        BENCH_TEST(a_fifo_paces_its_channel),
        BENCH_TEST(a_timer_paces_its_channel),
        BENCH_TEST(an_unmodelled_request_stops_the_run),
        BENCH_TEST(the_sniffer_sums_123456789),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
