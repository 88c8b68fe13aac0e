/* The XIP cache, the SSI and the flash chip. */
#include "tests/unit/rp2040/bench.h"

#include <string.h>

#include "hardware/regs/dma.h"
#include "hardware/regs/dreq.h"
#include "hardware/regs/io_qspi.h"
#include "hardware/regs/ssi.h"
#include "hardware/regs/xip.h"

#define SSI(name) (XIP_SSI_BASE + SSI_##name##_OFFSET)
#define XIP(name) (XIP_CTRL_BASE + XIP_##name##_OFFSET)
#define COPY      (SRAM_BASE + 0x10000)

/* What a read takes besides its clocks, with the usual assumptions and a divider of 2: to start,
 * to select the flash, to receive, and RX_SAMPLE_DLY. A miss adds the cache's share. */
enum {
    SSI_OVERHEAD = 2 + 2 + 2 + 1,
    MISS_OVERHEAD = SSI_OVERHEAD + 2,
    HEADER_CLOCKS = 6 + 2 + 4, /* address, mode, dummy */
    CONTINUOUS = 0xA0,
};

static uint32_t in_flash(uint32_t offset)
{
    return rp_get_bytes(&bench.flash[offset % BENCH_FLASH_SIZE], 4);
}

static unsigned waits_for(uint32_t address)
{
    struct rp_access access = {.agent = RP_AGENT_DMA, .address = address, .size = 4};
    run(200);
    uint64_t done = rp_bus_transfer(chip, &access, rp_cycle(chip));
    assert_int_equal(access.value, in_flash(address));
    return done - rp_cycle(chip);
}

static void reconfigure(uint32_t address, uint32_t mask, uint32_t value)
{
    poke(SSI(SSIENR), 0);
    poke(address, (peek(address) & ~mask) | value);
    poke(SSI(SSIENR), 1);
    run(100);
}

static void a_miss_fetches_one_word_in_20_flash_clocks(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    assert_int_equal(waits_for(XIP_BASE + 0x104), 2 * 20 + MISS_OVERHEAD);
    assert_int_equal(waits_for(XIP_BASE + 0x100), 2 * 20 + MISS_OVERHEAD);
    assert_int_equal(waits_for(XIP_BASE + 0x104), 0);
    assert_int_equal(waits_for(XIP_BASE + 0x100), 0);
    assert_int_equal(waits_for(XIP_NOALLOC_BASE + 0x100), 0);
    assert_int_equal(waits_for(XIP_NOCACHE_NOALLOC_BASE + 0x100), 2 * 20 + MISS_OVERHEAD);
    reconfigure(SSI(BAUDR), ~0u, 4);
    assert_int_equal(waits_for(XIP_BASE + 0x108), 4 * 20 + MISS_OVERHEAD + 2 + 2);
    assert_int_equal(bench.violations, 0);
}

static void the_cache_has_two_ways_and_can_be_flushed(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    waits_for(XIP_BASE);
    waits_for(XIP_BASE + 0x2000);
    assert_int_equal(waits_for(XIP_BASE), 0);
    waits_for(XIP_BASE + 0x4000);
    assert_int_equal(waits_for(XIP_BASE), 0);
    assert_int_not_equal(waits_for(XIP_BASE + 0x2000), 0);
    poke(XIP(FLUSH), 1);
    assert_int_equal(run_until_bits(XIP(STAT), XIP_STAT_FLUSH_READY_BITS, 1), 1024);
    assert_int_not_equal(waits_for(XIP_BASE), 0);
}

static void the_cache_is_memory_only_while_it_is_off(void **state)
{
    (void)state;
    poke(XIP(CTRL) + REG_ALIAS_CLR_BITS, XIP_CTRL_EN_BITS);
    poke(XIP_SRAM_END - 4, 77);
    assert_int_equal(peek(XIP_SRAM_END - 4), 77);
    assert_null(rp2040_fault(chip));
    poke(XIP(CTRL) + REG_ALIAS_SET_BITS, XIP_CTRL_EN_BITS);
    peek(XIP_SRAM_BASE);
    assert_fault("in use as a cache");
}

static void a_small_flash_repeats(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    assert_int_equal(peek(XIP_BASE + 7 * BENCH_FLASH_SIZE + 0x40), in_flash(0x40));
}

static unsigned read_byte_directly(uint32_t offset)
{
    poke(SSI(DR0), offset << 8 | CONTINUOUS);
    unsigned cycles = run_until_bits(SSI(RXFLR), ~0u, 1);
    assert_int_equal(peek(SSI(DR0)), bench.flash[offset]);
    return cycles;
}

