#include "cartsim/rp2040/core_access.h"

#define FIRST_DEVICE_ADDRESS 0x40000000u

static void note_read(struct rp2040 *chip, struct rp_core *core, uint32_t address)
{
    unsigned source = rp_bus_port(address);
    if (source == RP_PORTS) {
        source = address == RP_SIO_BASE + RP_SIO_GPIO_IN ? RP_SOURCE_GPIO : RP_SOURCE_SIO;
    }
    core->spin.sources |= 1u << source;
    core->spin.steady_until = rp_min(core->spin.steady_until, chip->bus.steady_until);
}

bool rp_core_access(struct rp2040 *chip, struct rp_core *core, struct rp_access *access)
{
    /* A write through the crossbar lands a cycle later than a read is sampled. */
    unsigned lag = access->write && !rp_is_single_cycle_io(access->address);
    if (!core->in_data_phase) {
        core->cycle = rp_bus_begin(chip, access, core->cycle) + lag;
        uint64_t turn = rp_turn(core->cycle, core->agent);
        if (turn >= chip->scheduler.horizon && turn != chip->scheduler.now) {
            core->in_data_phase = true;
            core->registers.r[RP_PC] = core->instruction_pc;
            return false;
        }
        chip->scheduler.now = turn;
    }
    core->in_data_phase = false;
    core->cycle += rp_bus_finish(chip, access) + 1 - lag;
    if (!access->write) {
        note_read(chip, core, access->address);
    }
    return true;
}

bool rp_core_fetch_slowly(struct rp2040 *chip, struct rp_core *core, uint32_t address)
{
    if (address >= FIRST_DEVICE_ADDRESS) {
        rp_fault(chip, "hard fault: 0x%08x cannot be executed", address);
        return false;
    }
    struct rp_access access = {.agent = core->agent, .address = address, .size = 4};
    uint64_t cycle = core->cycle;
    core->cycle = rp_bus_transfer(chip, &access, cycle);
    core->fetched_word = access.value;
    note_read(chip, core, address);
    return core->cycle == cycle;
}

uint32_t rp_core_load(struct rp2040 *chip, struct rp_core *core, uint32_t address, unsigned size)
{
    struct rp_access access = {.agent = core->agent, .address = address, .size = size};
    rp_spin_spoil(core);
    core->cycle = rp_bus_transfer(chip, &access, core->cycle) + 1;
    return access.value;
}

void rp_core_store(struct rp2040 *chip, struct rp_core *core, uint32_t address, unsigned size,
                   uint32_t value)
{
    struct rp_access access = {core->agent, address, size, true, value};
    rp_spin_spoil(core);
    core->cycle = rp_bus_transfer(chip, &access, core->cycle) + 1;
}
