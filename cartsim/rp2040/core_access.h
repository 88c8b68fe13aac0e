/* A core's fetches, loads and stores, with a short way to SRAM. For its instructions.
 *
 * Each access takes one cycle for its address phase, and any waits. A register is read or written
 * in the very cycle of the data phase: if others have turns before that, the access returns false,
 * and the instruction is executed again when its time has come. */
#ifndef CARTSIM_RP2040_CORE_ACCESS_H
#define CARTSIM_RP2040_CORE_ACCESS_H

#include "cartsim/rp2040/chip.h"

/* core_complex.c. The program counter is past the instruction's first halfword. */
void rp_core_execute_load(struct rp2040 *chip, struct rp_core *core, unsigned number,
                          uint32_t address, unsigned size, bool is_signed);
void rp_core_execute_store(struct rp2040 *chip, struct rp_core *core, unsigned number,
                           uint32_t address, unsigned size);
/* LDM, STM, PUSH and POP. */
void rp_core_execute_list(struct rp2040 *chip, struct rp_core *core, unsigned base, uint32_t list,
                          bool is_load);
void rp_core_execute_exchange(struct rp2040 *chip, struct rp_core *core, uint32_t target);
/* CPS, hints, traps, and what is undefined. */
void rp_core_execute_system(struct rp2040 *chip, struct rp_core *core, uint32_t op);
void rp_core_execute_wide(struct rp2040 *chip, struct rp_core *core, uint32_t first);

bool rp_core_access(struct rp2040 *chip, struct rp_core *core, struct rp_access *access);
/* Returns false if the word comes later than now. */
bool rp_core_fetch_slowly(struct rp2040 *chip, struct rp_core *core, uint32_t address);

/* Returns whether the port was granted in the core's present cycle. */
RP_HOT bool rp_core_claim(struct rp2040 *chip, struct rp_core *core, unsigned port)
{
    struct rp_core *other = &chip->cores[core->index ^ 1];
    if (RP_RARELY(rp_bit(other->spin.sources, port))) {
        rp_spin_disturb(chip, other);
    }
    core->spin.sources |= 1u << port;

    uint64_t cycle = core->cycle;
    uint64_t *claim = &chip->bus.claims[cycle % RP_CLAIM_WINDOW][port];
    uint64_t turn = rp_turn(cycle, core->agent);
    /* True for another agent's turn in the same cycle. */
    if (RP_RARELY((*claim ^ turn) - 1 < RP_AGENTS - 1)) {
        core->cycle = rp_bus_arbitrate(chip, core->agent, port, cycle);
        return core->cycle == cycle;
    }
    *claim = turn;
    return true;
}

RP_HOT bool rp_core_fetch(struct rp2040 *chip, struct rp_core *core, uint32_t address)
{
    uint32_t offset = rp_sram_offset(address);
    core->fetched_address = address;
    if (offset >= RP_SRAM_SIZE) {
        return rp_core_fetch_slowly(chip, core, address);
    }
    core->fetched_word = rp_get_bytes(&chip->sram[offset], 4);
    return rp_core_claim(chip, core, rp_sram_port(offset));
}

RP_HOT bool rp_core_read(struct rp2040 *chip, struct rp_core *core, uint32_t address, unsigned size,
                         uint32_t *value)
{
    uint32_t offset = rp_sram_offset(address);
    if (offset < RP_SRAM_SIZE && (address & (size - 1)) == 0) {
        rp_core_claim(chip, core, rp_sram_port(offset));
        core->cycle++;
        *value = rp_get_bytes(&chip->sram[offset], size);
        return true;
    }
    struct rp_access access = {.agent = core->agent, .address = address, .size = size};
    if (!rp_core_access(chip, core, &access)) {
        return false;
    }
    *value = access.value;
    return true;
}

RP_HOT bool rp_core_write(struct rp2040 *chip, struct rp_core *core, uint32_t address,
                          unsigned size, uint32_t value)
{
    uint32_t offset = rp_sram_offset(address);
    rp_spin_spoil(core);
    if (offset < RP_SRAM_SIZE && (address & (size - 1)) == 0) {
        rp_core_claim(chip, core, rp_sram_port(offset));
        core->cycle++;
        rp_put_bytes(&chip->sram[offset], size, value);
        return true;
    }
    struct rp_access access = {core->agent, address, size, true, value};
    return rp_core_access(chip, core, &access);
}

static inline bool rp_is_single_cycle_io(uint32_t address)
{
    return address >> 28 == RP_SIO_BASE >> 28;
}

#endif
