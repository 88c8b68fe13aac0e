#include "cartsim/rp2040/pio.h"

#include "cartsim/rp2040/chip.h"

enum {
    CTRL = 0x000,
    FSTAT = 0x004,
    FDEBUG = 0x008,
    FLEVEL = 0x00C,
    TXF = 0x010,
    RXF = 0x020,
    IRQ = 0x030,
    IRQ_FORCE = 0x034,
    INPUT_SYNC_BYPASS = 0x038,
    DBG_PADOUT = 0x03C,
    DBG_PADOE = 0x040,
    DBG_CFGINFO = 0x044,
    INSTR_MEM = 0x048,
    SM0 = 0x0C8,
    INTR = 0x128,
    IRQ0_INTE = 0x12C, /* then INTF and INTS, and the same for IRQ 1 */
    END = 0x144,
};

enum machine_register {
    CLKDIV,
    EXECCTRL,
    SHIFTCTRL,
    ADDR,
    INSTR,
    PINCTRL,
    MACHINE_REGISTERS,
};

enum {
    FIFO_DEPTH = 4,
    CONFIGURATION = RP_PIO_PROGRAM_SIZE << 16 | RP_PIO_MACHINES << 8 | FIFO_DEPTH,
    FSTAT_AT_RESET = 0x0F000F00,
    FSTAT_OF_MACHINE_0 = 0x01010101,
    CTRL_RESTART = 4,
    CTRL_CLKDIV_RESTART = 8,
    EXECCTRL_BITS = 0x7FFFFF9F,
    EXEC_STALLED = 31,
    JOIN_TX = 30,
    JOIN_RX = 31,
    MOST_SIDE_BITS = 5,
    INTERRUPT_BITS = 0xFFF,
};

static uint8_t threshold(uint32_t field)
{
    return field == 0 ? 32 : field;
}

static void take_settings_apart(struct rp_pio_machine *machine)
{
    uint32_t exec = machine->execctrl;
    uint32_t shift = machine->shiftctrl;
    uint32_t pins = machine->pinctrl;
    unsigned side_bits = rp_min(rp_field(pins, 29, 3), MOST_SIDE_BITS);
    bool side_optional = rp_bit(exec, 30) && side_bits > 0;
    bool join_tx = rp_bit(shift, JOIN_TX);
    bool join_rx = rp_bit(shift, JOIN_RX);
    machine->settings = (struct rp_pio_settings){
        .divider = machine->clkdiv >> 16 ? machine->clkdiv >> 8 : RP_PIO_DIVIDER_ONE << 16,
        .status_level = rp_field(exec, 0, 4),
        .status_of_rx = rp_bit(exec, 4),
        .wrap_bottom = rp_field(exec, 7, 5),
        .wrap_top = rp_field(exec, 12, 5),
        .sticky = rp_bit(exec, 17),
        .inline_enable = rp_bit(exec, 18),
        .out_enable_bit = rp_field(exec, 19, 5),
        .jump_pin = rp_field(exec, 24, 5),
        .side_directions = rp_bit(exec, 29),
        .side_optional = side_optional,
        .autopush = rp_bit(shift, 16),
        .autopull = rp_bit(shift, 17),
        .in_right = rp_bit(shift, 18),
        .out_right = rp_bit(shift, 19),
        .push_threshold = threshold(rp_field(shift, 20, 5)),
        .pull_threshold = threshold(rp_field(shift, 25, 5)),
        .tx_depth = join_rx ? 0 : FIFO_DEPTH << join_tx,
        .rx_depth = join_tx ? 0 : FIFO_DEPTH << join_rx,
        .out_base = rp_field(pins, 0, 5),
        .set_base = rp_field(pins, 5, 5),
        .side_base = rp_field(pins, 10, 5),
        .in_base = rp_field(pins, 15, 5),
        .out_count = rp_min(rp_field(pins, 20, 6), 32),
        .set_count = rp_field(pins, 26, 3),
        .side_count = side_bits - side_optional,
        .delay_bits = MOST_SIDE_BITS - side_bits,
    };
}

static uint32_t raw_interrupts(const struct rp_pio *pio)
{
    uint32_t value = (pio->flags & 0xFu) << 8;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        const struct rp_pio_machine *machine = &pio->machines[i];
        value |= ((machine->rx.level != 0) | (machine->tx.level < machine->settings.tx_depth) << 4)
                 << i;
    }
    return value;
}

static uint32_t interrupt_status(const struct rp_pio *pio, unsigned line)
{
    return (raw_interrupts(pio) & pio->irq_enable[line]) | pio->irq_force[line];
}

static void update_irqs(struct rp2040 *chip, const struct rp_pio *pio)
{
    for (unsigned line = 0; line < 2; line++) {
        rp_irq_set(chip, RP_IRQ_PIO0 + 2 * pio->index + line, interrupt_status(pio, line) != 0);
    }
}

void rp_pio_announce(struct rp2040 *chip, struct rp_pio *pio)
{
    if (pio->interrupts_in_use) {
        update_irqs(chip, pio);
    }
    if (chip->dma.starved != 0) {
        rp_dma_check_requests(chip);
    }
}

