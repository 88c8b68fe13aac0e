/* Decodes instructions, and executes the simple ones. For core.c only. */
#ifndef CARTSIM_RP2040_CORE_DECODE_H
#define CARTSIM_RP2040_CORE_DECODE_H

#include "cartsim/rp2040/core_access.h"
#include "cartsim/rp2040/core_alu.h"

enum {
    CONDITION_UNDEFINED = 14, /* and then SVC */
    FIRST_SPECIAL_TARGET = 0x40000000,
};

/* Where a core is, held in the host's registers while it executes simple instructions. Those return
 * true. Any other leaves the cursor in the core, goes on from there, and returns false. */
struct cursor {
    struct rp2040 *chip;
    struct rp_core *core;
    uint64_t cycle;
    uint64_t horizon; /* from this cycle on, it may see nothing but its registers and SRAM */
    uint32_t pc;      /* of the next halfword */
    uint32_t fetched_address, fetched_word;
    bool is_alone; /* on the bus, so that SRAM needs no claims */
};

RP_HOT struct cursor enter(struct rp2040 *chip, struct rp_core *core, uint64_t horizon,
                           bool is_alone)
{
    return (struct cursor){chip,
                           core,
                           core->cycle,
                           horizon,
                           core->registers.r[RP_PC],
                           core->fetched_address,
                           core->fetched_word,
                           is_alone};
}

RP_HOT void put_back(const struct cursor *at)
{
    at->core->cycle = at->cycle;
    at->core->registers.r[RP_PC] = at->pc;
    at->core->fetched_address = at->fetched_address;
    at->core->fetched_word = at->fetched_word;
}

/* Returns false if others must have their turns first. The instruction is then taken back. */
RP_HOT bool is_in_time(struct cursor *at)
{
    if (at->is_alone && at->cycle >= at->horizon) {
        at->pc -= 2;
        put_back(at);
        return false;
    }
    return true;
}

/* Returns as is_in_time does. */
RP_HOT bool leave(struct cursor *at)
{
    if (!is_in_time(at)) {
        return false;
    }
    put_back(at);
    at->core->instruction_pc = at->pc - 2;
    at->chip->scheduler.now = rp_turn(at->cycle, at->core->agent);
    return true;
}

RP_HOT uint32_t operand(const struct cursor *at, unsigned number)
{
    return number == RP_PC ? at->pc + 2 : at->core->registers.r[number];
}

RP_HOT uint32_t literal_base(const struct cursor *at)
{
    return operand(at, RP_PC) & ~3u;
}

RP_HOT bool jump(struct cursor *at, uint32_t target)
{
    at->pc = target & ~1u;
    at->fetched_address = RP_NOTHING_FETCHED;
    at->cycle += RP_BRANCH_CYCLES;
    return true;
}

RP_HOT bool branch_by(struct cursor *at, uint32_t offset)
{
    jump(at, operand(at, RP_PC) + offset);
    if ((int32_t)offset >= 0) {
        return true;
    }
    put_back(at);
    return !rp_spin_loop(at->chip, at->core, at->is_alone);
}

RP_HOT bool execute_system(struct cursor *at, uint32_t op)
{
    if (leave(at)) {
        rp_core_execute_system(at->chip, at->core, op);
    }
    return false;
}

/* NULL if the access is not that simple. */
RP_HOT uint8_t *plain_sram(const struct cursor *at, uint32_t address, unsigned size)
{
    uint32_t offset = rp_sram_offset(address);
    bool is_plain = at->is_alone && offset < RP_SRAM_SIZE && (address & (size - 1)) == 0;
    return is_plain ? &at->chip->sram[offset] : NULL;
}

RP_HOT bool load(struct cursor *at, unsigned number, uint32_t address, unsigned size,
                 bool is_signed)
{
    struct rp_core *core = at->core;
    if (address == RP_SIO_BASE + RP_SIO_GPIO_IN && size == 4) {
        if (!is_in_time(at)) {
            return false;
        }
        core->registers.r[number] = core->spin.pins = at->chip->gpio.sio_inputs;
        core->spin.pins_pc = at->pc - 2;
        core->spin.pins_cycle = at->cycle++;
        core->spin.sources |= 1u << RP_SOURCE_GPIO;
        return true;
    }
    const uint8_t *bytes = plain_sram(at, address, size);
    if (!bytes) {
        if (leave(at)) {
            rp_core_execute_load(at->chip, core, number, address, size, is_signed);
        }
        return false;
    }
    uint32_t value = rp_get_bytes(bytes, size);
    core->registers.r[number] = is_signed ? rp_sign_extend(value, 8 * size) : value;
    at->cycle += 2;
    return true;
}

