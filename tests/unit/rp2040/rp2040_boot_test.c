/* The RUN pin and the boot ROM. */
#include <string.h>

#include "image/crc32.h"
#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/io_bank0.h"
#include "hardware/regs/psm.h"
#include "hardware/regs/sio.h"

#define DATA       (SRAM_BASE + 0x10000)
#define BOOT2_COPY (SRAM_END - BOOT2_SIZE)

enum table {
    FUNCTIONS,
    ROM_DATA
};

static void write_boot2(uint16_t instruction)
{
    rp_put_bytes(bench.flash, 2, instruction);
    rp_put_bytes(&bench.flash[BOOT2_SIZE - 4], 4,
                 crc32_add(CRC32_START, bench.flash, BOOT2_SIZE - 4));
}

static void boot2_runs_from_sram_after_the_delay(void **state)
{
    (void)state;
    bench_power_on(true);
    write_boot2(0xBE00); /* BKPT */
    run(1000);
    rp2040_set_run(chip, true);
    run(BOOT_DELAY_PS / CYCLE_PS);
    assert_null(rp2040_fault(chip));
    run(1);
    assert_fault("breakpoint 0");
    assert_int_equal(chip->cores[0].instruction_pc, BOOT2_COPY);
}

static void a_bad_checksum_leaves_the_chip_in_its_boot_loader(void **state)
{
    (void)state;
    bench_power_on(true);
    write_boot2(0xBE00);
    bench.flash[100] ^= 1;
    rp2040_set_run(chip, true);
    run(100000);
    assert_null(rp2040_fault(chip));
    assert_true(rp2040_status(chip).in_boot_loader);
    assert_int_equal(bench.outputs.driven, 0);
}

static void run_low_lets_go_of_the_pins_and_keeps_sram(void **state)
{
    (void)state;
    assert_int_not_equal(peek(DATA), peek(DATA + 4)); /* junk, from power-on */
    rp2040_set_run(chip, true);
    give_pins_to(IO_BANK0_GPIO0_CTRL_FUNCSEL_VALUE_SIO_0, 1);
    poke(SIO_BASE + SIO_GPIO_OE_OFFSET, 1);
    poke(DATA, 1234);
    rp2040_run_until(chip, 123456);
    rp2040_set_run(chip, false);
    assert_int_equal(bench.outputs.driven, 0);
    assert_int_equal(bench.outputs_time, 123456);
    assert_int_equal(peek(DATA), 1234);
}

static const uint32_t *call(uint32_t function, uint32_t r0, uint32_t r1, uint32_t r2, uint32_t r3)
{
    uint32_t *r = start_program(0, "call", r0, r1)->registers.r;
    r[2] = r2;
    r[3] = r3;
    r[4] = function;
    run_to_breakpoint();
    chip->fault[0] = '\0';
    return r;
}

static uint32_t look_up(enum table table, const char *code)
{
    uint32_t address = peek(ROM_BASE + 0x14) >> 16 * table & 0xFFFF;
    return call(peek(ROM_BASE + 0x18) & 0xFFFF, address, code[0] | code[1] << 8, 0, 0)[0];
}

static void the_tables_hold_the_bit_functions(void **state)
{
    (void)state;
    assert_int_equal(call(look_up(FUNCTIONS, "P3"), 0xF0F1, 0, 0, 0)[0], 9);
    assert_int_equal(call(look_up(FUNCTIONS, "R3"), 0xF0F1, 0, 0, 0)[0], 0x8F0F0000);
    assert_int_equal(call(look_up(FUNCTIONS, "L3"), 0xF0F1, 0, 0, 0)[0], 16);
    assert_int_equal(call(look_up(FUNCTIONS, "T3"), 0, 0, 0, 0)[0], 32);
    assert_int_equal(look_up(FUNCTIONS, "??"), 0);
}

