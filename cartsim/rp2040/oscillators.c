#include "cartsim/rp2040/oscillators.h"

#include "cartsim/rp2040/chip.h"

#define STABLE 0x80000000u /* in both oscillators' STATUS, and LOCK in a PLL's CS */

enum {
    CTRL = 0x00,
    XOSC_STATUS = 0x04,
    XOSC_STARTUP = 0x0C,
    ROSC_STATUS = 0x18,
    ROSC_RANDOMBIT = 0x1C,
};

enum {
    CRYSTAL_HZ = 12000000,
    USUAL_RANGE = 0xAA0,
    DISABLE = 0xD1E, /* any other value enables */
    ENABLE = 0xFAB,
    ENABLE_SHIFT = 12,
    ENABLED = 1 << 12,
    STARTUP_AT_RESET = 0xC4,
    STARTUP_BITS = 0x103FFF,
    STARTUP_TIMES_4 = 20,
    STARTUP_UNIT = 256,
};

enum pll_register {
    CS,
    PWR,
    FBDIV,
    PRIM,
};

enum {
    BYPASS = 1 << 8,
    VCO_OFF = 0x21,
    POST_DIVIDERS_OFF = 0x08,
    LEAST_REFERENCE_HZ = 5000000,
    LEAST_VCO_HZ = 750000000,
    MOST_VCO_HZ = 1600000000,
};

static const struct rp_register pll_registers[] = {
    [CS] = {0x13F, 1}, [PWR] = {0x2D, 0x2D}, [FBDIV] = {0xFFF, 0}, [PRIM] = {0x77000, 0x77000}};

static bool is_enabled(uint32_t control)
{
    return rp_field(control, ENABLE_SHIFT, 12) != DISABLE;
}

static uint32_t reference_hz(const struct rp2040 *chip, const struct rp_pll *pll)
{
    uint32_t divider = rp_max(rp_field(pll->registers[CS], 0, 6), 1);
    return is_enabled(chip->oscillators.xosc_control) ? CRYSTAL_HZ / divider : 0;
}

static uint64_t vco_hz(const struct rp2040 *chip, const struct rp_pll *pll)
{
    return pll->registers[PWR] & VCO_OFF
               ? 0
               : (uint64_t)reference_hz(chip, pll) * pll->registers[FBDIV];
}

static uint32_t pll_hz(const struct rp2040 *chip, const struct rp_pll *pll)
{
    uint32_t divider =
        rp_field(pll->registers[PRIM], 16, 3) * rp_field(pll->registers[PRIM], 12, 3);
    if (pll->registers[CS] & BYPASS) {
        return reference_hz(chip, pll);
    }
    if (divider == 0 || (pll->registers[PWR] & POST_DIVIDERS_OFF)) {
        return 0;
    }
    return (uint32_t)rp_min(vco_hz(chip, pll) / divider, UINT32_MAX);
}

uint32_t rp_oscillator_hz(const struct rp2040 *chip, enum rp_oscillator oscillator)
{
    const struct rp_oscillators *all = &chip->oscillators;
    switch (oscillator) {
    case RP_PLL_SYS:
    case RP_PLL_USB:
        return pll_hz(chip, &all->plls[oscillator]);
    case RP_ROSC:
        return is_enabled(all->rosc_control) ? chip->assumed.rosc_hz : 0;
    case RP_XOSC:
        return is_enabled(all->xosc_control) ? CRYSTAL_HZ : 0;
    default:
        return 0;
    }
}

bool rp_oscillator_is_stable(const struct rp2040 *chip, enum rp_oscillator oscillator)
{
    if (oscillator <= RP_PLL_USB) {
        return rp_time(chip) >= chip->oscillators.plls[oscillator].locked_at;
    }
    return oscillator != RP_XOSC || rp_time(chip) >= chip->oscillators.xosc_stable_at;
}

static void reset_pll(struct rp_pll *pll)
{
    rp_registers_reset(pll_registers, RP_COUNT(pll_registers), pll->registers);
    pll->locked_at = RP2040_NEVER;
}

void rp_pll_reset(struct rp2040 *chip, enum rp_oscillator pll)
{
    reset_pll(&chip->oscillators.plls[pll]);
    rp_clocks_update(chip);
}

void rp_oscillators_reset(struct rp2040 *chip)
{
    chip->oscillators = (struct rp_oscillators){
        .rosc_control = ENABLE << ENABLE_SHIFT | USUAL_RANGE,
        .noise = chip->oscillators.noise,
        .xosc_control = DISABLE << ENABLE_SHIFT | USUAL_RANGE,
        .xosc_startup = STARTUP_AT_RESET,
        .xosc_stable_at = RP2040_NEVER,
    };
    reset_pll(&chip->oscillators.plls[RP_PLL_SYS]);
    reset_pll(&chip->oscillators.plls[RP_PLL_USB]);
}

