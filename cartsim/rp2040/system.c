#include "cartsim/rp2040/system.h"

#include "cartsim/rp2040/chip.h"

enum {
    RESET = 0x0,
    RESETS_WDSEL = 0x4,
    RESET_DONE = 0x8,

    FRCE_OFF = 0x4,
    PSM_WDSEL = 0x8,
    PSM_DONE = 0xC,
    ALL_STATES = 0x1FFFF,
    STATE_CORE1 = 1 << 16,

    VREG = 0x0,
    BOD = 0x4,
    CHIP_RESET = 0x8,
    VREG_AT_RESET = 0xB1,
    VREG_BITS = 0xF3,
    VREG_IN_REGULATION = 1 << 12,
    BOD_AT_RESET = 0x91,
    BOD_BITS = 0xF1,
    HAD_POWER_ON = 1 << 8,
    HAD_RUN = 1 << 16,
    LEAST_MILLIVOLTS = 1050,
    MOST_MILLIVOLTS = 1160,

    BUS_PRIORITY = 0x0,
    BUS_PRIORITY_ACK = 0x4,
    PRIORITY_BITS = 0x1111,

    PROC1_NMI_MASK = 0x4,
    PROC_IN_SYNC_BYPASS = 0xC,

    CHIP_ID = 0x0,
    PLATFORM = 0x4,
    RP2040_B2 = 0x20002927,
};

void rp_system_reset(struct rp2040 *chip)
{
    chip->system = (struct rp_system){
        .regulator = VREG_AT_RESET,
        .brown_out = BOD_AT_RESET,
        .reset_by_run = chip->system.reset_by_run,
    };
}

static void set_priority(struct rp2040 *chip, uint32_t bits)
{
    chip->system.priority = bits & PRIORITY_BITS;
    chip->bus.urgent_agents = rp_bit(bits, 0) << RP_AGENT_CORE0 |
                              rp_bit(bits, 4) << RP_AGENT_CORE1 |
                              (rp_bit(bits, 8) || rp_bit(bits, 12)) << RP_AGENT_DMA;
}

static void reset_block(struct rp2040 *chip, unsigned block)
{
    switch (block) {
    case RP_BLOCK_BUSCTRL:
        set_priority(chip, 0);
        break;
    case RP_BLOCK_DMA:
        rp_dma_reset(chip);
        break;
    case RP_BLOCK_IO_BANK0:
        rp_gpio_reset(chip);
        break;
    case RP_BLOCK_IO_QSPI:
        rp_qspi_io_reset(chip);
        break;
    case RP_BLOCK_PADS_BANK0:
        rp_pads_reset(chip);
        break;
    case RP_BLOCK_PADS_QSPI:
        rp_qspi_pads_reset(chip);
        break;
    case RP_BLOCK_PIO0:
    case RP_BLOCK_PIO1:
        rp_pio_reset(chip, block - RP_BLOCK_PIO0);
        break;
    case RP_BLOCK_PLL_SYS:
    case RP_BLOCK_PLL_USB:
        rp_pll_reset(chip, block == RP_BLOCK_PLL_SYS ? RP_PLL_SYS : RP_PLL_USB);
        break;
    case RP_BLOCK_SYSCFG:
        chip->system.nmi_mask[0] = chip->system.nmi_mask[1] = chip->system.sio_bypass = 0;
        rp_gpio_update_bypass(chip);
        break;
    case RP_BLOCK_TIMER:
        rp_timer_reset(chip);
        break;
    case RP_BLOCK_USB:
        rp_usb_reset(chip);
        break;
    default:
        break;
    }
}

static void reset_each(struct rp2040 *chip, uint32_t blocks)
{
    for (; blocks != 0; blocks &= blocks - 1) {
        reset_block(chip, __builtin_ctz(blocks));
    }
}

void rp_system_reset_blocks(struct rp2040 *chip, uint32_t blocks)
{
    rp_touch(chip, RP_PORT_FAST);
    chip->system.in_reset |= blocks;
    reset_each(chip, blocks);
}

bool rp_resets_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_system *system = &chip->system;
    *value = offset == RESET          ? system->in_reset
             : offset == RESETS_WDSEL ? system->watchdog_blocks
                                      : system->in_reset ^ RP_ALL_BLOCKS;
    return offset <= RESET_DONE;
}

bool rp_resets_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_system *system = &chip->system;
    if (offset == RESET) {
        uint32_t wanted = rp_written(system->in_reset, write) & RP_ALL_BLOCKS;
        uint32_t released = system->in_reset & ~wanted;
        rp_system_reset_blocks(chip, wanted & ~system->in_reset);
        system->in_reset = wanted;
        reset_each(chip, released & 1u << RP_BLOCK_TIMER); /* it counts from now */
    } else if (offset == RESETS_WDSEL) {
        system->watchdog_blocks = rp_written(system->watchdog_blocks, write) & RP_ALL_BLOCKS;
    }
    return offset < RESET_DONE;
}

