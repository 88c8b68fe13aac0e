#include "cartsim/rp2040/gpio.h"

#include <string.h>

#include "cartsim/rp2040/chip.h"

enum {
    INTR = 0x0F0,
    PROC0_INTE = 0x100, /* then INTF and INTS, and the same for core 1 */
    PROC_IRQ_ROW = 4 * RP_PIN_IRQ_WORDS,
    PROC_IRQ_END = PROC0_INTE + RP_CORES * 3 * PROC_IRQ_ROW,
};

enum {
    CONTROL_BITS = 0x3003331F,
    FUNCTION_SIO = 5, /* then PIO 0 and PIO 1 */
    FUNCTION_NONE = 0x1F,
    OUTOVER = 8,
    OEOVER = 12,
    INOVER = 16,
    IRQOVER = 28,
    PAD_PULL_DOWN = 2,
    PAD_PULL_UP = 3,
    PAD_INPUT_ENABLE = 6,
    PAD_OUTPUT_DISABLE = 7,
    PAD_AT_RESET = 0x56,
    SYNCHRONISER_CYCLES = 2,
};

static uint32_t overridden(struct rp_override override, uint32_t signal)
{
    return (signal & override.keep) ^ override.flip;
}

static uint32_t pad_levels(const struct rp_gpio *gpio)
{
    return ((gpio->outside & ~gpio->outputs.driven) | gpio->outputs.level) & gpio->input_enabled;
}

/* Four bits a pin: low, high, fell, rose. */
static uint32_t raw_interrupts(const struct rp_gpio *gpio, unsigned word)
{
    uint32_t levels = overridden(gpio->irq, gpio->synchronised);
    uint32_t value = 0;
    for (unsigned pin = word * 8; pin < word * 8 + 8 && pin < RP_PINS; pin++) {
        uint32_t bits = (rp_bit(levels, pin) ? 2 : 1) | rp_bit(gpio->fell, pin) << 2 |
                        rp_bit(gpio->rose, pin) << 3;
        value |= bits << pin % 8 * 4;
    }
    return value;
}

static uint32_t interrupt_status(const struct rp_gpio *gpio, unsigned core, unsigned word)
{
    return (raw_interrupts(gpio, word) & gpio->irq_enable[core][word]) |
           gpio->irq_force[core][word];
}

static void update_irqs(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    gpio->interrupts_in_use = false;
    for (unsigned core = 0; core < RP_CORES; core++) {
        uint32_t status = 0;
        for (unsigned word = 0; word < RP_PIN_IRQ_WORDS; word++) {
            status |= interrupt_status(gpio, core, word);
            gpio->interrupts_in_use |= gpio->irq_enable[core][word] != 0;
        }
        rp_irq_set_for(chip, &chip->cores[core], RP_IRQ_GPIO, status != 0);
    }
}

RP_HOT uint32_t seen_with(const struct rp_gpio *gpio, uint32_t bypass)
{
    return (gpio->unsynchronised & bypass) | (gpio->synchronised & ~bypass);
}

RP_HOT void show_inputs(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    uint32_t levels = seen_with(gpio, chip->system.sio_bypass);
    if (levels != gpio->sio_inputs) {
        for (unsigned i = 0; i < RP_CORES; i++) {
            const struct rp_spin *spin = &chip->cores[i].spin;
            if (rp_bit(spin->sources, RP_SOURCE_GPIO) &&
                (spin->deciding_pins == 0 || ((levels ^ spin->pins) & spin->deciding_pins) != 0)) {
                rp_spin_pins_change(chip, &chip->cores[i]);
            }
        }
        gpio->sio_inputs = levels;
    }
    for (unsigned i = 0; i < RP_PIO_BLOCKS; i++) {
        rp_pio_set_inputs(chip, &chip->pio[i], seen_with(gpio, chip->pio[i].bypass));
    }
}

/* A change needs a turn of its own as it arrives only if it is on a pin with a bypass. */
RP_HOT void plan_inputs(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    if (gpio->changes_synchronised == gpio->changes_made) {
        return;
    }
    uint64_t cycle =
        gpio->changes[gpio->changes_synchronised % RP_PIN_CHANGES].cycle + SYNCHRONISER_CYCLES;
    for (unsigned i = gpio->changes_arrived; i != gpio->changes_made; i++) {
        if ((gpio->changes[i % RP_PIN_CHANGES].levels ^ gpio->unsynchronised) & gpio->bypassed) {
            cycle = rp_min(cycle, gpio->changes[i % RP_PIN_CHANGES].cycle);
        }
    }
    rp_schedule(&chip->scheduler, RP_AGENT_INPUTS, cycle);
}

RP_HOT void take_arrivals(struct rp_gpio *gpio, uint64_t cycle)
{
    while (gpio->changes_arrived != gpio->changes_made &&
           gpio->changes[gpio->changes_arrived % RP_PIN_CHANGES].cycle <= cycle) {
        gpio->unsynchronised = gpio->changes[gpio->changes_arrived++ % RP_PIN_CHANGES].levels;
    }
}