static void a_direct_byte_takes_14_flash_clocks(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    reconfigure(SSI(CTRLR0), SSI_CTRLR0_DFS_32_BITS, 7 << SSI_CTRLR0_DFS_32_LSB);
    assert_int_equal(read_byte_directly(0x1234), 2 * (HEADER_CLOCKS + 2) + SSI_OVERHEAD);

    poke(SSI(DR0), 0x10 << 8 | CONTINUOUS);
    poke(SSI(DR0), 0x20 << 8 | CONTINUOUS);
    run_until_bits(SSI(RXFLR), ~0u, 1);
    assert_int_equal(run_until_bits(SSI(RXFLR), ~0u, 2), 2 * (2 + 1 + HEADER_CLOCKS + 2));
    assert_int_equal(peek(SSI(DR0)), bench.flash[0x10]);
    assert_int_equal(peek(SSI(DR0)), bench.flash[0x20]);

    peek(XIP_BASE);
    assert_fault("set up for XIP");
}

static void a_quad_read_must_start_on_a_word(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    reconfigure(SSI(CTRLR0), SSI_CTRLR0_DFS_32_BITS, 7 << SSI_CTRLR0_DFS_32_LSB);
    read_byte_directly(0x1234);
    assert_int_equal(bench.violations, 0);
    read_byte_directly(0x1236);
    assert_violation("flash-alignment");
}

static void a_wrong_sample_point_gives_wrong_data(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    chip->assumed.flash_round_trip_ps = chip->scheduler.period_fs / 1000 * 3 / 2;
    for (uint32_t delay = 0; delay < 4; delay++) {
        reconfigure(SSI(RX_SAMPLE_DLY), ~0u, delay);
        assert_int_equal(peek(XIP_NOCACHE_NOALLOC_BASE) == in_flash(0), delay == 1);
    }
    chip->assumed.flash_top_mhz = 1;
    reconfigure(SSI(RX_SAMPLE_DLY), ~0u, 1);
    assert_int_not_equal(peek(XIP_NOCACHE_NOALLOC_BASE), in_flash(0));
}

static void reading_an_empty_fifo_is_a_fault(void **state)
{
    (void)state;
    peek(SSI(DR0));
    assert_fault("while it was empty");
}

static void writing_a_full_fifo_is_a_fault(void **state)
{
    (void)state;
    rp_ssi_set_up_plainly(chip, false);
    for (unsigned i = 0; i < 16; i++) {
        poke(SSI(DR0), 0);
    }
    assert_null(rp2040_fault(chip));
    poke(SSI(DR0), 0);
    assert_fault("transmit FIFO has overflowed");
}

static void too_few_dummy_clocks_give_shifted_data(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    reconfigure(SSI(SPI_CTRLR0), SSI_SPI_CTRLR0_WAIT_CYCLES_BITS,
                2 << SSI_SPI_CTRLR0_WAIT_CYCLES_LSB);
    assert_int_equal(peek(XIP_BASE), in_flash(0) << 8 | 0xFF);
}

static void other_mode_bits_end_continuous_reading(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    reconfigure(SSI(SPI_CTRLR0), SSI_SPI_CTRLR0_XIP_CMD_BITS, 0);
    assert_int_equal(peek(XIP_BASE), in_flash(0));
    peek(XIP_BASE + 8);
    assert_fault("another read mode");
}

static void the_clock_is_fixed_while_the_ssi_is_enabled(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    poke(SSI(BAUDR), 4);
    assert_fault("while the SSI was enabled");
}

static void a_flash_clock_over_100_mhz_is_a_violation(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    chip->assumed.rosc_hz = 202000000;
    rp_clocks_update(chip);
    assert_violation("clock");
    waits_for(XIP_BASE);
    waits_for(XIP_BASE + 8);
    assert_violation("flash-clock");
}

