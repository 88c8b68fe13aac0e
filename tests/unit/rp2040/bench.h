/* One simulated RP2040 on a bench: out of reset at 100 MHz, with its cores off and no boot. */
#ifndef TESTS_UNIT_RP2040_BENCH_H
#define TESTS_UNIT_RP2040_BENCH_H

#include "cartsim/rp2040/chip.h"
#include "tests/support/unit.h"

#include "hardware/platform_defs.h"
#include "hardware/regs/addressmap.h"

#define STACK_TOP(core) (SRAM_END - 0x1000 * (core))

enum {
    CYCLE_PS = 10000,
    BENCH_FLASH_SIZE = 0x10000,
    BOOT_DELAY_PS = 1000000,
};

struct bench {
    uint8_t flash[BENCH_FLASH_SIZE]; /* random */
    struct rp2040_outputs outputs;
    uint64_t outputs_time, outputs_hash;
    unsigned violations;
    const char *last_rule;
};

extern struct bench bench;
extern struct rp2040 *chip;

/* Each replaces the chip before it. The first has every block in reset, and RUN low. */
void bench_power_on(bool skip_idle);
void bench_open(bool skip_idle);
int bench_setup(void **state);
#define BENCH_TEST(test) cmocka_unit_test_setup(test, bench_setup)

/* These take no time. SIO and the system control space are core 0's. */
uint32_t peek(uint32_t address);
void poke(uint32_t address, uint32_t value);
uint8_t *sram(uint32_t address);

void run(uint64_t cycles);
/* Returns the cycles that it took for the register's bits to become `value`. */
unsigned run_until_bits(uint32_t address, uint32_t mask, uint32_t value);

/* Starts a program of programs.S, which lies at the start of SRAM. r0 and r1 are its arguments. */
struct rp_core *start_program(unsigned core, const char *name, uint32_t r0, uint32_t r1);
uint32_t program_address(const char *name);
/* Runs until a core executes BKPT 0, which stops the chip. */
void run_to_breakpoint(void);
void assert_fault(const char *part);
void assert_violation(const char *rule);

/* As the SDK's boot2 does. */
void set_up_quad_xip(unsigned divider);
void give_pins_to(unsigned function, uint32_t pins);

#endif
