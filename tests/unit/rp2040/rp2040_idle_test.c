/* Skipping idle loops changes nothing, and neither does the way in which a run is cut into pieces.
 *
 * Both cores spin on random things and then disturb random things, among random PIO programs, DMA,
 * interrupts and inputs. Each such world is run with skipping and without. */
#include <inttypes.h>
#include <string.h>

#include "tests/unit/rp2040/bench.h"

#include "hardware/regs/busctrl.h"
#include "hardware/regs/dma.h"
#include "hardware/regs/io_bank0.h"
#include "hardware/regs/m0plus.h"
#include "hardware/regs/pio.h"
#include "hardware/regs/sio.h"
#include "hardware/regs/ssi.h"
#include "hardware/regs/timer.h"
#include "hardware/regs/watchdog.h"

#define SCRIPTS       (SRAM_BASE + 0x1000)
#define SHARED        (SRAM_BASE + 0x2000)
#define COPIES        (SRAM_BASE + 0x3000)
#define PICK(choices) (choices)[random_below(&seed, RP_COUNT(choices))]

enum {
    STEPS = 12,
    CYCLES = 12000,
    PINS = 0xFF, /* few, so that everyone meets on them */
};

struct outcome {
    uint64_t outputs_hash, cycles[RP_CORES];
    struct rp_core_registers registers[RP_CORES];
    struct rp_pio_state machines[RP_PIO_BLOCKS][RP_PIO_MACHINES];
    uint32_t pio_registers[RP_PIO_BLOCKS][3];
    uint8_t memory[0x4000];
};

static uint64_t seed;

static uint32_t random_pio_instruction(unsigned first, unsigned length)
{
    static const uint16_t idlers[] = {0x00C0, 0x00C0, 0x0000, 0x0020, 0x00E0};
    static const uint16_t others[] = {0xA042, 0xA020, 0xA0E0, 0x8080, 0x80A0, 0x8000,
                                      0x8020, 0x6004, 0x6084, 0x4004, 0xE081, 0xE001};
    uint32_t side = random_below(&seed, 3) == 0 ? random_next(&seed) & 0x1B00 : 0;
    switch (random_below(&seed, 8)) {
    case 0:
    case 1:
        return side | PICK(idlers) | (first + random_below(&seed, length));
    case 2:
        return side | 0x2000 | (random_next(&seed) & 0x87); /* WAIT GPIO */
    case 3:
        return side | (random_below(&seed, 2) ? 0x2040 | (random_next(&seed) & 0x81)
                                              : 0xC000 | (random_next(&seed) & 0x61));
    case 4:
        return random_next(&seed) & 0xFBFF;
    default:
        return side | PICK(others);
    }
}

static void set_up_pio(uint32_t base)
{
    static const uint32_t dividers[] = {0x10000, 0x10000, 0x10000, 0x30000, 0x28000};
    for (unsigned i = 0; i < 4; i++) {
        uint32_t machine = base + i * (PIO_SM1_CLKDIV_OFFSET - PIO_SM0_CLKDIV_OFFSET);
        unsigned length = 1 + random_below(&seed, 6);
        for (unsigned j = 0; j < 8; j++) {
            poke(base + PIO_INSTR_MEM0_OFFSET + 4 * (8 * i + j),
                 random_pio_instruction(8 * i, length));
        }
        uint32_t sticky = random_below(&seed, 30) == 0 ? PIO_SM0_EXECCTRL_OUT_STICKY_BITS : 0;
        poke(machine + PIO_SM0_CLKDIV_OFFSET, PICK(dividers));
        poke(machine + PIO_SM0_EXECCTRL_OFFSET, (random_next(&seed) & 0x67000013) | sticky |
                                                    8 * i << PIO_SM0_EXECCTRL_WRAP_BOTTOM_LSB |
                                                    (8 * i + length - 1)
                                                        << PIO_SM0_EXECCTRL_WRAP_TOP_LSB);
        poke(machine + PIO_SM0_SHIFTCTRL_OFFSET, random_next(&seed) & 0x18CF0000);
        poke(machine + PIO_SM0_PINCTRL_OFFSET, random_next(&seed) & 0x6C318C63);
        poke(machine + PIO_SM0_INSTR_OFFSET, 8 * i);
    }
    poke(base + PIO_INPUT_SYNC_BYPASS_OFFSET, random_below(&seed, 2) ? random_next(&seed) : 0);
    poke(base + PIO_CTRL_OFFSET, random_next(&seed) & 0xF);
}

