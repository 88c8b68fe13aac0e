#include "cartsim/rp2040/core.h"

#include <inttypes.h>

#include "cartsim/rp2040/core_access.h"
#include "cartsim/rp2040/core_alu.h"

#define FIRST_RETURN_CODE 0xF0000000u

enum {
    BRANCH_CYCLES = 2,
    WIDE_CYCLES = 3, /* BL, MRS, MSR and the barriers */
    CONDITION_UNDEFINED = 14,
    CONDITION_SVC = 15,
};

/* While an instruction executes, r[RP_PC] is the address of the next halfword. */
RP_HOT uint32_t operand(const struct rp_core *core, unsigned number)
{
    return core->registers.r[number] + (number == RP_PC ? 2 : 0);
}

RP_HOT uint32_t literal_base(const struct rp_core *core)
{
    return operand(core, RP_PC) & ~3u;
}

static void undefined(struct rp2040 *chip, uint32_t op)
{
    rp_fault(chip, "hard fault: undefined instruction 0x%04x", op);
}

RP_HOT void branch_by(struct rp2040 *chip, struct rp_core *core, uint32_t offset)
{
    rp_core_jump(core, operand(core, RP_PC) + offset);
    core->cycle += BRANCH_CYCLES;
    if ((int32_t)offset < 0) {
        rp_spin_loop(chip, core);
    }
}

RP_HOT void branch_and_exchange(struct rp2040 *chip, struct rp_core *core, uint32_t target)
{
    core->cycle += BRANCH_CYCLES;
    if (RP_RARELY(target >= FIRST_RETURN_CODE && core->exception != 0)) {
        rp_nvic_return(chip, core, target);
    } else if (RP_RARELY((target & 1) == 0)) {
        rp_fault(chip, "hard fault: branch to 0x%08x, which is not Thumb code", target);
    } else {
        rp_core_jump(core, target);
    }
}

RP_HOT void load(struct rp2040 *chip, struct rp_core *core, unsigned number, uint32_t address,
                 unsigned size, bool is_signed)
{
    uint32_t value;
    if (address == RP_SIO_BASE + RP_SIO_GPIO_IN && size == 4) {
        core->registers.r[number] = chip->gpio.sio_inputs;
        core->spin.sources |= 1u << RP_SOURCE_GPIO;
        core->cycle++;
    } else if (rp_core_read(chip, core, address, size, &value)) {
        core->registers.r[number] = is_signed ? rp_sign_extend(value, 8 * size) : value;
        core->cycle += !rp_is_single_cycle_io(address);
    }
}

RP_HOT void store(struct rp2040 *chip, struct rp_core *core, unsigned number, uint32_t address,
                  unsigned size)
{
    if (rp_core_write(chip, core, address, size, core->registers.r[number])) {
        core->cycle += !rp_is_single_cycle_io(address);
    }
}

/* 0101 ooo mmm nnn ttt */
RP_HOT void transfer_indexed(struct rp2040 *chip, struct rp_core *core, uint32_t op)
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
    uint32_t address = core->registers.r[op >> 3 & 7] + core->registers.r[op >> 6 & 7];
    unsigned kind = op >> 9 & 7;
    switch (kind) {
    case STR:
    case STRH:
    case STRB:
        store(chip, core, op & 7, address, 4 >> kind);
        break;
    case LDR:
        load(chip, core, op & 7, address, 4, false);
        break;
    case LDRH:
    case LDRSH:
        load(chip, core, op & 7, address, 2, kind == LDRSH);
        break;
    default:
        load(chip, core, op & 7, address, 1, kind == LDRSB);
        break;
    }
}

