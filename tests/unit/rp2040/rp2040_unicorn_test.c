/* Every 16-bit instruction, and random 32-bit ones, from random states, against Unicorn. */
#include <string.h>
#include <unicorn/unicorn.h>

#include "tests/unit/rp2040/bench.h"

#define CODE       SRAM_BASE
#define DATA       SRAM4_BASE
#define FLAG_BITS  0xF0000000u
#define THUMB_MODE 0x01000000u

enum {
    DATA_SIZE = 0x800,
    BATCH = 0x10000,       /* instructions */
    ENDS_A_BLOCK = 0xE7FE, /* a branch, so that Unicorn translates no further */
};

struct state {
    uint32_t r[16], flags;
};

static const int names[] = {
    UC_ARM_REG_R0,  UC_ARM_REG_R1, UC_ARM_REG_R2, UC_ARM_REG_R3, UC_ARM_REG_R4,  UC_ARM_REG_R5,
    UC_ARM_REG_R6,  UC_ARM_REG_R7, UC_ARM_REG_R8, UC_ARM_REG_R9, UC_ARM_REG_R10, UC_ARM_REG_R11,
    UC_ARM_REG_R12, UC_ARM_REG_SP, UC_ARM_REG_LR, UC_ARM_REG_PC,
};

static uint64_t seed;
static uc_engine *unicorn;
static uint8_t its_sram[RP_SRAM_SIZE];

/* Unicorn remembers what it has translated, so new code needs a new one. */
static void open_unicorn(void)
{
    memcpy(its_sram, chip->sram, sizeof its_sram);
    assert_int_equal(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &unicorn), UC_ERR_OK);
    assert_int_equal(uc_ctl_set_cpu_model(unicorn, UC_CPU_ARM_CORTEX_M0), UC_ERR_OK);
    assert_int_equal(uc_mem_map_ptr(unicorn, SRAM_BASE, sizeof its_sram, UC_PROT_ALL, its_sram),
                     UC_ERR_OK);
}

static uint32_t awkward_value(void)
{
    static const uint32_t edges[] = {0, 32, 256, 0x8000, 0x80000000};
    switch (random_below(&seed, 4)) {
    case 0:
        return edges[random_below(&seed, RP_COUNT(edges))] + random_below(&seed, 3) - 1;
    case 1:
        return random_below(&seed, 40);
    default:
        return random_next(&seed);
    }
}

/* Points the instruction's address registers into DATA, and its targets at Thumb code. */
static void make_legal(uint32_t op, struct state *state)
{
    uint32_t address = DATA + DATA_SIZE / 4 + 4 * random_below(&seed, 32);
    uint32_t target = CODE + 2 * random_below(&seed, BATCH) + 1;
    state->r[RP_SP] = address;
    if (op >> 12 == 5) {
        static const uint8_t sizes[] = {4, 2, 1, 1, 4, 2, 1, 2};
        address += random_below(&seed, 4) & -sizes[op >> 9 & 7];
        bool same = (op >> 3 & 7) == (op >> 6 & 7);
        state->r[op >> 3 & 7] = same ? address / 2 : address - state->r[op >> 6 & 7];
    } else if (op >> 12 >= 6 && op >> 12 <= 8) {
        state->r[op >> 3 & 7] = address;
    } else if (op >> 12 == 0xC) {
        state->r[op >> 8 & 7] = address;
    } else if (op >> 8 == 0xBD) {
        uint32_t place = address + 4 * __builtin_popcount(op & 0xFF);
        poke(place, target);
        memcpy(&its_sram[place - SRAM_BASE], sram(place), 4);
    } else if (op >> 8 == 0x47) {
        state->r[op >> 3 & 15] = target;
    } else if (op >> 20 == 0xF38) { /* MSR: Unicorn keeps a stack pointer's low bits */
        state->r[op >> 16 & 15] &= op & 8 ? ~3u : ~0u;
    }
}

/* What ARMv6-M leaves unpredictable, and what waits or traps: the core's own tests have those. */
static bool is_comparable(uint32_t op)
{
    unsigned m = op >> 3 & 15;
    unsigned d = (op & 7) | (op >> 4 & 8);
    switch (op >> 8) {
    case 0x44: /* ADD */
        return d != RP_PC || m != RP_PC;
    case 0x45: /* CMP */
        return (d >= 8 || m >= 8) && d != RP_PC && m != RP_PC;
    case 0x47: /* BX, BLX */
        return (op & 7) == 0 && m != RP_PC && m != RP_SP;
    case 0xB6: /* CPS */
        return (op & 0xEF) == 0x62;
    case 0xBF: /* hints */
        return op == 0xBF00;
    case 0xBE: /* BKPT */
    case 0xDF: /* SVC */
        return false;
    default:
        return op < 0xE800 && (op & 0xF500) != 0xB100; /* Unicorn allows ARMv7's CBZ */
    }
}