RP_HOT bool store(struct cursor *at, unsigned number, uint32_t address, unsigned size)
{
    uint8_t *bytes = plain_sram(at, address, size);
    if (!bytes) {
        if (leave(at)) {
            rp_core_execute_store(at->chip, at->core, number, address, size);
        }
        return false;
    }
    rp_put_bytes(bytes, size, at->core->registers.r[number]);
    rp_spin_spoil(at->core);
    at->cycle += 2;
    return true;
}

/* 0101 ooo mmm nnn ttt */
RP_HOT bool transfer_indexed(struct cursor *at, uint32_t op)
{
    enum {
        STR,
        STRH,
        STRB,
        LDRSB,
        LDR,
        LDRH,
        LDRB,
        LDRSH
    };
    const uint32_t *r = at->core->registers.r;
    uint32_t address = r[op >> 3 & 7] + r[op >> 6 & 7];
    unsigned kind = op >> 9 & 7;
    switch (kind) {
    case STR:
    case STRH:
    case STRB:
        return store(at, op & 7, address, 4 >> kind);
    case LDR:
        return load(at, op & 7, address, 4, false);
    case LDRH:
    case LDRSH:
        return load(at, op & 7, address, 2, kind == LDRSH);
    default:
        return load(at, op & 7, address, 1, kind == LDRSB);
    }
}

RP_HOT bool transfer_list(struct cursor *at, unsigned base, uint32_t list, bool is_load)
{
    if (leave(at)) {
        rp_core_execute_list(at->chip, at->core, base, list, is_load);
    }
    return false;
}

/* ADD, CMP, MOV, BX and BLX on any register: 010001 oo d mmmm ddd */
RP_HOT bool operate_high(struct cursor *at, uint32_t op)
{
    enum {
        ADD,
        CMP,
        MOV,
        BX
    };
    struct rp_core_registers *cpu = &at->core->registers;
    unsigned kind = op >> 8 & 3;
    unsigned d = (op & 7) | (op >> 4 & 8);
    uint32_t value = operand(at, op >> 3 & 15);
    if (kind == BX) {
        bool is_plain = value < FIRST_SPECIAL_TARGET && (value & 1);
        if (!is_plain && !leave(at)) {
            return false;
        }
        cpu->r[RP_LR] = rp_bit(op, 7) ? at->pc | 1 : cpu->r[RP_LR];
        if (is_plain) {
            return jump(at, value);
        }
        rp_core_execute_exchange(at->chip, at->core, value);
        return false;
    }
    value += kind == ADD ? operand(at, d) : 0;
    if (kind == CMP) {
        rp_alu_subtract(cpu, operand(at, d), value);
    } else if (d == RP_PC) {
        return jump(at, value);
    } else {
        cpu->r[d] = d == RP_SP ? value & ~3u : value;
    }
    at->cycle++;
    return true;
}

/* 1011 oooo xxxxxxxx */
RP_HOT bool miscellaneous(struct cursor *at, uint32_t op)
{
    enum {
        ADJUST_SP,
        EXTEND = 2,
        PUSH = 4,
        REVERSE = 10,
        POP = 12,
        NO_SUCH_REVERSE = 2,
        NOP = 0xBF00
    };
    uint32_t *r = at->core->registers.r;
    unsigned kind = op >> 8 & 15;
    if (kind == EXTEND) {
        r[op & 7] = rp_alu_extend(op, r[op >> 3 & 7]);
    } else if ((kind & ~1u) == PUSH) {
        return transfer_list(at, RP_SP, (op & 0xFF) | (kind & 1) << RP_LR, false);
    } else if ((kind & ~1u) == POP) {
        return transfer_list(at, RP_SP, (op & 0xFF) | (kind & 1) << RP_PC, true);
    } else if (kind == ADJUST_SP) {
        r[RP_SP] += rp_bit(op, 7) ? -(op & 0x7F) * 4 : (op & 0x7F) * 4;
    } else if (kind == REVERSE && (op >> 6 & 3) != NO_SUCH_REVERSE) {
        r[op & 7] = rp_alu_reverse(op, r[op >> 3 & 7]);
    } else if (op != NOP) {
        return execute_system(at, op);
    }
    at->cycle++;
    return true;
}

/* 1101 cccc iiiiiiii */
RP_HOT bool branch_if(struct cursor *at, uint32_t op)
{
    unsigned condition = op >> 8 & 15;
    if (RP_RARELY(condition >= CONDITION_UNDEFINED)) {
        return execute_system(at, op);
    }
    if (rp_alu_condition(&at->core->registers, condition)) {
        return branch_by(at, rp_sign_extend(op, 8) * 2);
    }
    at->cycle++;
    return true;
}