static unsigned copy_by_dma(uint32_t from, unsigned request, uint32_t options)
{
    poke(DMA_BASE + DMA_CH0_READ_ADDR_OFFSET, from);
    poke(DMA_BASE + DMA_CH0_WRITE_ADDR_OFFSET, COPY);
    poke(DMA_BASE + DMA_CH0_TRANS_COUNT_OFFSET, 100);
    poke(DMA_BASE + DMA_CH0_CTRL_TRIG_OFFSET,
         options | DMA_CH0_CTRL_TRIG_EN_BITS | DMA_CH0_CTRL_TRIG_INCR_WRITE_BITS |
             DMA_CH0_CTRL_TRIG_DATA_SIZE_VALUE_SIZE_WORD << DMA_CH0_CTRL_TRIG_DATA_SIZE_LSB |
             request << DMA_CH0_CTRL_TRIG_TREQ_SEL_LSB);
    unsigned cycles = run_until_bits(DMA_BASE + DMA_INTR_OFFSET, 1, 1);
    assert_memory_equal(sram(COPY), &bench.flash[0x400], 400);
    return cycles;
}

static void the_stream_reads_a_word_a_transfer(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    poke(XIP(STREAM_ADDR), XIP_BASE + 0x400);
    poke(XIP(STREAM_CTR), 100);
    unsigned cycles = 100 * (2 * 20 + MISS_OVERHEAD);
    assert_in_range(copy_by_dma(XIP_AUX_BASE, DREQ_XIP_STREAM, 0), cycles, cycles + 10);
}

static void a_long_direct_read_takes_eight_clocks_a_word(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    reconfigure(SSI(CTRLR1), ~0u, 99);
    poke(SSI(DMACR), SSI_DMACR_RDMAE_BITS);
    poke(SSI(DR0), 0x400 << 8 | CONTINUOUS);
    unsigned cycles = 2 * (HEADER_CLOCKS + 100 * 8) + SSI_OVERHEAD;
    assert_in_range(copy_by_dma(SSI(DR0), DREQ_XIP_SSIRX, DMA_CH0_CTRL_TRIG_BSWAP_BITS), cycles,
                    cycles + 12);
}

/* Returns the last four bytes that came back. */
static uint32_t command(const char *bytes, unsigned count)
{
    uint32_t reply = 0;
    for (unsigned i = 0; i < count; i++) {
        poke(SSI(DR0), (uint8_t)bytes[i]);
    }
    run(1000);
    for (unsigned i = 0; i < count; i++) {
        reply = reply << 8 | peek(SSI(DR0));
    }
    return reply;
}

static void the_flash_is_erased_and_programmed_once_enabled(void **state)
{
    (void)state;
    uint32_t original = in_flash(0x1000);
    rp_ssi_set_up_plainly(chip, false);
    assert_int_equal(command("\x9F...", 4), 0xFFEF4010);
    command("\x20\x00\x10\x00", 4);
    assert_int_equal(command("\x03\x00\x10\x00....", 8), __builtin_bswap32(original));

    command("\x06", 1);
    command("\x20\x00\x10\x00", 4);
    assert_int_equal(command("\x05.", 2) & 1, 1);
    run(5000000);
    assert_int_equal(command("\x05.", 2) & 0xFF, 0);
    command("\x06", 1);
    command("\x02\x00\x10\xFF\x12\x34", 6); /* it wraps within the page */
    run(100000);
    assert_int_equal(command("\x03\x00\x10\x00....", 8), 0x34FFFFFF);
    assert_int_equal(bench.flash[0x10FF], 0x12);
}

static void start_erasing(const char *erase_command)
{
    rp_ssi_set_up_plainly(chip, false);
    chip->flash.continuous = false;
    command("\x06", 1);
    command(erase_command, 4);
}

static uint64_t busy_us_after(const char *bytes, unsigned count)
{
    uint64_t before = chip->cells.counts.busy_time;
    command("\x06", 1);
    command(bytes, count);
    run(20000000);
    return (chip->cells.counts.busy_time - before) / RP_PS_PER_US;
}

static void each_change_takes_its_own_time(void **state)
{
    (void)state;
    rp_ssi_set_up_plainly(chip, false);
    assert_int_equal(busy_us_after("\x02\x00\x10\x00x", 5), 30);
    assert_int_equal(busy_us_after("\x02\x00\x10\x00xxxxx", 9), 40);
    assert_int_equal(busy_us_after("\x20\x00\x10\x00", 4), 45000);
    assert_int_equal(busy_us_after("\xD8\x00\x10\x00", 4), 150000);
}

static void a_busy_chip_takes_only_status_reads(void **state)
{
    (void)state;
    start_erasing("\x20\x00\x10\x00");
    command("\x05.", 2);
    assert_string_equal(chip->fault, "");
    command("\x03...", 4);
    assert_fault("while the chip was busy");
}

