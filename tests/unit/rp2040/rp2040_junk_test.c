/* A damaged firmware may stop the simulated chip, but must not crash or hang the simulator. The
 * sanitizers are the judges, and the bench checks that outputs stay in time order. */
#include "tests/unit/rp2040/bench.h"

static uint32_t random_value(uint64_t *seed)
{
    switch (random_below(seed, 4)) {
    case 0:
        return random_below(seed, 4);
    case 1:
        return 1u << random_below(seed, 32);
    case 2:
        return SRAM_BASE + 4 * random_below(seed, 0x10000);
    default:
        return random_next(seed);
    }
}

static uint32_t random_register(uint64_t *seed)
{
    static const struct {
        uint32_t base, size;
    } blocks[] = {
        {XIP_BASE, 0x4000000},    {XIP_CTRL_BASE, 0x20},     {XIP_SSI_BASE, 0x68},
        {XIP_SSI_BASE + 0xF0, 8}, {SYSCFG_BASE, 0x10},       {CLOCKS_BASE, 0xB0},
        {RESETS_BASE, 0xC},       {PSM_BASE, 0x10},          {IO_BANK0_BASE, 0x180},
        {IO_QSPI_BASE, 0x30},     {PADS_BANK0_BASE, 0x90},   {XOSC_BASE, 0x10},
        {PLL_SYS_BASE, 0x10},     {BUSCTRL_BASE, 8},         {TIMER_BASE, 0x44},
        {WATCHDOG_BASE, 0x30},    {ROSC_BASE, 0x20},         {VREG_AND_CHIP_RESET_BASE, 0xC},
        {DMA_BASE, 0x80},         {DMA_BASE + 0x400, 0x50},  {PIO0_BASE, 0x148},
        {SIO_BASE, 0x180},        {PPB_BASE + 0xE010, 0x10}, {PPB_BASE + 0xED00, 0x24},
    };
    unsigned block = random_below(seed, RP_COUNT(blocks));
    return blocks[block].base + 4 * random_below(seed, blocks[block].size / 4);
}

/* Returns whether the chip had stopped. */
static bool revive(void)
{
    bool had_stopped = rp2040_fault(chip);
    chip->fault[0] = '\0';
    return had_stopped;
}

static void random_register_traffic_is_survived(void **state)
{
    (void)state;
    uint64_t seed = random_seed();
    unsigned accepted = 0;
    for (unsigned round = scaled(60); round > 0; round--) {
        bench_open(true);
        set_up_quad_xip(2);
        for (unsigned i = 0; i < 500; i++) {
            uint32_t address = random_register(&seed);
            if (random_below(&seed, 4) == 0) {
                peek(address);
            } else {
                poke(address, random_value(&seed));
            }
            accepted += !revive();
            run(random_below(&seed, 30));
            revive();
        }
    }
    assert_true(accepted > 10000);
}

static void random_code_is_survived(void **state)
{
    (void)state;
    uint64_t seed = random_seed();
    unsigned stopped = 0;
    for (unsigned round = scaled(30); round > 0; round--) {
        bench_open(true);
        set_up_quad_xip(2);
        for (unsigned i = 0; i < 200; i++) {
            const uint32_t places[] = {ROM_BASE + 0x100, XIP_BASE, SRAM_BASE + 0x8000,
                                       SRAM_END - 0x100};
            struct rp_core *core = &chip->cores[i % RP_CORES];
            rp_core_reset(chip, core->index);
            for (unsigned j = 0; j < RP_PC; j++) {
                core->registers.r[j] = j % 2 ? random_value(&seed) : random_register(&seed);
            }
            uint32_t pc =
                places[random_below(&seed, RP_COUNT(places))] + random_below(&seed, 0x280);
            rp_core_start(chip, core, pc, STACK_TOP(1));
            run(100);
            stopped += revive();
        }
    }
    assert_true(stopped > 3000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_register_traffic_is_survived),
        cmocka_unit_test(random_code_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
