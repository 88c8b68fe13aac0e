#include "cartsim/rp2040/bus.h"

#include "cartsim/rp2040/chip.h"

#define XIP_CONTROL_BASE 0x14000000u
#define XIP_SRAM_BASE    0x15000000u
#define SSI_BASE         0x18000000u
#define USB_RAM_BASE     0x50100000u
#define USB_SIE_CTRL     0x5011004Cu

enum {
    ALIAS_SHIFT = 12,
    ALIAS_XOR = 1,
    ALIAS_SET = 2,
    ALIAS_CLEAR = 3,
    BLOCK_SHIFT = 14,
    OFFSET_BITS = 0xFFC,
    NO_RESET = 31,
};

struct block {
    uint32_t base;
    unsigned reset_bit;
    bool (*read)(struct rp2040 *chip, uint32_t offset, uint32_t *value);
    bool (*write)(struct rp2040 *chip, uint32_t offset, struct rp_write write);
};

/* The busiest come first. */
static const struct block blocks[] = {
    {0x50200000, RP_BLOCK_PIO0, rp_pio0_read, rp_pio0_write},
    {SSI_BASE, NO_RESET, rp_ssi_read, rp_ssi_write},
    {0x50300000, RP_BLOCK_PIO1, rp_pio1_read, rp_pio1_write},
    {0x40054000, RP_BLOCK_TIMER, rp_timer_read, rp_timer_write},
    {0x50110000, RP_BLOCK_USB, rp_usb_read, rp_usb_write},
    {0x50000000, RP_BLOCK_DMA, rp_dma_read, rp_dma_write},
    {0x50400000, NO_RESET, rp_xip_aux_read, NULL},
    {XIP_CONTROL_BASE, NO_RESET, rp_xip_read, rp_xip_write},
    {0x40000000, RP_BLOCK_SYSINFO, rp_sysinfo_read, NULL},
    {0x40004000, RP_BLOCK_SYSCFG, rp_syscfg_read, rp_syscfg_write},
    {0x40008000, NO_RESET, rp_clocks_read, rp_clocks_write},
    {0x4000C000, NO_RESET, rp_resets_read, rp_resets_write},
    {0x40010000, NO_RESET, rp_psm_read, rp_psm_write},
    {0x40014000, RP_BLOCK_IO_BANK0, rp_gpio_read, rp_gpio_write},
    {0x40018000, RP_BLOCK_IO_QSPI, rp_qspi_io_read, rp_qspi_io_write},
    {0x4001C000, RP_BLOCK_PADS_BANK0, rp_pads_read, rp_pads_write},
    {0x40020000, RP_BLOCK_PADS_QSPI, rp_qspi_pads_read, rp_qspi_pads_write},
    {0x40024000, NO_RESET, rp_xosc_read, rp_xosc_write},
    {0x40028000, RP_BLOCK_PLL_SYS, rp_pll_sys_read, rp_pll_sys_write},
    {0x4002C000, RP_BLOCK_PLL_USB, rp_pll_usb_read, rp_pll_usb_write},
    {0x40030000, RP_BLOCK_BUSCTRL, rp_busctrl_read, rp_busctrl_write},
    {0x40058000, NO_RESET, rp_watchdog_read, rp_watchdog_write},
    {0x40060000, NO_RESET, rp_rosc_read, rp_rosc_write},
    {0x40064000, NO_RESET, rp_vreg_read, rp_vreg_write},
    {0x4006C000, RP_BLOCK_TBMAN, rp_tbman_read, NULL},
};

static void spoil_spin(struct rp2040 *chip, unsigned agent)
{
    if (agent != RP_AGENT_DMA) {
        rp_spin_spoil(&chip->cores[agent - RP_AGENT_CORE0]);
    }
}

