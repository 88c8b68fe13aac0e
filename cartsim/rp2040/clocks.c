#include "cartsim/rp2040/clocks.h"

#include "cartsim/rp2040/chip.h"

/* In words. A generator has CTRL, DIV and SELECTED. */
enum {
    DIV = 1,
    SELECTED = 2,
    REF = 0x30 / 4,
    SYS = 0x3C / 4,
    PERI = 0x48 / 4,
    USB = 0x54 / 4,
    ADC = 0x60 / 4,
    RTC = 0x6C / 4,
    RESUS_CTRL = 0x78 / 4,
    SLEEP_EN0 = 0xA8 / 4,
    SLEEP_EN1 = 0xAC / 4,
};

enum {
    DIVIDE_BY_1 = 0x100,
    AUXILIARY_BITS = 0xE0,
    ENABLE = 11,
    RATED_HZ = 133000000,
    FAST_RATED_HZ = 200000000,
    FAST_MILLIVOLTS = 1150,
};

static const struct rp_register registers[RP_CLOCK_REGISTERS] = {
    [REF] = {0x63, 0},
    [REF + DIV] = {0x300, DIVIDE_BY_1},
    [SYS] = {0xE1, 0},
    [SYS + DIV] = {~0u, DIVIDE_BY_1},
    [PERI] = {0xCE0, 0},
    [PERI + DIV] = {0, DIVIDE_BY_1}, /* absent, but the SDK uses it */
    [USB] = {0x130CE0, 0},
    [USB + DIV] = {0x300, DIVIDE_BY_1},
    [ADC] = {0x130CE0, 0},
    [ADC + DIV] = {0x300, DIVIDE_BY_1},
    [RTC] = {0x130CE0, 0},
    [RTC + DIV] = {~0u, DIVIDE_BY_1},
    [SLEEP_EN0] = {~0u, ~0u},
    [SLEEP_EN1] = {0x7FFF, 0x7FFF},
    [RESUS_CTRL] = {0x111FF, 0xFF},
};

static enum rp_oscillator source_of(const struct rp_clocks *clocks, unsigned generator)
{
    if (generator == SYS && !rp_bit(clocks->registers[SYS], 0)) {
        generator = REF;
    }
    uint32_t control = clocks->registers[generator];
    unsigned auxiliary = rp_min(rp_field(control, 5, 3), RP_NO_OSCILLATOR);
    if (generator == REF) {
        const enum rp_oscillator sources[] = {
            RP_ROSC, auxiliary == 0 ? RP_PLL_USB : RP_NO_OSCILLATOR, RP_XOSC, RP_NO_OSCILLATOR};
        return sources[control & 3];
    }
    if (generator == USB && !rp_bit(control, ENABLE)) {
        return RP_NO_OSCILLATOR;
    }
    /* clk_usb lists the PLLs the other way round. */
    return (enum rp_oscillator)(generator == USB && auxiliary <= RP_PLL_USB ? auxiliary ^ 1
                                                                            : auxiliary);
}

static uint32_t divided(const struct rp_clocks *clocks, unsigned generator, uint32_t hz)
{
    uint64_t divider = clocks->registers[generator + DIV];
    if (divider < DIVIDE_BY_1) { /* 0 stands for the largest */
        divider += (uint64_t)(registers[generator + DIV].writable | 0xFF) + 1;
    }
    return (uint32_t)((uint64_t)hz * DIVIDE_BY_1 / divider);
}

static uint32_t rate_of(const struct rp2040 *chip, unsigned generator)
{
    const struct rp_clocks *clocks = &chip->clocks;
    uint32_t hz = rp_oscillator_hz(chip, source_of(clocks, generator));
    if (generator == SYS && !rp_bit(clocks->registers[SYS], 0)) {
        hz = divided(clocks, REF, hz);
    }
    return divided(clocks, generator, hz);
}

void rp_clocks_check_rating(struct rp2040 *chip)
{
    uint32_t hz = chip->clocks.system_hz;
    uint32_t millivolts = rp_system_millivolts(chip);
    if (hz > FAST_RATED_HZ) {
        rp_violation(chip, "clock", "clk_sys is %.1f MHz; the chip is rated for 200", hz / 1e6);
    } else if (hz > RATED_HZ && millivolts < FAST_MILLIVOLTS) {
        rp_violation(chip, "voltage", "clk_sys is %.1f MHz at %u mV; over 133 MHz needs 1150 mV",
                     hz / 1e6, millivolts);
    }
}

static void set_system_hz(struct rp2040 *chip, uint32_t hz)
{
    /* A spinning core may be waiting for a time, which it has noted as a cycle. */
    for (unsigned i = 0; i < RP_CORES; i++) {
        rp_spin_disturb(chip, &chip->cores[i]);
    }
    chip->clocks.system_hz = hz;
    rp_scheduler_set_hz(&chip->scheduler, hz);
    rp_ssi_clock_changed(chip);
    rp_clocks_check_rating(chip);
}

void rp_clocks_update(struct rp2040 *chip)
{
    struct rp_clocks *clocks = &chip->clocks;
    uint32_t system_hz = rate_of(chip, SYS);
    if (system_hz == 0) {
        rp_fault(chip, "clk_sys has stopped: its source is off");
        return;
    }
    bool unstable = !rp_oscillator_is_stable(chip, source_of(clocks, SYS));
    if (unstable && !clocks->unstable) {
        rp_violation(chip, "clock", "clk_sys runs from a source that has not settled");
    }
    clocks->unstable = unstable;
    if (system_hz != clocks->system_hz) {
        set_system_hz(chip, system_hz);
    }
    if (rate_of(chip, REF) != clocks->reference_hz) {
        clocks->reference_hz = rate_of(chip, REF);
        rp_timer_tick_changed(chip);
    }
    clocks->usb_hz = rate_of(chip, USB);
}

void rp_clocks_reset(struct rp2040 *chip)
{
    chip->clocks = (struct rp_clocks){0};
    rp_registers_reset(registers, RP_CLOCK_REGISTERS, chip->clocks.registers);
    rp_clocks_update(chip);
}

bool rp_clocks_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const uint32_t *values = chip->clocks.registers;
    unsigned word = offset / 4;
    if (word >= REF && word < RESUS_CTRL && word % 3 == SELECTED) {
        *value = 1u << (values[word - SELECTED] & 3);
        return true;
    }
    return rp_registers_read(registers, RP_CLOCK_REGISTERS, values, offset, value);
}

bool rp_clocks_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    uint32_t *values = chip->clocks.registers;
    uint32_t before = values[SYS];
    if (!rp_registers_write(registers, RP_CLOCK_REGISTERS, values, offset, write)) {
        return false;
    }
    if (((before ^ values[SYS]) & AUXILIARY_BITS) && rp_bit(before | values[SYS], 0)) {
        rp_violation(chip, "clock", "clk_sys glitches: its auxiliary source changed while in use");
    }
    rp_clocks_update(chip);
    return true;
}