bool rp_psm_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_system *system = &chip->system;
    *value = offset == FRCE_OFF    ? system->forced_off
             : offset == PSM_WDSEL ? system->watchdog_states
                                   : system->forced_off ^ ALL_STATES;
    return offset >= FRCE_OFF && offset <= PSM_DONE;
}

bool rp_psm_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_system *system = &chip->system;
    if (offset == PSM_WDSEL) {
        system->watchdog_states = rp_written(system->watchdog_states, write) & ALL_STATES;
        return true;
    }
    uint32_t off = rp_written(system->forced_off, write) & ALL_STATES;
    if (offset != FRCE_OFF || (off & ~STATE_CORE1) != 0) {
        return false;
    }
    if (off != system->forced_off) {
        system->forced_off = off;
        rp_core_reset(chip, 1);
        if (off == 0) {
            rp_bootrom_start_core1(chip);
        }
    }
    return true;
}

static uint32_t selected_millivolts(const struct rp_system *system)
{
    return 550 + 50 * rp_max(rp_field(system->regulator, 4, 4), 5);
}

uint32_t rp_system_millivolts(const struct rp2040 *chip)
{
    const struct rp_system *system = &chip->system;
    uint32_t selected = selected_millivolts(system);
    return rp_time(chip) < system->settled_at ? rp_min(system->previous_millivolts, selected)
                                              : selected;
}

bool rp_vreg_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_system *system = &chip->system;
    *value = offset == VREG         ? system->regulator | VREG_IN_REGULATION
             : offset == BOD        ? system->brown_out
             : system->reset_by_run ? HAD_RUN
                                    : HAD_POWER_ON;
    return offset <= CHIP_RESET;
}

static void set_regulator(struct rp2040 *chip, uint32_t value)
{
    struct rp_system *system = &chip->system;
    if (value == system->regulator) {
        return;
    }
    system->previous_millivolts = rp_system_millivolts(chip);
    system->settled_at = rp_time(chip) + chip->assumed.regulator_settle_us * RP_PS_PER_US;
    system->regulator = value;
    uint32_t millivolts = selected_millivolts(system);
    if ((value & 3) != 1) {
        rp_fault(chip, "the core's regulator was switched off");
    } else if (millivolts < LEAST_MILLIVOLTS || millivolts > MOST_MILLIVOLTS) {
        rp_violation(chip, "voltage", "the core is set to %u mV; it is rated for 1050 to 1160",
                     millivolts);
    } else {
        rp_clocks_check_rating(chip);
    }
}

bool rp_vreg_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    if (offset == VREG) {
        set_regulator(chip, rp_written(chip->system.regulator, write) & VREG_BITS);
    } else if (offset == BOD) {
        chip->system.brown_out = rp_written(chip->system.brown_out, write) & BOD_BITS;
    }
    return offset <= BOD;
}

bool rp_busctrl_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    *value = offset == BUS_PRIORITY ? chip->system.priority : 1;
    return offset <= BUS_PRIORITY_ACK;
}

bool rp_busctrl_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    if (offset == BUS_PRIORITY) {
        set_priority(chip, rp_written(chip->system.priority, write));
    }
    return offset == BUS_PRIORITY;
}

static uint32_t *syscfg_register(struct rp_system *system, uint32_t offset)
{
    if (offset <= PROC1_NMI_MASK) {
        return &system->nmi_mask[offset / 4];
    }
    return offset == PROC_IN_SYNC_BYPASS ? &system->sio_bypass : NULL;
}

bool rp_syscfg_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const uint32_t *place = syscfg_register(&chip->system, offset);
    if (place) {
        *value = *place;
    }
    return place;
}

bool rp_syscfg_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    uint32_t *place = syscfg_register(&chip->system, offset);
    if (place) {
        *place = rp_written(*place, write);
        rp_gpio_update_bypass(chip);
        for (unsigned i = 0; i < RP_CORES; i++) {
            rp_nvic_sample_lines(chip, &chip->cores[i]);
        }
    }
    return place;
}

bool rp_sysinfo_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    enum {
        ASIC = 2
    };
    (void)chip;
    *value = offset == CHIP_ID ? RP2040_B2 : ASIC;
    return offset <= PLATFORM;
}

bool rp_tbman_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    enum {
        ASIC = 1
    };
    (void)chip;
    *value = ASIC;
    return offset == 0;
}
