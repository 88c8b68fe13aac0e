/* The instructions that reach beyond a core's registers and plain SRAM. */
#include "cartsim/rp2040/core_access.h"

#define FIRST_RETURN_CODE 0xF0000000u

enum {
    WIDE_CYCLES = 3, /* BL, MRS, MSR and the barriers */
};

static void undefined(struct rp2040 *chip, uint32_t op)
{
    rp_fault(chip, "hard fault: undefined instruction 0x%04x", op);
}

void rp_core_execute_exchange(struct rp2040 *chip, struct rp_core *core, uint32_t target)
{
    core->cycle += RP_BRANCH_CYCLES;
    if (RP_RARELY(target >= FIRST_RETURN_CODE && core->exception != 0)) {
        rp_nvic_return(chip, core, target);
    } else if (RP_RARELY((target & 1) == 0)) {
        rp_fault(chip, "hard fault: branch to 0x%08x, which is not Thumb code", target);
    } else {
        rp_core_jump(core, target);
    }
}

void rp_core_execute_load(struct rp2040 *chip, struct rp_core *core, unsigned number,
                          uint32_t address, unsigned size, bool is_signed)
{
    uint32_t value;
    if (rp_core_read(chip, core, address, size, &value)) {
        core->registers.r[number] = is_signed ? rp_sign_extend(value, 8 * size) : value;
        core->cycle += !rp_is_single_cycle_io(address);
    }
}

void rp_core_execute_store(struct rp2040 *chip, struct rp_core *core, unsigned number,
                           uint32_t address, unsigned size)
{
    if (rp_core_write(chip, core, address, size, core->registers.r[number])) {
        core->cycle += !rp_is_single_cycle_io(address);
    }
}

/* The base register's new value is written last, unless it was loaded. */
void rp_core_execute_list(struct rp2040 *chip, struct rp_core *core, unsigned base, uint32_t list,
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
        rp_core_execute_exchange(chip, core, target);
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

void rp_core_execute_system(struct rp2040 *chip, struct rp_core *core, uint32_t op)
{
    enum {
        CPSIE = 0xB662,
        CPS_DISABLE = 0x10,
        BKPT = 0xBE,
        HINT = 0xBF,
        UDF = 0xDE,
        SVC = 0xDF
    };
    core->cycle++;
    if ((op & ~(uint32_t)CPS_DISABLE) == CPSIE) {
        core->primask = op & CPS_DISABLE;
        core->attention = true;
        rp_spin_spoil(core);
    } else if (op >> 8 == HINT) {
        hint(chip, core, op);
    } else if (op >> 8 == BKPT) {
        rp_fault(chip, "breakpoint %u (a panic or a failed assertion)", op & 0xFF);
    } else if (op >> 8 == SVC) {
        rp_nvic_supervisor_call(chip, core);
    } else if (op >> 8 == UDF && core->instruction_pc < RP_ROM_SIZE) {
        rp_bootrom_serve(chip, core, op & 0xFF);
    } else {
        undefined(chip, op);
    }
}

void rp_core_execute_wide(struct rp2040 *chip, struct rp_core *core, uint32_t first)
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
        uint32_t offset = rp_field(first, 10, 1) << 24 | high << 22 | (first & 0x3FF) << 12 |
                          (second & 0x7FF) << 1;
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