static bool step_ours(struct state *state)
{
    struct rp_core *core = &chip->cores[0];
    chip->fault[0] = '\0';
    memcpy(core->registers.r, state->r, sizeof state->r);
    rp_core_set_flags(core, state->flags);
    rp_core_start(chip, core, state->r[RP_PC], state->r[RP_SP]);
    run(1);
    memcpy(state->r, core->registers.r, sizeof state->r);
    state->flags = rp_core_flags(core);
    return !rp2040_fault(chip);
}

static bool step_unicorn(struct state *state)
{
    uint32_t psr = state->flags | THUMB_MODE;
    uc_reg_write(unicorn, UC_ARM_REG_XPSR_NZCVQ, &psr);
    for (unsigned i = 0; i < RP_PC; i++) {
        uc_reg_write(unicorn, names[i], &state->r[i]);
    }
    uc_err error = uc_emu_start(unicorn, state->r[RP_PC] | 1, 0, 0, 1);
    for (unsigned i = 0; i <= RP_PC; i++) {
        uc_reg_read(unicorn, names[i], &state->r[i]);
    }
    uc_reg_read(unicorn, UC_ARM_REG_XPSR, &psr);
    state->flags = psr & FLAG_BITS;
    return error == UC_ERR_OK || error == UC_ERR_FETCH_UNMAPPED; /* of the next instruction */
}

/* Returns whether it was a defined instruction. */
static bool compare(uint32_t pc, uint32_t op)
{
    struct state ours = {.flags = random_next(&seed) & FLAG_BITS};
    for (unsigned i = 0; i < RP_PC; i++) {
        ours.r[i] = awkward_value();
    }
    make_legal(op, &ours);
    if (op >> 8 == 0x44 || op >> 8 == 0x46) { /* to the PC: stay below the exception returns */
        ours.r[op >> 3 & 15] &= (op & 0x87) == 0x87 ? 0x0FFFFFFF : ~0u;
    }
    ours.r[RP_PC] = pc;
    struct state its = ours;
    bool defined = step_ours(&ours);
    if (defined != step_unicorn(&its)) {
        fail_msg("%04x: only one side executes it. Ours: %s", op, chip->fault);
    }
    its.r[RP_SP] &= ~3u; /* the low bits do not exist on this core */
    for (unsigned i = 0; defined && i <= RP_PC; i++) {
        if (ours.r[i] != its.r[i] || ours.flags != its.flags) {
            fail_msg("%04x: r%u is %08x with flags %x; Unicorn has %08x with %x", op, i, ours.r[i],
                     ours.flags >> 28, its.r[i], its.flags >> 28);
        }
    }
    if (memcmp(sram(DATA), &its_sram[DATA - SRAM_BASE], DATA_SIZE) != 0) {
        fail_msg("%04x: the memories differ", op);
    }
    return defined;
}

/* In either half of a word. */
static uint32_t address_of(uint32_t op)
{
    return CODE + 4 * op + 2 * (op / 3 % 2);
}

static void every_short_instruction_agrees(void **state)
{
    (void)state;
    for (uint32_t op = 0; op < BATCH; op++) {
        rp_put_bytes(sram(CODE + 4 * op), 4, ENDS_A_BLOCK * 0x10001u);
        rp_put_bytes(sram(address_of(op)), 2, op);
    }
    open_unicorn();
    unsigned agreed = 0;
    for (uint32_t op = 0; op < BATCH; op++) {
        for (unsigned i = scaled(op >> 10 == 0x10 ? 20 : 1); i > 0 && is_comparable(op); i--) {
            agreed += compare(address_of(op), op);
        }
    }
    uc_close(unicorn);
    print_message("%u executions agree\n", agreed);
    assert_true(agreed > 70000);
}

static uint32_t random_long_instruction(void)
{
    static const uint8_t special[] = {0, 1, 2, 3, 5, 6, 7, 8, 9, 16};
    uint32_t which = special[random_below(&seed, RP_COUNT(special))];
    uint32_t number = random_below(&seed, 13);
    switch (random_below(&seed, 4)) {
    case 0:
        return 0xF3808800 | number << 16 | which; /* MSR */
    case 1:
        return 0xF3EF8000 | number << 8 | which; /* MRS */
    case 2:
        return 0xF3BF8F4F + 0x10 * random_below(&seed, 3); /* barriers */
    default:
        return 0xF000D000 | (random_next(&seed) & 0x07FF2FFF); /* BL */
    }
}

static void random_long_instructions_agree(void **state)
{
    (void)state;
    enum {
        COUNT = 4000,
        SPACING = 6
    }; /* so that half of them straddle a word */
    uint32_t ops[COUNT];
    for (unsigned i = 0; i < COUNT; i++) {
        ops[i] = random_long_instruction();
        rp_put_bytes(sram(CODE + SPACING * i), 4, ops[i] << 16 | ops[i] >> 16);
    }
    open_unicorn();
    for (unsigned i = 0; i < COUNT; i++) {
        assert_true(compare(CODE + SPACING * i, ops[i]));
    }
    uc_close(unicorn);
}

int main(void)
{
    seed = random_seed();
    const struct CMUnitTest tests[] = {
        BENCH_TEST(every_short_instruction_agrees),
        BENCH_TEST(random_long_instructions_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