static void write_script(uint32_t script)
{
    static const uint32_t watched[] = {
        SIO_BASE + SIO_GPIO_IN_OFFSET,
        SIO_BASE + SIO_GPIO_IN_OFFSET,
        SIO_BASE + SIO_FIFO_ST_OFFSET,
        SIO_BASE + SIO_SPINLOCK0_OFFSET,
        SIO_BASE + SIO_GPIO_OUT_OFFSET,
        PIO0_BASE + PIO_FSTAT_OFFSET,
        PIO1_BASE + PIO_FLEVEL_OFFSET,
        PIO0_BASE + PIO_IRQ_OFFSET,
        PIO0_BASE + PIO_RXF0_OFFSET,
        PIO0_BASE + PIO_SM1_ADDR_OFFSET,
        TIMER_BASE + TIMER_TIMERAWL_OFFSET,
        TIMER_BASE + TIMER_INTR_OFFSET,
        DMA_BASE + DMA_CH0_CTRL_TRIG_OFFSET,
        XIP_SSI_BASE + SSI_SR_OFFSET,
        XIP_BASE + 8,
        XIP_NOCACHE_NOALLOC_BASE,
        SHARED,
        SHARED + 4,
        COPIES,
    };
    static const struct {
        uint32_t address, bits;
    } written[] = {
        {SIO_BASE + SIO_GPIO_OUT_XOR_OFFSET, PINS},
        {SIO_BASE + SIO_GPIO_OE_OFFSET, PINS},
        {SIO_BASE + SIO_FIFO_WR_OFFSET, ~0u},
        {SIO_BASE + SIO_SPINLOCK0_OFFSET, 1},
        {PIO0_BASE + PIO_TXF0_OFFSET, ~0u},
        {PIO0_BASE + PIO_TXF1_OFFSET, ~0u},
        {PIO1_BASE + PIO_TXF2_OFFSET, ~0u},
        {PIO0_BASE + PIO_IRQ_OFFSET, 3},
        {PIO1_BASE + PIO_IRQ_FORCE_OFFSET, 3},
        {PIO0_BASE + PIO_CTRL_OFFSET, 0x33F},
        {PIO0_BASE + PIO_SM1_INSTR_OFFSET, 0xE0AF},
        {TIMER_BASE + TIMER_ALARM0_OFFSET, 0x7F},
        {DMA_BASE + DMA_MULTI_CHAN_TRIGGER_OFFSET, 3},
        {SHARED, ~0u},
        {SHARED + 4, ~0u},
    };
    for (unsigned i = 0; i < STEPS; i++) {
        unsigned action = random_below(&seed, RP_COUNT(written));
        poke(script + 16 * i, PICK(watched));
        poke(script + 16 * i + 4, random_next(&seed));
        poke(script + 16 * i + 8, written[action].address);
        poke(script + 16 * i + 12, random_next(&seed) & written[action].bits);
    }
    poke(script + 16 * STEPS, 0);
    poke(script + 16 * STEPS + 4, script);
}

static void set_up_core(unsigned index)
{
    uint32_t script = SCRIPTS + 0x200 * index;
    write_script(script);
    uint32_t counter = (random_below(&seed, 2) ? SHARED + 0x10 : SRAM4_BASE + 0x1000 * index);
    bool polls_pins = random_below(&seed, 3) == 0;
    struct rp_core *core = polls_pins ? start_program(index, "follow_pins", script,
                                                      (random_next(&seed) & 0x31F) | 0x120)
                                      : start_program(index, "follow_script", script, counter);
    if (random_below(&seed, 2)) {
        uint32_t home = SRAM4_BASE + 0x1000 * index + 0x100;
        memcpy(sram(home), sram(core->registers.r[RP_PC]), 0x80);
        rp_core_jump(core, home);
    }
    rp_scs_write(chip, core, M0PLUS_SYST_RVR_OFFSET % 0x1000, 300 + random_below(&seed, 900));
    rp_scs_write(chip, core, M0PLUS_SYST_CSR_OFFSET % 0x1000, polls_pins ? 5 : 7);
}