/* The top five bits of an instruction. */
enum group {
    LSL_IMMEDIATE,
    LSR_IMMEDIATE,
    ASR_IMMEDIATE,
    ADD_OR_SUBTRACT,
    MOV_IMMEDIATE,
    CMP_IMMEDIATE,
    ADD_IMMEDIATE,
    SUB_IMMEDIATE,
    OPERATE,
    LDR_LITERAL,
    INDEXED,
    STR = INDEXED + 2,
    LDR,
    STRB,
    LDRB,
    STRH,
    LDRH,
    STR_STACK,
    LDR_STACK,
    ADR,
    ADD_SP,
    MISCELLANEOUS,
    STM = MISCELLANEOUS + 2,
    LDM,
    BRANCH_IF,
    BRANCH = BRANCH_IF + 2,
};

RP_HOT bool execute(struct cursor *at, uint32_t op)
{
    struct rp_core_registers *cpu = &at->core->registers;
    uint32_t *r = cpu->r;
/* The usual fields. They are macros so that only those in use are computed. */
#define LOW   (op & 7)
#define BASE  r[op >> 3 & 7]
#define HIGH  (op >> 8 & 7)
#define FIVE  (op >> 6 & 31)
#define EIGHT (op & 0xFF)
    switch (op >> 11 & 31) {
    case LSL_IMMEDIATE:
        r[LOW] = rp_alu_shift(cpu, RP_LSL, BASE, FIVE);
        break;
    case LSR_IMMEDIATE:
        r[LOW] = rp_alu_shift(cpu, RP_LSR, BASE, ((FIVE - 1) & 31) + 1);
        break;
    case ASR_IMMEDIATE:
        r[LOW] = rp_alu_shift(cpu, RP_ASR, BASE, ((FIVE - 1) & 31) + 1);
        break;
    case ADD_OR_SUBTRACT: {
        uint32_t value = rp_bit(op, 10) ? FIVE & 7 : r[FIVE & 7];
        r[LOW] = rp_alu_add(cpu, BASE, rp_bit(op, 9) ? ~value : value, rp_bit(op, 9));
        break;
    }
    case MOV_IMMEDIATE:
        r[HIGH] = rp_alu_result(cpu, EIGHT);
        break;
    case CMP_IMMEDIATE:
        rp_alu_subtract(cpu, r[HIGH], EIGHT);
        break;
    case ADD_IMMEDIATE:
        r[HIGH] = rp_alu_add(cpu, r[HIGH], EIGHT, 0);
        break;
    case SUB_IMMEDIATE:
        r[HIGH] = rp_alu_subtract(cpu, r[HIGH], EIGHT);
        break;
    case ADR:
        r[HIGH] = literal_base(at) + EIGHT * 4;
        break;
    case ADD_SP:
        r[HIGH] = r[RP_SP] + EIGHT * 4;
        break;
    case OPERATE:
        if (rp_bit(op, 10)) {
            return operate_high(at, op);
        }
        rp_alu_operate(cpu, op);
        break;

    /* The rest count their own cycles. */
    case LDR_LITERAL:
        return load(at, HIGH, literal_base(at) + EIGHT * 4, 4, false);
    case INDEXED:
    case INDEXED + 1:
        return transfer_indexed(at, op);
    case STR:
        return store(at, LOW, BASE + FIVE * 4, 4);
    case LDR:
        return load(at, LOW, BASE + FIVE * 4, 4, false);
    case STRB:
        return store(at, LOW, BASE + FIVE, 1);
    case LDRB:
        return load(at, LOW, BASE + FIVE, 1, false);
    case STRH:
        return store(at, LOW, BASE + FIVE * 2, 2);
    case LDRH:
        return load(at, LOW, BASE + FIVE * 2, 2, false);
    case STR_STACK:
        return store(at, HIGH, r[RP_SP] + EIGHT * 4, 4);
    case LDR_STACK:
        return load(at, HIGH, r[RP_SP] + EIGHT * 4, 4, false);
    case MISCELLANEOUS:
    case MISCELLANEOUS + 1:
        return miscellaneous(at, op);
    case STM:
    case LDM:
        return transfer_list(at, HIGH, EIGHT, rp_bit(op, 11));
    case BRANCH_IF:
    case BRANCH_IF + 1:
        return branch_if(at, op);
    case BRANCH:
        return branch_by(at, rp_sign_extend(op, 11) * 2);
    default:
        if (leave(at)) {
            rp_core_execute_wide(at->chip, at->core, op);
        }
        return false;
    }
    at->cycle++;
    return true;
}

RP_HOT bool execute_next(struct cursor *at)
{
    uint32_t op = at->fetched_word >> (at->pc & 2) * 8 & 0xFFFF;
    at->pc += 2;
    return execute(at, op);
}

#endif