void rp_gpio_run(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    take_arrivals(gpio, rp_cycle(chip));
    unsigned oldest = gpio->changes_synchronised % RP_PIN_CHANGES;
    if (gpio->changes[oldest].cycle + SYNCHRONISER_CYCLES <= rp_cycle(chip)) {
        uint32_t before = overridden(gpio->irq, gpio->synchronised);
        gpio->synchronised = gpio->changes[oldest].levels;
        gpio->changes_synchronised++;
        uint32_t after = overridden(gpio->irq, gpio->synchronised);
        gpio->rose |= after & ~before;
        gpio->fell |= before & ~after;
        if (gpio->interrupts_in_use) {
            update_irqs(chip);
        }
    }
    show_inputs(chip);
    plan_inputs(chip);
}

static void sample_pads(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    uint32_t levels = overridden(gpio->in, pad_levels(gpio));
    uint64_t cycle = rp_cycle(chip) + 1;
    unsigned last = (gpio->changes_made - 1) % RP_PIN_CHANGES;
    if (levels == gpio->changes[last].levels) {
        return;
    }
    if (gpio->changes[last].cycle != cycle) {
        last = gpio->changes_made++ % RP_PIN_CHANGES;
    }
    gpio->changes[last].cycle = cycle;
    gpio->changes[last].levels = levels;
    plan_inputs(chip);
}

void rp2040_set_inputs(struct rp2040 *chip, uint32_t levels)
{
    chip->gpio.outside = levels;
    if (chip->fault[0] == '\0') {
        sample_pads(chip);
    }
}

void rp_gpio_restart_inputs(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    gpio->synchronised = gpio->unsynchronised = pad_levels(gpio);
    gpio->changes_made = gpio->changes_arrived = gpio->changes_synchronised = 1;
    gpio->changes[0].cycle = 0;
    gpio->changes[0].levels = gpio->synchronised;
    rp_schedule(&chip->scheduler, RP_AGENT_INPUTS, RP_NO_CYCLE);
    show_inputs(chip);
}

void rp_gpio_update_bypass(struct rp2040 *chip)
{
    chip->gpio.bypassed = chip->system.sio_bypass | chip->pio[0].bypass | chip->pio[1].bypass;
    take_arrivals(&chip->gpio, rp_cycle(chip));
    show_inputs(chip);
    plan_inputs(chip);
}

static void report_outputs(struct rp2040 *chip)
{
    if (chip->config.outputs_changed) {
        chip->config.outputs_changed(chip->config.context, rp_time(chip), &chip->gpio.outputs);
    }
}

static uint32_t selected_levels(const struct rp2040 *chip)
{
    const uint32_t *owned = chip->gpio.owned;
    return (chip->sio.out & owned[0]) | (rp_pio_levels(&chip->pio[0]) & owned[1]) |
           (rp_pio_levels(&chip->pio[1]) & owned[2]);
}

static uint32_t selected_enables(const struct rp2040 *chip)
{
    const uint32_t *owned = chip->gpio.owned;
    return (chip->sio.enable & owned[0]) | (rp_pio_directions(&chip->pio[0]) & owned[1]) |
           (rp_pio_directions(&chip->pio[1]) & owned[2]);
}

void rp_gpio_update_outputs(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    uint32_t driven = overridden(gpio->enable, selected_enables(chip)) & gpio->output_allowed;
    uint32_t level = overridden(gpio->out, selected_levels(chip)) & driven;
    if (driven != gpio->outputs.driven || level != gpio->outputs.level) {
        gpio->outputs.driven = driven;
        gpio->outputs.level = level;
        report_outputs(chip);
        sample_pads(chip);
    }
}

/* The field's values are: as it is, inverted, low, high. */
static struct rp_override gather_override(const struct rp_gpio *gpio, unsigned field)
{
    struct rp_override override = {0};
    for (unsigned pin = 0; pin < RP_PINS; pin++) {
        override.keep |= (uint32_t)!rp_bit(gpio->control[pin], field + 1) << pin;
        override.flip |= (uint32_t)rp_bit(gpio->control[pin], field) << pin;
    }
    return override;
}

static void apply_controls(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    memset(gpio->owned, 0, sizeof gpio->owned);
    for (unsigned pin = 0; pin < RP_PINS; pin++) {
        unsigned driver = (gpio->control[pin] & FUNCTION_NONE) - FUNCTION_SIO;
        if (driver < RP_PIN_DRIVERS) {
            gpio->owned[driver] |= 1u << pin;
        }
    }
    gpio->out = gather_override(gpio, OUTOVER);
    gpio->enable = gather_override(gpio, OEOVER);
    gpio->in = gather_override(gpio, INOVER);
    gpio->irq = gather_override(gpio, IRQOVER);
    rp_gpio_update_outputs(chip);
    sample_pads(chip);
}

static uint32_t pads_with(const struct rp_gpio *gpio, unsigned bit)
{
    uint32_t pins = 0;
    for (unsigned pin = 0; pin < RP_PINS; pin++) {
        pins |= (uint32_t)rp_bit(gpio->pads[1 + pin], bit) << pin;
    }
    return pins;
}