static void set_up_dma(unsigned channel)
{
    static const uint32_t sources[] = {SHARED, XIP_BASE, PIO0_BASE + PIO_RXF1_OFFSET};
    static const uint32_t sinks[] = {COPIES, PIO1_BASE + PIO_TXF0_OFFSET};
    static const uint32_t requests[] = {0x3F, 0x3F, 5, 8};
    uint32_t base = DMA_BASE + channel * DMA_CH1_READ_ADDR_OFFSET;
    poke(base + DMA_CH0_READ_ADDR_OFFSET, PICK(sources));
    poke(base + DMA_CH0_WRITE_ADDR_OFFSET, PICK(sinks));
    poke(base + DMA_CH0_TRANS_COUNT_OFFSET, 1 + random_below(&seed, 40));
    poke(base + DMA_CH0_AL1_CTRL_OFFSET, 9 | channel << DMA_CH0_CTRL_TRIG_CHAIN_TO_LSB |
                                             PICK(requests) << DMA_CH0_CTRL_TRIG_TREQ_SEL_LSB);
}

static void set_up_world(void)
{
    set_up_quad_xip(2);
    poke(WATCHDOG_BASE + WATCHDOG_TICK_OFFSET, WATCHDOG_TICK_ENABLE_BITS | 100);
    poke(BUSCTRL_BASE + BUSCTRL_BUS_PRIORITY_OFFSET, random_next(&seed));
    poke(SRAM_BASE + 4 * RP_EXCEPTION_SYSTICK, program_address("count_at_r1"));
    for (unsigned pin = 0; pin < 8; pin++) {
        give_pins_to(IO_BANK0_GPIO0_CTRL_FUNCSEL_VALUE_SIO_0 + random_below(&seed, 4), 1u << pin);
    }
    for (unsigned i = 0; i < 2; i++) {
        set_up_pio(i == 0 ? PIO0_BASE : PIO1_BASE);
        set_up_dma(i);
        if (i == 0 || random_below(&seed, 2) != 0) {
            set_up_core(i);
        }
    }
}

static void record(struct outcome *outcome)
{
    memset(outcome, 0, sizeof *outcome);
    outcome->outputs_hash = bench.outputs_hash;
    for (unsigned i = 0; i < 2; i++) {
        uint32_t base = i == 0 ? PIO0_BASE : PIO1_BASE;
        outcome->cycles[i] = chip->cores[i].cycle;
        outcome->registers[i] = chip->cores[i].registers;
        for (unsigned j = 0; j < RP_PIO_MACHINES; j++) {
            rp_pio_disturb(chip, &chip->pio[i], &chip->pio[i].machines[j]);
            outcome->machines[i][j] = chip->pio[i].machines[j].state;
        }
        outcome->pio_registers[i][0] = peek(base + PIO_FLEVEL_OFFSET);
        outcome->pio_registers[i][1] = peek(base + PIO_FDEBUG_OFFSET);
        outcome->pio_registers[i][2] = peek(base + PIO_IRQ_OFFSET);
    }
    memcpy(outcome->memory, chip->sram, sizeof outcome->memory);
}

/* Returns how often a core was found parked. */
static unsigned live(uint64_t world, bool skip_idle, struct outcome *outcome)
{
    unsigned parked = 0;
    uint64_t cutting = world + skip_idle;
    uint32_t inputs = 0;
    seed = world;
    bench_open(skip_idle);
    set_up_world();
    for (unsigned done = 0, stretch; done < CYCLES; done += stretch) {
        stretch = 1 + random_below(&seed, random_below(&seed, 2) ? 4 : 300);
        unsigned first = random_below(&cutting, stretch);
        run(first);
        run(stretch - first);
        parked += chip->cores[0].state == RP_CORE_PARKED;
        inputs ^= 1u << random_below(&seed, 10);
        rp2040_set_inputs(chip, inputs);
    }
    /* One more turn of their loops renews the registers that parked cores have let go stale. */
    chip->config.skip_idle = false;
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_spin_disturb(chip, &chip->cores[i]);
    }
    run(20);
    assert_string_equal(chip->fault, "");
    record(outcome);
    return parked;
}

static void skipping_changes_nothing(void **state)
{
    (void)state;
    static struct outcome plain;
    static struct outcome skipping;
    uint64_t first = random_seed();
    unsigned parked = 0;
    for (uint64_t world = first; world < first + scaled(150); world++) {
        assert_int_equal(live(world, false, &plain), 0);
        parked += live(world, true, &skipping);
        const uint8_t *a = (const uint8_t *)&plain;
        const uint8_t *b = (const uint8_t *)&skipping;
        for (size_t i = 0; i < sizeof plain; i++) {
            if (a[i] != b[i]) {
                fail_msg("DAYBREAK_SEED=%" PRIu64 ": the outcomes differ at byte %zu", world, i);
            }
        }
    }
    assert_true(parked > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(skipping_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