/* LDM, STM, PUSH and POP. The base register's new value is written last, unless it was loaded. */
static void transfer_list(struct rp2040 *chip, struct rp_core *core, unsigned base, uint32_t list,
                          bool is_load)
{
    uint32_t *r = core->registers.r;
    bool descending = base == RP_SP && !is_load;
    uint32_t size = 0;
    for (uint32_t left = list; left != 0; left &= left - 1) {
        size += 4;
    }
    if (size == 0) {
        rp_fault(chip, "hard fault: an empty register list");
        return;
    }
    if (!core->in_data_phase) {
        core->list_left = list;
        core->list_address = descending ? r[base] - size : r[base];
    }
    uint32_t target = 0;
    for (; core->list_left != 0; core->list_left &= core->list_left - 1) {
        unsigned number = __builtin_ctz(core->list_left);
        uint32_t *place = number == RP_PC ? &target : &r[number];
        if (is_load ? !rp_core_read(chip, core, core->list_address, 4, place)
                    : !rp_core_write(chip, core, core->list_address, 4, *place)) {
            return;
        }
        core->list_address += 4;
    }
    chip->bus.last_claim_ahead = rp_max(chip->bus.last_claim_ahead, core->cycle - 1);
    core->cycle++;
    if (!is_load || !rp_bit(list, base)) {
        r[base] = descending ? r[base] - size : core->list_address;
    }
    if (rp_bit(list, RP_PC)) {
        branch_and_exchange(chip, core, target);
    }
}

/* ADD, CMP, MOV, BX and BLX on any register: 010001 oo d mmmm ddd */
RP_HOT void operate_high(struct rp2040 *chip, struct rp_core *core, uint32_t op)
{
    enum {
        ADD,
        CMP,
        MOV,
        BX
    };
    unsigned kind = op >> 8 & 3;
    unsigned d = (op & 7) | (op >> 4 & 8);
    uint32_t value = operand(core, op >> 3 & 15);
    if (kind == BX) {
        if (rp_bit(op, 7)) {
            core->registers.r[RP_LR] = core->registers.r[RP_PC] | 1;
        }
        branch_and_exchange(chip, core, value);
        return;
    }
    core->cycle++;
    if (kind == CMP) {
        rp_alu_subtract(&core->registers, operand(core, d), value);
        return;
    }
    value += kind == ADD ? operand(core, d) : 0;
    if (d == RP_PC) {
        rp_core_jump(core, value);
        core->cycle++;
    } else {
        core->registers.r[d] = d == RP_SP ? value & ~3u : value;
    }
}

static void hint(struct rp2040 *chip, struct rp_core *core, uint32_t op)
{
    enum {
        WFE = 0x20,
        WFI = 0x30,
        SEV = 0x40,
        IF_THEN_BITS = 0x0F
    };
    if (op & IF_THEN_BITS) {
        undefined(chip, op);
    } else if ((op & 0xFF) == WFE) {
        core->cycle++;
        rp_nvic_wait_for_event(core);
    } else if ((op & 0xFF) == WFI) {
        core->cycle++;
        rp_nvic_wait_for_interrupt(core);
    } else if ((op & 0xFF) == SEV) {
        rp_spin_spoil(core);
        rp_nvic_send_event(chip);
    }
}