static uint32_t stable_bit(struct rp2040 *chip, uint64_t stable_at)
{
    bool stable = rp_time(chip) >= stable_at;
    rp_steady_until(chip, stable ? RP_NO_CYCLE : rp_cycle_at(&chip->scheduler, stable_at));
    return stable ? STABLE : 0;
}

bool rp_rosc_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    struct rp_oscillators *all = &chip->oscillators;
    if (offset == CTRL) {
        *value = all->rosc_control;
    } else if (offset == ROSC_STATUS) {
        *value = is_enabled(all->rosc_control) ? STABLE | ENABLED : 0;
    } else if (offset == ROSC_RANDOMBIT) {
        *value = rp_junk(&all->noise) >> 7;
    } else {
        return false;
    }
    return true;
}

bool rp_rosc_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    uint32_t control = rp_written(chip->oscillators.rosc_control, write) & 0xFFFFFF;
    if (offset != CTRL || rp_field(control, 0, ENABLE_SHIFT) != USUAL_RANGE) {
        return false;
    }
    chip->oscillators.rosc_control = control;
    rp_clocks_update(chip);
    return true;
}

bool rp_xosc_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_oscillators *all = &chip->oscillators;
    if (offset == CTRL) {
        *value = all->xosc_control;
    } else if (offset == XOSC_STATUS) {
        *value =
            stable_bit(chip, all->xosc_stable_at) | (is_enabled(all->xosc_control) ? ENABLED : 0);
    } else if (offset == XOSC_STARTUP) {
        *value = all->xosc_startup;
    } else {
        return false;
    }
    return true;
}

bool rp_xosc_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_oscillators *all = &chip->oscillators;
    if (!is_enabled(all->xosc_control)) {
        all->xosc_started_at = rp_time(chip);
    }
    if (offset == CTRL) {
        all->xosc_control = rp_written(all->xosc_control, write) & 0xFFFFFF;
    } else if (offset == XOSC_STARTUP) {
        all->xosc_startup = rp_written(all->xosc_startup, write) & STARTUP_BITS;
    } else {
        return false;
    }
    if (!is_enabled(all->xosc_control)) {
        all->xosc_stable_at = RP2040_NEVER;
    } else if (!rp_oscillator_is_stable(chip, RP_XOSC)) {
        uint64_t periods = (uint64_t)rp_field(all->xosc_startup, 0, 14) * STARTUP_UNIT *
                           (rp_bit(all->xosc_startup, STARTUP_TIMES_4) ? 4 : 1);
        all->xosc_stable_at =
            all->xosc_started_at + periods * RP_PS_PER_US / (CRYSTAL_HZ / 1000000);
    }
    rp_clocks_update(chip);
    return true;
}

static bool read_pll(struct rp2040 *chip, enum rp_oscillator which, uint32_t offset,
                     uint32_t *value)
{
    const struct rp_pll *pll = &chip->oscillators.plls[which];
    if (!rp_registers_read(pll_registers, RP_COUNT(pll_registers), pll->registers, offset, value)) {
        return false;
    }
    if (offset / 4 == CS) {
        *value |= stable_bit(chip, pll->locked_at);
    }
    return true;
}

static void relock(struct rp2040 *chip, struct rp_pll *pll)
{
    uint64_t hz = vco_hz(chip, pll);
    if (hz == 0) {
        pll->locked_at = RP2040_NEVER;
        return;
    }
    pll->locked_at = rp_max(rp_time(chip), chip->oscillators.xosc_stable_at) +
                     chip->assumed.pll_lock_us * RP_PS_PER_US;
    if (hz < LEAST_VCO_HZ || hz > MOST_VCO_HZ || reference_hz(chip, pll) < LEAST_REFERENCE_HZ) {
        rp_violation(
            chip, "clock",
            "a PLL makes %.0f MHz from %.1f MHz; it is rated for 750 to 1600 from 5 or more",
            (double)hz / 1e6, reference_hz(chip, pll) / 1e6);
    }
}

static bool write_pll(struct rp2040 *chip, enum rp_oscillator which, uint32_t offset,
                      struct rp_write write)
{
    struct rp_pll *pll = &chip->oscillators.plls[which];
    uint64_t before = vco_hz(chip, pll);
    if (!rp_registers_write(pll_registers, RP_COUNT(pll_registers), pll->registers, offset,
                            write)) {
        return false;
    }
    if (vco_hz(chip, pll) != before) {
        relock(chip, pll);
    }
    rp_clocks_update(chip);
    return true;
}

bool rp_pll_sys_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    return read_pll(chip, RP_PLL_SYS, offset, value);
}

bool rp_pll_sys_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    return write_pll(chip, RP_PLL_SYS, offset, write);
}

bool rp_pll_usb_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    return read_pll(chip, RP_PLL_USB, offset, value);
}

bool rp_pll_usb_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    return write_pll(chip, RP_PLL_USB, offset, write);
}