uint64_t rp_bus_arbitrate(struct rp2040 *chip, unsigned agent, unsigned port, uint64_t cycle)
{
    struct rp_bus *bus = &chip->bus;
    for (;; cycle++) {
        uint64_t claim = bus->claims[cycle % RP_CLAIM_WINDOW][port];
        unsigned holder = claim % RP_AGENTS;
        if (claim / RP_AGENTS != cycle || holder == agent) {
            break;
        }
        if (rp_bit(bus->urgent_agents, agent) && !rp_bit(bus->urgent_agents, holder)) {
            /* The holder has had its data already, so it pays with its next turn. */
            uint64_t next = rp_scheduled_cycle(&chip->scheduler, holder);
            rp_schedule(&chip->scheduler, holder, rp_min(next + 1, RP_NO_CYCLE));
            spoil_spin(chip, holder);
            break;
        }
        spoil_spin(chip, agent);
    }
    bus->claims[cycle % RP_CLAIM_WINDOW][port] = rp_turn(cycle, agent);
    bus->last_claim_ahead = rp_max(bus->last_claim_ahead, cycle);
    return cycle;
}

static uint32_t wait_states(const struct rp2040 *chip, const struct rp_access *access,
                            unsigned port)
{
    if (port == RP_PORT_APB) {
        return access->write ? chip->assumed.apb_write_waits : chip->assumed.apb_read_waits;
    }
    if (port == RP_PORT_XIP && access->address >= XIP_CONTROL_BASE &&
        access->address >> 24 != XIP_SRAM_BASE >> 24) {
        return access->write ? chip->assumed.ssi_write_waits : chip->assumed.ssi_read_waits;
    }
    return 0;
}

RP_HOT void disturb_others(struct rp2040 *chip, unsigned agent, unsigned port)
{
    for (unsigned i = 0; i < RP_CORES; i++) {
        if (agent != RP_AGENT_CORE0 + i && rp_bit(chip->cores[i].spin.sources, port)) {
            rp_spin_disturb(chip, &chip->cores[i]);
        }
    }
}

uint64_t rp_bus_begin(struct rp2040 *chip, const struct rp_access *access, uint64_t cycle)
{
    unsigned port = rp_bus_port(access->address);
    if (port == RP_PORTS) {
        return cycle;
    }
    disturb_others(chip, access->agent, port);
    if (cycle < chip->bus.busy_until[port]) {
        cycle = chip->bus.busy_until[port];
        spoil_spin(chip, access->agent);
    }
    cycle = rp_bus_arbitrate(chip, access->agent, port, cycle);
    uint32_t waits = wait_states(chip, access, port);
    if (waits > 0) {
        chip->bus.busy_until[port] = cycle + waits + 1;
    }
    return cycle + waits;
}

static void refuse(struct rp2040 *chip, const struct rp_access *access, const char *why)
{
    rp_fault(chip, "%s%u-byte %s 0x%08x: %s", access->agent == RP_AGENT_DMA ? "DMA: " : "",
             access->size, access->write ? "write to" : "read of", access->address, why);
}

static struct rp_write decode_alias(uint32_t address, uint32_t value)
{
    switch (rp_field(address, ALIAS_SHIFT, 2)) {
    case ALIAS_XOR:
        return (struct rp_write){.operand = value, .keep = ~0u, .flip = value, .is_atomic = true};
    case ALIAS_SET:
        return (struct rp_write){
            .operand = value, .keep = ~value, .flip = value, .is_atomic = true};
    case ALIAS_CLEAR:
        return (struct rp_write){.operand = value, .keep = ~value, .is_atomic = true};
    default:
        return rp_plain_write(value);
    }
}

/* Registers ignore the size of a write, and see a narrow value in every lane. */
static uint32_t in_every_lane(const struct rp_access *access)
{
    if (access->size == 4) {
        return access->value;
    }
    return (access->value & rp_low_bits(8 * access->size)) *
           (access->size == 2 ? 0x00010001u : 0x01010101u);
}

static void take_lane(struct rp_access *access, uint32_t word)
{
    access->value = rp_field(word, 8 * (access->address & 3), 8 * access->size);
}

static bool is_in_reset(struct rp2040 *chip, const struct rp_access *access, unsigned reset_bit)
{
    bool in_reset = rp_bit(chip->system.in_reset, reset_bit);
    /* Every program made with the SDK touches this one register too early, to no effect. */
    if (in_reset && (access->address & ~(3u << ALIAS_SHIFT)) != USB_SIE_CTRL) {
        refuse(chip, access, "the block is held in reset");
    }
    return in_reset;
}

