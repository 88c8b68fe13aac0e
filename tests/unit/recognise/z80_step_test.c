/* A real Z80 core runs random instructions: all that z80_step claims to know must be so. */
#include "recognise/z80_step.h"

#include <string.h>
#include <z80ex/z80ex.h>

#include "tests/support/unit.h"

enum {
    START = 0x4000
};

struct machine {
    uint8_t code[Z80_LONGEST_INSTRUCTION];
    uint64_t *seed;
    int32_t written_address, written_value; /* of the first write */
};

static Z80EX_BYTE read_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int is_fetch, void *context)
{
    (void)cpu, (void)is_fetch;
    struct machine *machine = context;
    unsigned index = address - (unsigned)START;
    return index < sizeof machine->code ? machine->code[index]
                                        : (uint8_t)random_next(machine->seed);
}

static void write_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    (void)cpu;
    struct machine *machine = context;
    if (machine->written_address == Z80_UNKNOWN) {
        machine->written_address = address;
        machine->written_value = value;
    }
}

static Z80EX_BYTE read_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, void *context)
{
    (void)cpu, (void)port;
    return (uint8_t)random_next(((struct machine *)context)->seed);
}

static void write_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    (void)cpu, (void)port, (void)value, (void)context;
}

/* In the order of enum z80_register, whose A is the low half of its pair. */
static const Z80_REG_T pairs[] = {regBC, regDE, regHL, regAF, regIX, regIY};

static uint8_t value_in(Z80EX_CONTEXT *cpu, unsigned which)
{
    bool is_high = which % 2 == 0 || which == Z80_A;
    return (uint8_t)(z80ex_get_reg(cpu, pairs[which / 2]) >> (is_high ? 8 : 0));
}

static struct z80_registers shuffle(Z80EX_CONTEXT *cpu, struct machine *machine)
{
    static const uint8_t prefixes[] = {0xCB, 0xDD, 0xED, 0xFD};
    for (size_t i = 0; i < sizeof machine->code; i++) {
        machine->code[i] = (uint8_t)random_next(machine->seed);
    }
    uint32_t choice = random_below(machine->seed, 2 * sizeof prefixes);
    machine->code[0] = choice < sizeof prefixes ? prefixes[choice] : machine->code[0];
    machine->written_address = Z80_UNKNOWN;

    z80ex_reset(cpu);
    z80ex_set_reg(cpu, regPC, START);
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        z80ex_set_reg(cpu, pairs[i], (Z80EX_WORD)random_next(machine->seed));
    }
    struct z80_registers registers = {.known = 0xFFFF};
    for (unsigned which = 0; which < Z80_REGISTER_COUNT; which++) {
        registers.values[which] = value_in(cpu, which);
    }
    return registers;
}

/* The R800's products are no instructions on a Z80, and a repeat is not done in one step. Nor does
 * any program use the copy in a register that DD CB makes. */
static bool is_comparable(const uint8_t *code, const struct z80_step *step)
{
    bool copies_result = (code[0] | 0x20) == 0xFD && code[1] == 0xCB && (code[3] & 7) != Z80_AT_HL;
    bool repeats = code[0] == 0xED && (code[1] & 0xF4) == 0xB0;
    return step->flow != Z80_IS_INVALID && !copies_result && !repeats;
}

TEST(it_agrees_with_a_z80)
{
    uint64_t seed = random_seed();
    struct machine machine = {.seed = &seed};
    Z80EX_CONTEXT *cpu = z80ex_create(read_memory, &machine, write_memory, &machine, read_port,
                                      &machine, write_port, NULL, NULL, NULL);
    uint32_t writes = 0;
    for (uint32_t turn = 0; turn < scaled(100000); turn++) {
        struct z80_registers registers = shuffle(cpu, &machine);
        struct z80_step step;
        z80_step(&registers, machine.code, START, &step);
        if (!is_comparable(machine.code, &step)) {
            continue;
        }
        do {
            z80ex_step(cpu);
        } while (z80ex_last_op_type(cpu) != 0);

        int32_t pc = z80ex_get_reg(cpu, regPC) + z80ex_doing_halt(cpu);
        bool may_go_on = step.flow != Z80_JUMPS && step.flow != Z80_RETURNS;
        bool may_return = step.flow == Z80_RETURNS || step.flow == Z80_MAY_RETURN;
        assert_true((may_go_on && pc == START + step.length) || may_return ||
                    (step.flow != Z80_GOES_ON && pc == step.target));
        for (unsigned which = 0; which < Z80_REGISTER_COUNT; which++) {
            if (which != Z80_AT_HL && registers.known >> which & 1) {
                assert_int_equal(registers.values[which], value_in(cpu, which));
            }
        }
        if (step.access == Z80_WRITES || step.access == Z80_WRITES_WORD) {
            assert_int_equal(step.address, machine.written_address);
            assert_true(step.value == Z80_UNKNOWN || (uint8_t)step.value == machine.written_value);
            writes += step.value != Z80_UNKNOWN;
        }
    }
    assert_true(writes > 1000);
    z80ex_destroy(cpu);
}

TEST(what_depends_on_an_unknown_register_is_unknown)
{
    struct z80_registers registers = {.known = 1 << Z80_A};
    struct z80_step step;
    z80_step(&registers, (const uint8_t[]){0x80, 0, 0, 0}, START, &step); /* ADD A,B */
    z80_step(&registers, (const uint8_t[]){0x77, 0, 0, 0}, START, &step); /* LD (HL),A */
    assert_int_equal(step.address, Z80_UNKNOWN);
    assert_int_equal(step.value, Z80_UNKNOWN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_a_z80),
        cmocka_unit_test(what_depends_on_an_unknown_register_is_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
