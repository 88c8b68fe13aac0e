/* The instructions that only compute, each in one cycle. For core_decode.h only. */
#ifndef CARTSIM_RP2040_CORE_ALU_H
#define CARTSIM_RP2040_CORE_ALU_H

#include "cartsim/rp2040/core.h"

enum rp_shift {
    RP_LSL,
    RP_LSR,
    RP_ASR,
    RP_ROR,
};

RP_HOT uint32_t rp_alu_result(struct rp_core_registers *cpu, uint32_t result)
{
    cpu->negative = result;
    cpu->nonzero = result;
    return result;
}

RP_HOT uint32_t rp_alu_add(struct rp_core_registers *cpu, uint32_t a, uint32_t b, uint32_t carry)
{
    uint64_t sum = (uint64_t)a + b + carry;
    uint32_t result = (uint32_t)sum;
    cpu->carry = (uint32_t)(sum >> 32);
    cpu->overflow = ((a ^ result) & (b ^ result)) >> 31;
    return rp_alu_result(cpu, result);
}

RP_HOT uint32_t rp_alu_subtract(struct rp_core_registers *cpu, uint32_t a, uint32_t b)
{
    return rp_alu_add(cpu, a, ~b, 1);
}

RP_HOT uint32_t rp_alu_shift(struct rp_core_registers *cpu, enum rp_shift kind, uint32_t value,
                             unsigned count)
{
    if (count == 0) {
        return rp_alu_result(cpu, value);
    }
    if (kind == RP_ROR) {
        value = rp_rotate_right(value, count);
        cpu->carry = value >> 31;
        return rp_alu_result(cpu, value);
    }
    /* Beyond 33 places nothing changes any more, the carry included. */
    count = count > 33 ? 33 : count;
    if (kind == RP_LSL) {
        uint64_t wide = (uint64_t)value << count;
        cpu->carry = wide >> 32 & 1;
        return rp_alu_result(cpu, (uint32_t)wide);
    }
    uint64_t wide = kind == RP_ASR ? (uint64_t)(int64_t)(int32_t)value : value;
    wide = kind == RP_ASR && count == 33 ? wide >> 31 : wide >> (count - 1);
    cpu->carry = wide & 1;
    return rp_alu_result(cpu, (uint32_t)(wide >> 1));
}

/* 010000 oooo mmm ddd */
RP_HOT void rp_alu_operate(struct rp_core_registers *cpu, uint32_t op)
{
    enum {
        AND,
        EOR,
        LSL,
        LSR,
        ASR,
        ADC,
        SBC,
        ROR,
        TST,
        RSB,
        CMP,
        CMN,
        ORR,
        MUL,
        BIC,
        MVN
    };
    uint32_t *d = &cpu->r[op & 7];
    uint32_t m = cpu->r[op >> 3 & 7];
    switch (op >> 6 & 15) {
    case AND:
        *d = rp_alu_result(cpu, *d & m);
        break;
    case EOR:
        *d = rp_alu_result(cpu, *d ^ m);
        break;
    case LSL:
        *d = rp_alu_shift(cpu, RP_LSL, *d, m & 0xFF);
        break;
    case LSR:
        *d = rp_alu_shift(cpu, RP_LSR, *d, m & 0xFF);
        break;
    case ASR:
        *d = rp_alu_shift(cpu, RP_ASR, *d, m & 0xFF);
        break;
    case ADC:
        *d = rp_alu_add(cpu, *d, m, cpu->carry);
        break;
    case SBC:
        *d = rp_alu_add(cpu, *d, ~m, cpu->carry);
        break;
    case ROR:
        *d = rp_alu_shift(cpu, RP_ROR, *d, m & 0xFF);
        break;
    case TST:
        rp_alu_result(cpu, *d & m);
        break;
    case RSB:
        *d = rp_alu_subtract(cpu, 0, m);
        break;
    case CMP:
        rp_alu_subtract(cpu, *d, m);
        break;
    case CMN:
        rp_alu_add(cpu, *d, m, 0);
        break;
    case ORR:
        *d = rp_alu_result(cpu, *d | m);
        break;
    case MUL:
        *d = rp_alu_result(cpu, *d * m);
        break;
    case BIC:
        *d = rp_alu_result(cpu, *d & ~m);
        break;
    default:
        *d = rp_alu_result(cpu, ~m);
        break;
    }
}

/* SXTH, SXTB, UXTH, UXTB: 10110010 oo mmm ddd */
RP_HOT uint32_t rp_alu_extend(uint32_t op, uint32_t value)
{
    unsigned width = rp_bit(op, 6) ? 8 : 16;
    return rp_bit(op, 7) ? value & rp_low_bits(width) : rp_sign_extend(value, width);
}

/* REV, REV16, REVSH: 10111010 oo mmm ddd */
RP_HOT uint32_t rp_alu_reverse(uint32_t op, uint32_t value)
{
    uint32_t reversed = __builtin_bswap32(value);
    if (rp_bit(op, 7)) {
        return rp_sign_extend(reversed >> 16, 16);
    }
    return rp_bit(op, 6) ? rp_rotate_right(reversed, 16) : reversed;
}

/* Conditions come in pairs, of which the odd one is the opposite. */
RP_HOT bool rp_alu_condition(const struct rp_core_registers *cpu, unsigned condition)
{
    enum {
        EQ,
        CS,
        MI,
        VS,
        HI,
        GE,
        GT
    };
    bool holds;
    switch (condition >> 1) {
    case EQ:
        holds = cpu->nonzero == 0;
        break;
    case CS:
        holds = cpu->carry;
        break;
    case MI:
        holds = cpu->negative >> 31;
        break;
    case VS:
        holds = cpu->overflow;
        break;
    case HI:
        holds = cpu->carry && cpu->nonzero != 0;
        break;
    case GE:
        holds = cpu->negative >> 31 == cpu->overflow;
        break;
    default:
        holds = cpu->negative >> 31 == cpu->overflow && cpu->nonzero != 0;
        break;
    }
    return holds != (condition & 1);
}

#endif