RP_HOT bool access_block(struct rp2040 *chip, struct rp_access *access)
{
    uint32_t base = access->address >> BLOCK_SHIFT << BLOCK_SHIFT;
    const struct block *block = blocks;
    while (block->base != base) {
        if (++block == blocks + RP_COUNT(blocks)) {
            return false;
        }
    }
    if (is_in_reset(chip, access, block->reset_bit)) {
        return true;
    }
    uint32_t offset = access->address & OFFSET_BITS;
    if (access->write) {
        return block->write &&
               block->write(chip, offset, decode_alias(access->address, in_every_lane(access)));
    }
    uint32_t word = 0;
    bool modelled = block->read(chip, offset, &word);
    take_lane(access, word);
    return modelled;
}

/* SIO and the system control space, which only their own core reaches. */
static bool access_private(struct rp2040 *chip, struct rp_access *access)
{
    struct rp_core *core = &chip->cores[access->agent - RP_AGENT_CORE0];
    uint32_t offset = access->address & OFFSET_BITS;
    uint32_t base = access->address - offset - (access->address & 3);
    uint32_t word = 0;
    bool modelled = false;
    if (base == RP_SIO_BASE) {
        modelled = access->write ? rp_sio_write(chip, core->index, offset, in_every_lane(access))
                                 : rp_sio_read(chip, core->index, offset, &word);
    } else if (base == RP_SCS_BASE && access->size == 4) {
        modelled = access->write ? rp_scs_write(chip, core, offset, access->value)
                                 : rp_scs_read(chip, core, offset, &word);
    }
    if (!access->write) {
        take_lane(access, word);
    }
    return modelled;
}

static void access_memory(struct rp2040 *chip, struct rp_access *access, uint8_t *bytes)
{
    if (access->write) {
        rp_put_bytes(bytes, access->size, access->value);
    } else {
        access->value = rp_get_bytes(bytes, access->size);
        rp_steady_until(chip, RP_NO_CYCLE);
    }
}

static uint32_t read_flash(struct rp2040 *chip, struct rp_access *access)
{
    uint32_t word = 0;
    uint32_t waits = rp_xip_fetch(chip, access->address & ~3u, &word);
    take_lane(access, word);
    if (waits > 0) {
        uint64_t *busy_until = &chip->bus.busy_until[RP_PORT_XIP];
        *busy_until = rp_max(*busy_until, rp_cycle(chip) + waits + 1);
    }
    return waits;
}

uint32_t rp_bus_finish(struct rp2040 *chip, struct rp_access *access)
{
    uint32_t address = access->address;
    unsigned port = rp_bus_port(address);
    if (port < RP_PORTS) {
        disturb_others(chip, access->agent, port);
    }
    rp_steady_until(chip, 0);
    chip->bus.extra_waits = 0;

    bool modelled = true;
    if (address & (access->size - 1)) {
        refuse(chip, access, "hard fault: the address is not aligned");
    } else if (port < RP_PORT_ROM) {
        access_memory(chip, access, &chip->sram[rp_sram_offset(address)]);
    } else if (port == RP_PORTS) {
        modelled = access->agent != RP_AGENT_DMA && access_private(chip, access);
    } else if (address < XIP_CONTROL_BASE && access->write) {
        refuse(chip, access, "the memory is read-only");
    } else if (address < RP_ROM_SIZE) {
        access_memory(chip, access, &chip->rom[address]);
    } else if (port == RP_PORT_XIP && address < XIP_CONTROL_BASE) {
        return read_flash(chip, access);
    } else if (address - XIP_SRAM_BASE < RP_XIP_CACHE_SIZE) {
        if (rp_xip_cache_is_on(&chip->xip)) {
            refuse(chip, access, "the XIP cache is in use as a cache");
        }
        access_memory(chip, access, &chip->xip.data[address - XIP_SRAM_BASE]);
    } else if (address - USB_RAM_BASE < RP_USB_RAM_SIZE) {
        modelled = is_in_reset(chip, access, RP_BLOCK_USB) || rp_usb_access_ram(chip, access);
    } else {
        modelled = access_block(chip, access);
    }
    if (!modelled) {
        refuse(chip, access, "not modelled");
    }
    return chip->bus.extra_waits;
}

uint64_t rp_bus_transfer(struct rp2040 *chip, struct rp_access *access, uint64_t cycle)
{
    cycle = rp_bus_begin(chip, access, cycle);
    uint32_t waits = rp_bus_finish(chip, access);
    return waits > 0 ? rp_max(cycle, rp_cycle(chip) + waits) : cycle;
}
