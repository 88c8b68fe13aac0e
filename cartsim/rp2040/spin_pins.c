/* Which pins a polling loop depends on. Such a loop has this form, and no other is recognised:
 *
 *     again:  ldr   rA, [GPIO_IN]
 *             shifts, masks and comparisons of rA, with registers that the loop leaves alone
 *             conditional branches out of the loop
 *             a conditional branch to again
 *
 * The bits that come from the pins are followed through it. */
#include "cartsim/rp2040/chip.h"

enum {
    LONGEST_LOOP = 16, /* cycles */
};

/* Bit n of `mask` is set if bit n of the register depends on pin n + shift. */
struct dependence {
    uint32_t mask;
    int shift;
};

struct analysis {
    const uint32_t *r;
    unsigned written, read_first; /* a bit for each register */
    struct dependence of[8];
    uint32_t negative, zero, carry; /* the pins behind each flag; `carry` stands for V too */
    unsigned flags_written;
};

enum {
    FLAGS_NZ = 1,
    FLAGS_C = 2,
};

static uint32_t pins_of(struct dependence value, uint32_t bits)
{
    return rp_rotate_right(value.mask & bits, -value.shift);
}

static struct dependence use(struct analysis *loop, unsigned number)
{
    if (rp_bit(loop->written, number)) {
        return loop->of[number];
    }
    loop->read_first |= 1u << number;
    return (struct dependence){0};
}

static void define(struct analysis *loop, unsigned number, struct dependence value)
{
    loop->written |= 1u << number;
    loop->of[number] = value;
}

static struct dependence set_flags(struct analysis *loop, struct dependence value)
{
    loop->negative = pins_of(value, 1u << 31);
    loop->zero = pins_of(value, ~0u);
    loop->flags_written |= FLAGS_NZ;
    return value;
}

static void follow_shift(struct analysis *loop, uint32_t op, bool right)
{
    struct dependence value = use(loop, op >> 3 & 7);
    unsigned count = op >> 6 & 31;
    if (count != 0 || right) {
        loop->carry = pins_of(value, 1u << ((right ? count - 1 : 32 - count) & 31));
        loop->flags_written |= FLAGS_C;
    }
    value.mask = !right ? value.mask << count : count != 0 ? value.mask >> count : 0;
    value.shift += right ? (int)count : -(int)count;
    define(loop, op & 7, set_flags(loop, value));
}

static void follow_comparison(struct analysis *loop, uint32_t pins)
{
    loop->negative = loop->zero = loop->carry = pins;
    loop->flags_written = FLAGS_NZ | FLAGS_C;
}

/* 010000 oooo mmm ddd */
static bool follow_operation(struct analysis *loop, uint32_t op)
{
    enum {
        AND,
        EOR,
        TST = 8,
        CMP = 10
    };
    unsigned kind = op >> 6 & 15;
    unsigned d = op & 7;
    unsigned m = op >> 3 & 7;
    if (rp_bit(loop->written, d) == rp_bit(loop->written, m)) {
        return false;
    }
    unsigned constant = rp_bit(loop->written, d) ? m : d;
    struct dependence value = loop->of[d ^ m ^ constant];
    use(loop, constant);
    if (kind == CMP) {
        follow_comparison(loop, pins_of(value, ~0u));
        return true;
    }
    value.mask &= kind == EOR ? ~0u : loop->r[constant];
    set_flags(loop, value);
    if (kind != TST) {
        define(loop, d, value);
    }
    return kind == AND || kind == EOR || kind == TST;
}

static bool follow(struct analysis *loop, uint32_t op)
{
    enum {
        LSR = 1,
        CMP_IMMEDIATE = 5,
        OPERATE = 0x10,
        UXTH = 0xB280,
        UXTB = 0xB2C0
    };
    if (op >> 11 <= LSR) {
        follow_shift(loop, op, op >> 11 == LSR);
    } else if (op >> 11 == CMP_IMMEDIATE) {
        follow_comparison(loop, pins_of(use(loop, op >> 8 & 7), ~0u));
    } else if ((op & 0xFF80) == UXTH) {
        struct dependence value = use(loop, op >> 3 & 7);
        value.mask &= op >= UXTB ? 0xFF : 0xFFFF;
        define(loop, op & 7, value);
    } else {
        return op >> 10 == OPERATE && follow_operation(loop, op);
    }
    return true;
}

/* All ones if the flags are older than this turn of the loop. */
static uint32_t pins_of_condition(const struct analysis *loop, unsigned condition)
{
    enum {
        EQ,
        CS,
        MI
    };
    unsigned pair = condition >> 1;
    if (pair > MI || !(loop->flags_written & (pair == CS ? FLAGS_C : FLAGS_NZ))) {
        return ~0u;
    }
    return pair == EQ ? loop->zero : pair == CS ? loop->carry : loop->negative;
}

uint32_t rp_spin_deciding_pins(const struct rp2040 *chip, const struct rp_core *core,
                               uint32_t *ports)
{
    enum {
        LDR_IMMEDIATE = 0x0D,
        BRANCH_IF = 0xD
    };
    uint32_t first = core->spin.pins_pc;
    uint64_t period = core->cycle - core->spin.pins_cycle;
    uint32_t last = first + 2 * (uint32_t)(period - RP_BRANCH_CYCLES);
    if (period > LONGEST_LOOP || rp_sram_offset(first) >= RP_SRAM_SIZE ||
        rp_sram_offset(last) >= RP_SRAM_SIZE) {
        return 0;
    }
    struct analysis loop;
    loop.r = core->registers.r;
    loop.written = loop.read_first = loop.flags_written = 0;
    uint32_t deciding = 0;
    bool has_branched = false;
    for (uint32_t pc = first; pc <= last; pc += 2) {
        uint32_t offset = rp_sram_offset(pc);
        uint32_t op = rp_get_bytes(&chip->sram[offset], 2);
        *ports |= 1u << rp_sram_port(offset);
        if (pc == first && op >> 11 == LDR_IMMEDIATE) {
            use(&loop, op >> 3 & 7);
            define(&loop, op & 7, (struct dependence){RP_ALL_PINS, 0});
        } else if (op >> 12 == BRANCH_IF) {
            uint32_t target = pc + 4 + 2 * rp_sign_extend(op, 8);
            if (pc == last ? target != first : target >= first && target <= last) {
                return 0;
            }
            deciding |= pins_of_condition(&loop, op >> 8 & 15);
            has_branched = true;
        } else if (has_branched || pc == last || !follow(&loop, op)) {
            return 0;
        }
    }
    return (loop.written & loop.read_first) == 0 && deciding != ~0u ? deciding : 0;
}