static void memcpy_and_memset_work_at_any_alignment(void **state)
{
    (void)state;
    uint64_t seed = random_seed();
    uint32_t copy = look_up(FUNCTIONS, "MC");
    uint32_t fill = look_up(FUNCTIONS, "MS");
    uint8_t expected[256];
    memcpy(expected, sram(DATA), sizeof expected);
    for (unsigned i = 0; i < 500; i++) {
        uint32_t to = random_below(&seed, 128);
        uint32_t from = DATA + 0x1000 + random_below(&seed, 128);
        uint32_t size = random_below(&seed, 128);
        assert_int_equal(call(i % 2 ? copy : fill, DATA + to, from, size, 0)[0], DATA + to);
        if (i % 2) {
            memcpy(expected + to, sram(from), size);
        } else {
            memset(expected + to, (uint8_t)from, size);
        }
        assert_memory_equal(sram(DATA), expected, sizeof expected);
    }
}

static void floating_point_rounds_down_and_clamps(void **state)
{
    (void)state;
    enum {
        DIVIDE = 0x0C,
        TO_INT = 0x1C,
        TO_UFIX = 0x28,
        FROM_INT = 0x2C,
        TO_OTHER = 0x7C
    };
    uint32_t singles = look_up(ROM_DATA, "SF");
    uint32_t doubles = look_up(ROM_DATA, "SD");
    assert_int_equal(call(peek(singles + FROM_INT), -3, 0, 0, 0)[0], 0xC0400000);
    assert_int_equal(call(peek(singles + DIVIDE), 0xC0400000, 0x40000000, 0, 0)[0], 0xBFC00000);
    assert_int_equal(call(peek(singles + TO_INT), 0xBFC00000, 0, 0, 0)[0], (uint32_t)-2);
    assert_int_equal(call(peek(singles + TO_INT), 0x7F000000, 0, 0, 0)[0], INT32_MAX);
    assert_int_equal(call(peek(singles + TO_UFIX), 0x3FC00000, 8, 0, 0)[0], 0x180);
    assert_int_equal(call(peek(singles + TO_OTHER), 0x3FC00000, 0, 0, 0)[1], 0x3FF80000);
    assert_int_equal(call(peek(doubles + DIVIDE), 0, 0x40080000, 0, 0x40000000)[1], 0x3FF80000);
}

static void the_flash_functions_program_a_page(void **state)
{
    (void)state;
    set_up_quad_xip(2);
    chip->assumed.flash_erase_us = 1000;
    call(look_up(FUNCTIONS, "EX"), 0, 0, 0, 0);
    call(look_up(FUNCTIONS, "RE"), 0x2000, 0x1000, 0, 0);
    call(look_up(FUNCTIONS, "RP"), 0x2100, DATA, 256, 0);
    call(look_up(FUNCTIONS, "FC"), 0, 0, 0, 0);
    call(look_up(FUNCTIONS, "CX"), 0, 0, 0, 0);
    assert_int_equal(peek(XIP_BASE + 0x21FC), peek(DATA + 0xFC));
    assert_int_equal(peek(XIP_BASE + 0x2200), ~0u);
}

static void core_1_starts_where_core_0_tells_it(void **state)
{
    (void)state;
    const uint32_t words[] = {0, 0, 1, DATA, DATA + 0x400, program_address("stop")};
    memcpy(sram(DATA), words, sizeof words);
    poke(PSM_BASE + PSM_FRCE_OFF_OFFSET, PSM_FRCE_OFF_PROC1_BITS);
    poke(PSM_BASE + PSM_FRCE_OFF_OFFSET, 0);
    run_until_bits(SIO_BASE + SIO_FIFO_ST_OFFSET, SIO_FIFO_ST_VLD_BITS, SIO_FIFO_ST_VLD_BITS);
    start_program(0, "launch", DATA, 0);
    run_to_breakpoint();
    assert_fault("core 1");
    assert_int_equal(chip->cores[1].vtor, DATA);
    assert_int_equal(chip->cores[1].registers.r[RP_SP], DATA + 0x400);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(boot2_runs_from_sram_after_the_delay),
        BENCH_TEST(a_bad_checksum_leaves_the_chip_in_its_boot_loader),
        BENCH_TEST(run_low_lets_go_of_the_pins_and_keeps_sram),
        BENCH_TEST(the_tables_hold_the_bit_functions),
        BENCH_TEST(memcpy_and_memset_work_at_any_alignment),
        BENCH_TEST(floating_point_rounds_down_and_clamps),
        BENCH_TEST(the_flash_functions_program_a_page),
        BENCH_TEST(core_1_starts_where_core_0_tells_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