/* 1011 oooo xxxxxxxx */
RP_HOT void miscellaneous(struct rp2040 *chip, struct rp_core *core, uint32_t op)
{
    enum {
        ADJUST_SP,
        EXTEND = 2,
        PUSH = 4,
        CPS = 6,
        REVERSE = 10,
        POP = 12,
        BKPT = 14,
        HINT
    };
    enum {
        CPSIE = 0xB662,
        CPS_DISABLE = 0x10,
        NO_SUCH_REVERSE = 2
    };
    uint32_t *r = core->registers.r;
    unsigned kind = op >> 8 & 15;
    if ((kind & ~1u) == PUSH) {
        transfer_list(chip, core, RP_SP, (op & 0xFF) | (kind & 1) << RP_LR, false);
        return;
    }
    if ((kind & ~1u) == POP) {
        transfer_list(chip, core, RP_SP, (op & 0xFF) | (kind & 1) << RP_PC, true);
        return;
    }
    core->cycle++;
    if (kind == EXTEND) {
        r[op & 7] = rp_alu_extend(op, r[op >> 3 & 7]);
    } else if (kind == ADJUST_SP) {
        r[RP_SP] += rp_bit(op, 7) ? -(op & 0x7F) * 4 : (op & 0x7F) * 4;
    } else if (kind == REVERSE && (op >> 6 & 3) != NO_SUCH_REVERSE) {
        r[op & 7] = rp_alu_reverse(op, r[op >> 3 & 7]);
    } else if ((op & ~(uint32_t)CPS_DISABLE) == CPSIE) {
        core->primask = op & CPS_DISABLE;
        core->attention = true;
        rp_spin_spoil(core);
    } else if (kind == HINT) {
        hint(chip, core, op);
    } else if (kind == BKPT) {
        rp_fault(chip, "breakpoint %u (a panic or a failed assertion)", op & 0xFF);
    } else {
        undefined(chip, op);
    }
}

/* 1101 cccc iiiiiiii */
RP_HOT void branch_if(struct rp2040 *chip, struct rp_core *core, uint32_t op)
{
    unsigned condition = op >> 8 & 15;
    if (RP_RARELY(condition >= CONDITION_UNDEFINED)) {
        core->cycle++;
        if (condition == CONDITION_SVC) {
            rp_nvic_supervisor_call(chip, core);
        } else if (core->instruction_pc < RP_ROM_SIZE) {
            rp_bootrom_serve(chip, core, op & 0xFF);
        } else {
            undefined(chip, op);
        }
    } else if (rp_alu_condition(&core->registers, condition)) {
        branch_by(chip, core, rp_sign_extend(op, 8) * 2);
    } else {
        core->cycle++;
    }
}

static void execute_wide(struct rp2040 *chip, struct rp_core *core, uint32_t first)
{
    uint32_t *r = core->registers.r;
    uint32_t pc = r[RP_PC];
    if ((pc & 2) == 0) {
        rp_core_fetch(chip, core, pc);
    }
    uint32_t second = core->fetched_word >> (pc & 2) * 8 & 0xFFFF;
    uint32_t op = first << 16 | second;
    r[RP_PC] += 2;
    core->cycle += WIDE_CYCLES;

    if ((op & 0xF800D000) == 0xF000D000) { /* BL */
        uint32_t flipped = rp_bit(first, 10) ? 0 : 3;
        uint32_t high = (rp_bit(second, 13) << 1 | rp_bit(second, 11)) ^ flipped;
        uint32_t offset =
            rp_bit(first, 10) << 24 | high << 22 | (first & 0x3FF) << 12 | (second & 0x7FF) << 1;
        r[RP_LR] = r[RP_PC] | 1;
        rp_core_jump(core, r[RP_PC] + rp_sign_extend(offset, 25));
    } else if ((op & 0xFFF0FF00) == 0xF3808800 && (first & 15) != RP_PC) { /* MSR */
        rp_core_write_special(chip, core, second & 0xFF, r[first & 15]);
    } else if ((op & 0xFFFFF000) == 0xF3EF8000 && (second >> 8 & 15) != RP_PC) { /* MRS */
        r[second >> 8 & 15] = rp_core_read_special(core, second & 0xFF);
    } else if (op - 0xF3BF8F40 >= 0x30) { /* not DSB, DMB or ISB */
        undefined(chip, op);
    }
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

RP_HOT void execute(struct rp2040 *chip, struct rp_core *core, uint32_t op)
{
    struct rp_core_registers *cpu = &core->registers;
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
        r[HIGH] = literal_base(core) + EIGHT * 4;
        break;
    case ADD_SP:
        r[HIGH] = r[RP_SP] + EIGHT * 4;
        break;
    case OPERATE:
        if (rp_bit(op, 10)) {
            operate_high(chip, core, op);
            return;
        }
        rp_alu_operate(cpu, op);
        break;

    /* The rest count their own cycles. */
    case LDR_LITERAL:
        load(chip, core, HIGH, literal_base(core) + EIGHT * 4, 4, false);
        return;
    case INDEXED:
    case INDEXED + 1:
        transfer_indexed(chip, core, op);
        return;
    case STR:
        store(chip, core, LOW, BASE + FIVE * 4, 4);
        return;
    case LDR:
        load(chip, core, LOW, BASE + FIVE * 4, 4, false);
        return;
    case STRB:
        store(chip, core, LOW, BASE + FIVE, 1);
        return;
    case LDRB:
        load(chip, core, LOW, BASE + FIVE, 1, false);
        return;
    case STRH:
        store(chip, core, LOW, BASE + FIVE * 2, 2);
        return;
    case LDRH:
        load(chip, core, LOW, BASE + FIVE * 2, 2, false);
        return;
    case STR_STACK:
        store(chip, core, HIGH, r[RP_SP] + EIGHT * 4, 4);
        return;
    case LDR_STACK:
        load(chip, core, HIGH, r[RP_SP] + EIGHT * 4, 4, false);
        return;
    case MISCELLANEOUS:
    case MISCELLANEOUS + 1:
        miscellaneous(chip, core, op);
        return;
    case STM:
    case LDM:
        transfer_list(chip, core, HIGH, EIGHT, rp_bit(op, 11));
        return;
    case BRANCH_IF:
    case BRANCH_IF + 1:
        branch_if(chip, core, op);
        return;
    case BRANCH:
        branch_by(chip, core, rp_sign_extend(op, 11) * 2);
        return;
    default:
        execute_wide(chip, core, op);
        return;
    }
    core->cycle++;
}