void rp_pio_announce_fifos(struct rp2040 *chip, struct rp_pio *pio,
                           const struct rp_pio_machine *machine)
{
    uint32_t tx = machine->tx.level;
    uint32_t rx = machine->rx.level;
    uint32_t status = (rx >= machine->settings.rx_depth) | (rx == 0) << 8 |
                      (tx >= machine->settings.tx_depth) << 16 | (tx == 0) << 24;
    pio->fifo_status =
        (pio->fifo_status & ~(FSTAT_OF_MACHINE_0 << machine->index)) | status << machine->index;
    rp_pio_announce(chip, pio);
}

void rp_pio_reset(struct rp2040 *chip, unsigned index)
{
    struct rp_pio *pio = &chip->pio[index];
    *pio = (struct rp_pio){.index = index, .fifo_status = FSTAT_AT_RESET};
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        pio->machines[i] = (struct rp_pio_machine){
            .index = i,
            .due = RP_NO_CYCLE,
            .state.osr_count = 32,
            .clkdiv = 0x00010000,
            .execctrl = 0x0001F000,
            .shiftctrl = 0x000C0000,
            .pinctrl = 0x14000000,
        };
        take_settings_apart(&pio->machines[i]);
    }
    update_irqs(chip, pio);
    rp_gpio_update_bypass(chip);
    rp_gpio_update_outputs(chip);
}

/* CTRL or FLEVEL. */
static uint32_t gather(const struct rp_pio *pio, uint32_t offset)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        const struct rp_pio_machine *machine = &pio->machines[i];
        value |= offset == FLEVEL ? (machine->tx.level | machine->rx.level << 4) << 8 * i
                                  : (uint32_t)machine->enabled << i;
    }
    return value;
}

static uint32_t read_machine(struct rp2040 *chip, struct rp_pio *pio, unsigned word)
{
    struct rp_pio_machine *machine = &pio->machines[word / MACHINE_REGISTERS];
    rp_pio_disturb(chip, pio, machine);
    switch (word % MACHINE_REGISTERS) {
    case CLKDIV:
        return machine->clkdiv;
    case EXECCTRL:
        return machine->execctrl | (uint32_t)machine->is_forced << EXEC_STALLED;
    case SHIFTCTRL:
        return machine->shiftctrl;
    case ADDR:
        return machine->state.pc;
    case INSTR:
        return pio->program[machine->state.pc];
    default:
        return machine->pinctrl;
    }
}

static uint32_t receive(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine)
{
    if (machine->rx.level == 0) {
        pio->debug |= RP_PIO_RX_UNDERFLOW << machine->index;
        return ~0u; /* undefined */
    }
    rp_pio_disturb(chip, pio, machine);
    uint32_t word = rp_fifo_pop(&machine->rx);
    rp_pio_announce_fifos(chip, pio, machine);
    return word;
}

static void transmit(struct rp2040 *chip, struct rp_pio *pio, struct rp_pio_machine *machine,
                     uint32_t word)
{
    if (machine->tx.level >= machine->settings.tx_depth) {
        pio->debug |= RP_PIO_TX_OVERFLOW << machine->index;
        return;
    }
    rp_pio_disturb(chip, pio, machine);
    rp_fifo_push(&machine->tx, word);
    rp_pio_announce_fifos(chip, pio, machine);
}

static void disturb_all(struct rp2040 *chip, struct rp_pio *pio)
{
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        rp_pio_disturb(chip, pio, &pio->machines[i]);
    }
}

RP_HOT bool read_register(struct rp2040 *chip, struct rp_pio *pio, uint32_t offset, uint32_t *value)
{
    if (offset == FSTAT) {
        *value = pio->fifo_status;
        rp_steady_until(chip, RP_NO_CYCLE);
    } else if (offset == CTRL || offset == FLEVEL || offset == IRQ) {
        *value = offset == IRQ ? pio->flags : gather(pio, offset);
        rp_steady_until(chip, RP_NO_CYCLE);
    } else if (offset >= RXF && offset < IRQ) {
        *value = receive(chip, pio, &pio->machines[(offset - RXF) / 4]);
    } else if (offset == FDEBUG) {
        disturb_all(chip, pio);
        *value = pio->debug;
    } else if (offset == INPUT_SYNC_BYPASS) {
        *value = pio->bypass;
    } else if (offset == DBG_PADOUT || offset == DBG_PADOE) {
        *value = offset == DBG_PADOUT ? rp_pio_levels(pio) : rp_pio_directions(pio);
    } else if (offset == DBG_CFGINFO) {
        *value = CONFIGURATION;
    } else if (offset >= SM0 && offset < INTR) {
        *value = read_machine(chip, pio, (offset - SM0) / 4);
    } else if (offset == INTR) {
        *value = raw_interrupts(pio);
        rp_steady_until(chip, RP_NO_CYCLE);
    } else if (offset >= IRQ0_INTE && offset < END) {
        unsigned word = (offset - IRQ0_INTE) / 4;
        unsigned line = word / 3;
        const uint32_t row[] = {pio->irq_enable[line], pio->irq_force[line],
                                interrupt_status(pio, line)};
        *value = row[word % 3];
        rp_steady_until(chip, RP_NO_CYCLE);
    } else {
        return false;
    }
    return true;
}