static void even_a_hit_needs_readable_flash(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    waits_for(XIP_BASE);
    rp_ssi_set_up_plainly(chip, false);
    peek(XIP_BASE);
    assert_fault("not free and set up for XIP");

    bench_open(true);
    set_up_quad_xip(2);
    waits_for(XIP_BASE);
    start_erasing("\x20\x00\x10\x00");
    rp_ssi_set_up_plainly(chip, true);
    peek(XIP_BASE);
    assert_fault("the chip was busy");
}

static void cache_a_word(void)
{
    bench_open(true);
    set_up_quad_xip(2);
    waits_for(XIP_BASE);
}

static void a_hit_is_no_luckier_while_the_ssi_or_the_chip_is_lent(void **state)
{
    (void)state;
    cache_a_word();
    poke(SSI(DR0), CONTINUOUS);
    peek(XIP_BASE);
    assert_fault("not free and set up for XIP");

    cache_a_word();
    poke(IO_QSPI_BASE + IO_QSPI_GPIO_QSPI_SS_CTRL_OFFSET,
         IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_VALUE_HIGH << IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_LSB);
    peek(XIP_BASE);
    assert_fault("its chip select was forced");

    cache_a_word();
    poke(SSI(DR0), 0); /* other mode bits */
    run_until_bits(SSI(RXFLR), ~0u, 1);
    peek(SSI(DR0));
    peek(XIP_BASE);
    assert_fault("another read mode");
}

static void a_power_cut_leaves_junk_in_the_sector_alone(void **state)
{
    (void)state;
    static uint8_t before[BENCH_FLASH_SIZE], erased[RP_FLASH_SECTOR];
    memcpy(before, bench.flash, sizeof before);
    memset(erased, 0xFF, sizeof erased);
    start_erasing("\x20\x00\x10\x00");
    rp2040_cut_power(chip);
    assert_false(rp_flash_is_busy(chip));
    assert_memory_not_equal(bench.flash + 0x1000, erased, sizeof erased);
    assert_memory_not_equal(bench.flash + 0x1000, before + 0x1000, sizeof erased);
    assert_memory_equal(bench.flash, before, 0x1000);
    assert_memory_equal(bench.flash + 0x2000, before + 0x2000, sizeof before - 0x2000);
}

static void the_boot_rom_retries_a_busy_chip_and_then_gives_up(void **state)
{
    (void)state;
    start_erasing("\xD8\x00\x10\x00");
    rp2040_set_run(chip, true);
    rp2040_set_run(chip, false);
    rp2040_set_run(chip, true);
    run(3200000); /* 128 attempts take 3.3 million cycles */
    assert_false(chip->in_boot_loader);
    run(200000);
    assert_true(rp_flash_is_busy(chip));
    assert_true(chip->in_boot_loader);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(a_miss_fetches_one_word_in_20_flash_clocks),
        BENCH_TEST(the_cache_has_two_ways_and_can_be_flushed),
        BENCH_TEST(the_cache_is_memory_only_while_it_is_off),
        BENCH_TEST(a_small_flash_repeats),
        BENCH_TEST(a_direct_byte_takes_14_flash_clocks),
        BENCH_TEST(a_quad_read_must_start_on_a_word),
        BENCH_TEST(a_wrong_sample_point_gives_wrong_data),
        BENCH_TEST(reading_an_empty_fifo_is_a_fault),
        BENCH_TEST(writing_a_full_fifo_is_a_fault),
        BENCH_TEST(too_few_dummy_clocks_give_shifted_data),
        BENCH_TEST(other_mode_bits_end_continuous_reading),
        BENCH_TEST(the_clock_is_fixed_while_the_ssi_is_enabled),
        BENCH_TEST(a_flash_clock_over_100_mhz_is_a_violation),
        BENCH_TEST(the_stream_reads_a_word_a_transfer),
        BENCH_TEST(a_long_direct_read_takes_eight_clocks_a_word),
        BENCH_TEST(the_flash_is_erased_and_programmed_once_enabled),
        BENCH_TEST(each_change_takes_its_own_time),
        BENCH_TEST(a_busy_chip_takes_only_status_reads),
        BENCH_TEST(even_a_hit_needs_readable_flash),
        BENCH_TEST(a_hit_is_no_luckier_while_the_ssi_or_the_chip_is_lent),
        BENCH_TEST(a_power_cut_leaves_junk_in_the_sector_alone),
        BENCH_TEST(the_boot_rom_retries_a_busy_chip_and_then_gives_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