static void apply_pads(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    uint32_t pull_up = pads_with(gpio, PAD_PULL_UP);
    uint32_t pull_down = pads_with(gpio, PAD_PULL_DOWN);
    gpio->input_enabled = pads_with(gpio, PAD_INPUT_ENABLE);
    gpio->output_allowed = RP_ALL_PINS & ~pads_with(gpio, PAD_OUTPUT_DISABLE);
    rp_gpio_update_outputs(chip);
    if (pull_up != gpio->outputs.pull_up || pull_down != gpio->outputs.pull_down) {
        gpio->outputs.pull_up = pull_up;
        gpio->outputs.pull_down = pull_down;
        report_outputs(chip);
    }
    sample_pads(chip);
}

void rp_gpio_reset(struct rp2040 *chip)
{
    struct rp_gpio *gpio = &chip->gpio;
    for (unsigned pin = 0; pin < RP_PINS; pin++) {
        gpio->control[pin] = FUNCTION_NONE;
    }
    gpio->rose = gpio->fell = 0;
    memset(gpio->irq_enable, 0, sizeof gpio->irq_enable);
    memset(gpio->irq_force, 0, sizeof gpio->irq_force);
    apply_controls(chip);
    update_irqs(chip);
}

void rp_pads_reset(struct rp2040 *chip)
{
    for (size_t i = 0; i < RP_COUNT(chip->gpio.pads); i++) {
        chip->gpio.pads[i] = i == 0 ? 0 : PAD_AT_RESET;
    }
    apply_pads(chip);
}

static uint32_t pin_status(const struct rp2040 *chip, unsigned pin)
{
    const struct rp_gpio *gpio = &chip->gpio;
    uint32_t out = selected_levels(chip);
    uint32_t enable = selected_enables(chip);
    uint32_t in = pad_levels(gpio);
    return rp_bit(out, pin) << 8 | rp_bit(overridden(gpio->out, out), pin) << 9 |
           rp_bit(enable, pin) << 12 | rp_bit(overridden(gpio->enable, enable), pin) << 13 |
           rp_bit(in, pin) << 17 | rp_bit(overridden(gpio->in, in), pin) << 19 |
           rp_bit(in, pin) << 24 | rp_bit(overridden(gpio->irq, in), pin) << 26;
}

/* INTE or INTF, or NULL for INTS. */
static uint32_t *interrupt_register(struct rp_gpio *gpio, uint32_t offset, unsigned *core)
{
    unsigned row = (offset - PROC0_INTE) / PROC_IRQ_ROW;
    unsigned word = offset / 4 % RP_PIN_IRQ_WORDS;
    *core = row / 3;
    if (row % 3 == 2) {
        return NULL;
    }
    return row % 3 == 0 ? &gpio->irq_enable[*core][word] : &gpio->irq_force[*core][word];
}

bool rp_gpio_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    struct rp_gpio *gpio = &chip->gpio;
    unsigned word = offset / 4 % RP_PIN_IRQ_WORDS;
    if (offset < INTR) {
        *value = offset & 4 ? gpio->control[offset / 8] : pin_status(chip, offset / 8);
    } else if (offset < PROC0_INTE) {
        *value = raw_interrupts(gpio, word);
    } else if (offset < PROC_IRQ_END) {
        unsigned core;
        const uint32_t *place = interrupt_register(gpio, offset, &core);
        *value = place ? *place : interrupt_status(gpio, core, word);
    }
    return offset < PROC_IRQ_END;
}

static void acknowledge_edges(struct rp_gpio *gpio, unsigned word, uint32_t bits)
{
    for (unsigned i = 0; i < 8; i++) {
        gpio->fell &= ~((uint32_t)rp_bit(bits, 4 * i + 2) << (8 * word + i));
        gpio->rose &= ~((uint32_t)rp_bit(bits, 4 * i + 3) << (8 * word + i));
    }
}

bool rp_gpio_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_gpio *gpio = &chip->gpio;
    if (offset < INTR) {
        if (offset & 4) {
            gpio->control[offset / 8] = rp_written(gpio->control[offset / 8], write) & CONTROL_BITS;
            apply_controls(chip);
        }
    } else if (offset < PROC0_INTE) {
        acknowledge_edges(gpio, (offset - INTR) / 4, write.operand);
    } else if (offset < PROC_IRQ_END) {
        unsigned core;
        uint32_t *place = interrupt_register(gpio, offset, &core);
        if (place) {
            *place = rp_written(*place, write);
        }
    }
    update_irqs(chip);
    return offset < PROC_IRQ_END;
}

bool rp_pads_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    if (offset >= sizeof chip->gpio.pads) {
        return false;
    }
    *value = chip->gpio.pads[offset / 4];
    return true;
}

bool rp_pads_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    if (offset >= sizeof chip->gpio.pads) {
        return false;
    }
    uint32_t *pad = &chip->gpio.pads[offset / 4];
    *pad = rp_written(*pad, write) & (offset == 0 ? 1 : 0xFF);
    apply_pads(chip);
    return true;
}
