#include "tests/unit/rp2040/bench.h"

#include <stdlib.h>
#include <string.h>

#include "hardware/regs/io_bank0.h"
#include "hardware/regs/resets.h"
#include "hardware/regs/ssi.h"

enum {
    PATIENCE = 2000000 /* cycles */
};

extern const uint8_t bench_programs[];
extern const size_t bench_programs_size;

struct bench bench;
struct rp2040 *chip;

static void note_outputs(void *context, uint64_t time, const struct rp2040_outputs *outputs)
{
    (void)context;
    assert_true(time >= bench.outputs_time);
    bench.outputs = *outputs;
    bench.outputs_time = time;
    uint64_t mixed = bench.outputs_hash + time + ((uint64_t)outputs->driven << 32 | outputs->level);
    bench.outputs_hash = (uint64_t)random_next(&mixed) << 32 | random_next(&mixed);
}

static void note_violation(void *context, uint64_t time, const char *rule, const char *detail)
{
    (void)context, (void)time, (void)detail;
    bench.violations++;
    bench.last_rule = rule;
}

void bench_power_on(bool skip_idle)
{
    rp2040_destroy(chip);
    chip = NULL;
    bench = (struct bench){0};
    uint32_t state = 1;
    for (size_t i = 0; i < sizeof bench.flash; i++) {
        bench.flash[i] = rp_junk(&state);
    }
    struct rp2040_assumptions assumptions = rp2040_default_assumptions;
    assumptions.rosc_hz = 100000000;
    chip = rp2040_create(&(struct rp2040_config){
        .flash = bench.flash,
        .flash_size = sizeof bench.flash,
        .boot_delay = BOOT_DELAY_PS,
        .skip_idle = skip_idle,
        .assumptions = &assumptions,
        .outputs_changed = note_outputs,
        .violation = note_violation,
    });
    assert_non_null(chip);
    rp2040_run_until(chip, CYCLE_PS / 2);
}

void bench_open(bool skip_idle)
{
    bench_power_on(skip_idle);
    poke(RESETS_BASE + RESETS_RESET_OFFSET, RESETS_RESET_USBCTRL_BITS);
    rp_qspi_connect(chip);
    memcpy(sram(SRAM_BASE), bench_programs, bench_programs_size);
}

int bench_setup(void **state)
{
    (void)state;
    bench_open(true);
    return 0;
}

static uint32_t access_now(uint32_t address, bool write, uint32_t value)
{
    unsigned agent = address >= SIO_BASE ? RP_AGENT_CORE0 : RP_AGENT_DMA;
    struct rp_access access = {agent, address, 4, write, value};
    rp_bus_finish(chip, &access);
    return access.value;
}

uint32_t peek(uint32_t address)
{
    return access_now(address, false, 0);
}

void poke(uint32_t address, uint32_t value)
{
    access_now(address, true, value);
}

uint8_t *sram(uint32_t address)
{
    return &chip->sram[address - SRAM_BASE];
}

void run(uint64_t cycles)
{
    uint64_t next = rp_time_of(&chip->scheduler, rp_cycle(chip) + cycles);
    rp2040_run_until(chip, next + 1);
}

unsigned run_until_bits(uint32_t address, uint32_t mask, uint32_t value)
{
    unsigned cycles = 0;
    for (; (peek(address) & mask) != value; cycles++) {
        assert_string_equal(chip->fault, "");
        assert_true(cycles < PATIENCE);
        run(1);
    }
    return cycles;
}

uint32_t program_address(const char *name)
{
    size_t size = strlen(name) + 1;
    for (size_t i = 0; i + 1 + size < bench_programs_size; i += 4) {
        if (bench_programs[i] == '>' && memcmp(&bench_programs[i + 1], name, size) == 0) {
            return SRAM_BASE + (i + 1 + size + 3) / 4 * 4 + 1;
        }
    }
    fail_msg("programs.S has no %s", name);
    return 0;
}

struct rp_core *start_program(unsigned core, const char *name, uint32_t r0, uint32_t r1)
{
    struct rp_core *own = &chip->cores[core];
    rp_core_start(chip, own, program_address(name), STACK_TOP(core));
    own->registers.r[0] = r0;
    own->registers.r[1] = r1;
    own->vtor = SRAM_BASE;
    return own;
}

void run_to_breakpoint(void)
{
    run(PATIENCE);
    assert_fault("breakpoint 0");
}

void assert_fault(const char *part)
{
    if (!strstr(chip->fault, part)) {
        fail_msg("the fault is \"%s\", not \"%s\"", chip->fault, part);
    }
}

void assert_violation(const char *rule)
{
    assert_int_equal(bench.violations, 1);
    assert_string_equal(bench.last_rule, rule);
    bench.violations = 0;
}

void set_up_quad_xip(unsigned divider)
{
    enum {
        QUAD_READ = 0xEB,
        CONTINUOUS = 0xA0
    };
    uint32_t header = 8 << SSI_SPI_CTRLR0_ADDR_L_LSB | 4 << SSI_SPI_CTRLR0_WAIT_CYCLES_LSB;
    poke(XIP_SSI_BASE + SSI_SSIENR_OFFSET, 0);
    poke(XIP_SSI_BASE + SSI_SER_OFFSET, 1);
    poke(XIP_SSI_BASE + SSI_BAUDR_OFFSET, divider);
    poke(XIP_SSI_BASE + SSI_RX_SAMPLE_DLY_OFFSET, 1);
    poke(XIP_SSI_BASE + SSI_CTRLR0_OFFSET,
         SSI_CTRLR0_SPI_FRF_VALUE_QUAD << SSI_CTRLR0_SPI_FRF_LSB | 31 << SSI_CTRLR0_DFS_32_LSB |
             SSI_CTRLR0_TMOD_VALUE_EEPROM_READ << SSI_CTRLR0_TMOD_LSB);
    poke(XIP_SSI_BASE + SSI_SPI_CTRLR0_OFFSET,
         header | SSI_SPI_CTRLR0_INST_L_VALUE_8B << SSI_SPI_CTRLR0_INST_L_LSB |
             SSI_SPI_CTRLR0_TRANS_TYPE_VALUE_1C2A);
    poke(XIP_SSI_BASE + SSI_SSIENR_OFFSET, 1);
    poke(XIP_SSI_BASE + SSI_DR0_OFFSET, QUAD_READ);
    poke(XIP_SSI_BASE + SSI_DR0_OFFSET, CONTINUOUS);
    run(2000); /* the cache's flush ends too */
    poke(XIP_SSI_BASE + SSI_SSIENR_OFFSET, 0);
    poke(XIP_SSI_BASE + SSI_SPI_CTRLR0_OFFSET,
         header | (uint32_t)CONTINUOUS << SSI_SPI_CTRLR0_XIP_CMD_LSB |
             SSI_SPI_CTRLR0_TRANS_TYPE_VALUE_2C2A);
    poke(XIP_SSI_BASE + SSI_SSIENR_OFFSET, 1);
    run(100);
}

void give_pins_to(unsigned function, uint32_t pins)
{
    for (unsigned pin = 0; pin < NUM_BANK0_GPIOS; pin++) {
        if (pins >> pin & 1) {
            poke(IO_BANK0_BASE + IO_BANK0_GPIO0_CTRL_OFFSET + 8 * pin, function);
        }
    }
}