static void trace(struct rp2040 *chip, const struct rp_core *core)
{
    const uint32_t *r = core->registers.r;
    fprintf(chip->trace, "%14.3f ns core%u   %08" PRIx32 " ", (double)rp_time(chip) / 1000,
            core->index, r[RP_PC]);
    for (unsigned i = 0; i < 8; i++) {
        fprintf(chip->trace, " %08" PRIx32, r[i]);
    }
    fputc('\n', chip->trace);
}

/* Returns whether the next instruction is to be executed now. */
static bool attend(struct rp2040 *chip, struct rp_core *core)
{
    if (core->in_data_phase) {
        return true;
    }
    core->attention = false;
    if (core->pending != 0 && rp_nvic_take(chip, core)) {
        core->attention = true;
        return false;
    }
    if (chip->trace) {
        trace(chip, core);
        core->attention = true;
    }
    return true;
}

void rp_core_execute(struct rp2040 *chip, struct rp_core *core)
{
    struct rp_scheduler *scheduler = &chip->scheduler;
    for (uint64_t turn; (turn = rp_turn(core->cycle, core->agent)) < scheduler->horizon;) {
        if (RP_RARELY(core->attention) && core->state != RP_CORE_RUNNING) {
            return;
        }
        uint32_t pc = core->registers.r[RP_PC];
        scheduler->now = turn;
        core->instruction_pc = pc;
        if (RP_RARELY(core->attention) && !attend(chip, core)) {
            continue;
        }
        if ((pc & ~3u) != core->fetched_address && !rp_core_fetch(chip, core, pc & ~3u)) {
            continue;
        }
        core->registers.r[RP_PC] = pc + 2;
        execute(chip, core, core->fetched_word >> (pc & 2) * 8 & 0xFFFF);
    }
}

void rp_core_run(struct rp2040 *chip, struct rp_core *core)
{
    if (core->state == RP_CORE_PARKED) {
        rp_spin_disturb(chip, core);
    } else {
        core->cycle = rp_cycle(chip);
    }
    rp_core_execute(chip, core);
    if (core->state == RP_CORE_RUNNING) {
        rp_schedule(&chip->scheduler, core->agent, core->cycle);
    }
}