/* The program counter, the OSR's contents, X and Y stay. */
static void restart(struct rp_pio_machine *machine)
{
    machine->state.isr = 0;
    machine->state.isr_count = 0;
    machine->state.osr_count = 32;
    machine->delay_end = 0;
    machine->stalled = machine->raised_flag = false;
    machine->has_inserted = machine->is_forced = false;
    machine->last_out = (struct rp_pin_write){0};
}

static void write_control(struct rp2040 *chip, struct rp_pio *pio, uint32_t value)
{
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        struct rp_pio_machine *machine = &pio->machines[i];
        machine->enabled = rp_bit(value, i);
        if (rp_bit(value, CTRL_RESTART + i)) {
            restart(machine);
        }
        if (rp_bit(value, CTRL_CLKDIV_RESTART + i)) {
            machine->divider_origin = rp_cycle(chip) + 1;
        }
        rp_pio_replan(chip, pio, machine);
    }
}

static void write_machine(struct rp2040 *chip, struct rp_pio *pio, unsigned word,
                          struct rp_write write)
{
    struct rp_pio_machine *machine = &pio->machines[word / MACHINE_REGISTERS];
    switch (word % MACHINE_REGISTERS) {
    case CLKDIV:
        machine->clkdiv = rp_written(machine->clkdiv, write) & 0xFFFFFF00;
        machine->divider_origin = rp_cycle(chip) + 1;
        break;
    case EXECCTRL:
        machine->execctrl = rp_written(machine->execctrl, write) & EXECCTRL_BITS;
        break;
    case SHIFTCTRL: {
        uint32_t value = rp_written(machine->shiftctrl, write) & 0xFFFF0000;
        if ((value ^ machine->shiftctrl) >> JOIN_TX) {
            machine->tx.level = machine->rx.level = 0;
        }
        machine->shiftctrl = value;
        break;
    }
    case INSTR:
        machine->inserted = (uint16_t)write.operand;
        machine->has_inserted = machine->is_forced = true;
        machine->stalled = machine->raised_flag = false;
        break;
    case PINCTRL:
        machine->pinctrl = rp_written(machine->pinctrl, write);
        break;
    default:
        break;
    }
    take_settings_apart(machine);
    pio->any_sticky = false;
    for (unsigned i = 0; i < RP_PIO_MACHINES; i++) {
        pio->any_sticky |= pio->machines[i].settings.sticky;
    }
    rp_pio_replan(chip, pio, machine);
    rp_pio_announce_fifos(chip, pio, machine);
}

static bool write_setting(struct rp2040 *chip, struct rp_pio *pio, uint32_t offset,
                          struct rp_write write)
{
    disturb_all(chip, pio);
    if (offset == CTRL) {
        write_control(chip, pio, rp_written(gather(pio, CTRL), write));
    } else if (offset == FDEBUG) {
        pio->debug &= ~write.operand;
    } else if (offset == INPUT_SYNC_BYPASS) {
        pio->bypass = rp_written(pio->bypass, write);
        rp_gpio_update_bypass(chip);
    } else if (offset >= INSTR_MEM && offset < SM0) {
        pio->program[(offset - INSTR_MEM) / 4] = (uint16_t)write.operand;
    } else if (offset >= SM0 && offset < INTR) {
        write_machine(chip, pio, (offset - SM0) / 4, write);
    } else if (offset >= IRQ0_INTE && offset < END && (offset - IRQ0_INTE) / 4 % 3 != 2) {
        unsigned word = (offset - IRQ0_INTE) / 4;
        uint32_t *place = word % 3 == 0 ? &pio->irq_enable[word / 3] : &pio->irq_force[word / 3];
        *place = rp_written(*place, write) & INTERRUPT_BITS;
        pio->interrupts_in_use = (pio->irq_enable[0] | pio->irq_enable[1]) != 0;
        update_irqs(chip, pio);
    } else {
        return false;
    }
    return true;
}

RP_HOT bool write_register(struct rp2040 *chip, struct rp_pio *pio, uint32_t offset,
                           struct rp_write write)
{
    if (offset >= TXF && offset < RXF) {
        transmit(chip, pio, &pio->machines[(offset - TXF) / 4], write.operand);
    } else if (offset == IRQ) {
        rp_pio_set_flags(chip, pio, pio->flags & ~write.operand);
    } else if (offset == IRQ_FORCE) {
        rp_pio_set_flags(chip, pio, pio->flags | write.operand);
    } else {
        return write_setting(chip, pio, offset, write);
    }
    return true;
}

bool rp_pio0_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    return read_register(chip, &chip->pio[0], offset, value);
}

bool rp_pio0_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    return write_register(chip, &chip->pio[0], offset, write);
}

bool rp_pio1_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    return read_register(chip, &chip->pio[1], offset, value);
}

bool rp_pio1_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    return write_register(chip, &chip->pio[1], offset, write);
}
