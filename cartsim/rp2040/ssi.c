#include "cartsim/rp2040/ssi.h"

#include "cartsim/rp2040/chip.h"

/* In words. */
enum {
    CTRLR0 = 0x00 / 4,
    CTRLR1 = 0x04 / 4,
    SSIENR = 0x08 / 4,
    SER = 0x10 / 4,
    BAUDR = 0x14 / 4,
    TXFLR = 0x20 / 4,
    RXFLR = 0x24 / 4,
    SR = 0x28 / 4,
    DMACR = 0x4C / 4,
    DMATDLR = 0x50 / 4,
    DMARDLR = 0x54 / 4,
    IDR = 0x58 / 4,
    VERSION = 0x5C / 4,
    DR0 = 0x60 / 4,
    RX_SAMPLE_DLY = 0xF0 / 4,
    SPI_CTRLR0 = 0xF4 / 4,
};

enum transfer_mode {
    BOTH_WAYS,
    TRANSMIT_ONLY,
    RECEIVE_ONLY,
    EEPROM_READ,
};

enum {
    FIFO_DEPTH = 16,
    LONGEST_SAMPLE_DELAY = 4,
    HZ_PER_MHZ = 1000000,
    FLASH_MAX_HZ = 100 * HZ_PER_MHZ,
    SMALLEST_DIVIDER = 2,
    SHORTEST_FRAME = 4,
    UNMODELLED_CTRLR0 = 0xCF0, /* other frame formats, clock phases, the loop-back */
    UNMODELLED_SPI_CTRLR0 = 0x70000,
    TOGGLE_SELECT = 24,
    DMA_RECEIVE = 1,
    DMA_TRANSMIT = 2,
    ROM_DIVIDER = 6,
};

static const struct rp_register registers[RP_SSI_REGISTERS] = {
    [CTRLR0] = {0x017FFFFF, 0},  [CTRLR1] = {0xFFFF, 0},
    [SSIENR] = {1, 0},           [SER] = {1, 0},
    [BAUDR] = {0xFFFE, 0},       [DMACR] = {3, 0},
    [DMATDLR] = {0xFF, 0},       [DMARDLR] = {0xFF, 0},
    [IDR] = {0, 0x51535049},     [VERSION] = {0, 0x3430312A},
    [RX_SAMPLE_DLY] = {0xFF, 0}, [SPI_CTRLR0] = {0xFF07FB3F, 0x03000000},
};

static unsigned frame_bits(const struct rp_ssi *ssi)
{
    return rp_field(ssi->registers[CTRLR0], 16, 5) + 1;
}

static unsigned data_lines(const struct rp_ssi *ssi)
{
    return 1u << rp_min(rp_field(ssi->registers[CTRLR0], 21, 2), 2);
}

static enum transfer_mode transfer_mode(const struct rp_ssi *ssi)
{
    return (enum transfer_mode)rp_field(ssi->registers[CTRLR0], 8, 2);
}

static unsigned instruction_bits(const struct rp_ssi *ssi)
{
    unsigned field = rp_field(ssi->registers[SPI_CTRLR0], 8, 2);
    return field == 0 ? 0 : 2u << field;
}

static unsigned address_bits(const struct rp_ssi *ssi)
{
    return rp_min(4 * rp_field(ssi->registers[SPI_CTRLR0], 2, 4), 32);
}

static unsigned sample_delay(const struct rp_ssi *ssi)
{
    uint32_t delay = ssi->registers[RX_SAMPLE_DLY];
    return delay <= LONGEST_SAMPLE_DELAY ? delay : 0;
}

static uint64_t cycles_of(const struct rp_ssi *ssi, unsigned clocks)
{
    return (uint64_t)clocks * ssi->registers[BAUDR];
}

static uint64_t receive_cycles(const struct rp2040 *chip)
{
    return chip->assumed.ssi_receive_cycles + sample_delay(&chip->ssi);
}

/* A transfer starts on a rising edge of the flash's clock. This is the longest wait for one. */
static uint64_t start_cycles(const struct rp2040 *chip)
{
    return chip->assumed.ssi_start_cycles + cycles_of(&chip->ssi, 1) - SMALLEST_DIVIDER;
}

uint32_t rp_ssi_hz(const struct rp2040 *chip)
{
    uint32_t divider = chip->ssi.registers[BAUDR];
    return divider == 0 ? 0 : chip->clocks.system_hz / divider;
}

void rp_ssi_report(struct rp2040 *chip, const char *why)
{
    if (!chip->ssi.rate_reported) {
        chip->ssi.rate_reported = true;
        rp_violation(chip, "flash-clock", "the flash clock is %.1f MHz: %s", rp_ssi_hz(chip) / 1e6,
                     why);
    }
}

void rp_ssi_clock_changed(struct rp2040 *chip)
{
    chip->ssi.rate_checked = chip->ssi.rate_reported = false;
}

static void check_rate(struct rp2040 *chip)
{
    struct rp_ssi *ssi = &chip->ssi;
    uint64_t period_fs = chip->scheduler.period_fs;
    uint64_t sampled_fs = (cycles_of(ssi, 1) / 2 + sample_delay(ssi)) * period_fs;
    uint64_t valid_fs = (uint64_t)chip->assumed.flash_round_trip_ps * RP_FS_PER_PS;
    ssi->rate_checked = true;
    /* Finding the sample point by trial is proper use, so a miss is wrong data and no violation. */
    ssi->samples_early =
        sampled_fs < valid_fs || rp_ssi_hz(chip) > chip->assumed.flash_top_mhz * HZ_PER_MHZ;
    ssi->samples_late = sampled_fs > cycles_of(ssi, 1) * period_fs + valid_fs / 2;
    if (rp_ssi_hz(chip) > FLASH_MAX_HZ) {
        rp_ssi_report(chip, "ordinary parts are safe up to 100 MHz");
    }
    if ((ssi->registers[CTRLR0] & UNMODELLED_CTRLR0) || frame_bits(ssi) < SHORTEST_FRAME ||
        (ssi->registers[SPI_CTRLR0] & UNMODELLED_SPI_CTRLR0)) {
        rp_fault(chip, "the SSI's frame format is not modelled");
    }
}

/* These three return the cycle in which they end. */
static uint64_t begin(struct rp2040 *chip, uint64_t cycle)
{
    if (!chip->ssi.rate_checked) {
        check_rate(chip);
    }
    chip->ssi.selecting = true;
    rp_qspi_update_select(chip);
    return cycle + cycles_of(&chip->ssi, chip->assumed.ssi_select_clocks);
}

static uint64_t send(struct rp2040 *chip, uint64_t cycle, uint32_t value, unsigned bits,
                     unsigned lines)
{
    rp_flash_exchange(chip, value, bits, lines);
    return cycle + cycles_of(&chip->ssi, bits / lines);
}

static uint64_t send_header(struct rp2040 *chip, uint64_t cycle, uint32_t instruction,
                            uint32_t address, bool reads)
{
    enum {
        BOTH_SERIAL,
        ADDRESS_WIDE,
        BOTH_WIDE
    };
    const struct rp_ssi *ssi = &chip->ssi;
    unsigned lines = data_lines(ssi);
    unsigned type = rp_field(ssi->registers[SPI_CTRLR0], 0, 2);
    cycle = send(chip, cycle, instruction, instruction_bits(ssi), type >= BOTH_WIDE ? lines : 1);
    cycle = send(chip, cycle, address, address_bits(ssi), type >= ADDRESS_WIDE ? lines : 1);
    unsigned waits = reads ? rp_field(ssi->registers[SPI_CTRLR0], 11, 5) * lines : 0;
    for (unsigned bits; (bits = rp_min(waits, 32)) != 0; waits -= bits) {
        cycle = send(chip, cycle, ~0u, bits, lines);
    }
    return cycle;
}

static uint32_t exchange_frame(struct rp2040 *chip, uint32_t out)
{
    const struct rp_ssi *ssi = &chip->ssi;
    unsigned bits = frame_bits(ssi);
    unsigned lines = data_lines(ssi);
    uint32_t frame = rp_flash_exchange(chip, out, bits, lines);
    if (ssi->samples_early) {
        return frame >> lines | rp_low_bits(lines) << (bits - lines);
    }
    return ssi->samples_late ? (frame << lines | rp_low_bits(lines)) & rp_low_bits(bits) : frame;
}

static void end(struct rp2040 *chip, uint64_t cycle)
{
    struct rp_ssi *ssi = &chip->ssi;
    ssi->selecting = false;
    rp_qspi_update_select(chip);
    ssi->free_at = cycle + cycles_of(ssi, chip->assumed.ssi_deselect_clocks);
    ssi->boundary = RP_NO_CYCLE;
}

static bool is_on(const struct rp_ssi *ssi)
{
    return ssi->registers[SSIENR] && ssi->registers[SER] && ssi->registers[BAUDR];
}

/* On more than one line a transfer waits for both its instruction and its address. */
static void plan_start(struct rp2040 *chip, uint64_t cycle)
{
    struct rp_ssi *ssi = &chip->ssi;
    unsigned header = (instruction_bits(ssi) != 0) + (address_bits(ssi) != 0);
    unsigned needed = data_lines(ssi) > 1 ? rp_max(header, 1) : 1;
    if (ssi->boundary == RP_NO_CYCLE && is_on(ssi) && ssi->tx.level >= needed) {
        ssi->boundary = rp_max(cycle + start_cycles(chip), ssi->free_at);
    }
}

static uint64_t start_transfer(struct rp2040 *chip, uint64_t cycle)
{
    struct rp_ssi *ssi = &chip->ssi;
    bool reads = transfer_mode(ssi) >= RECEIVE_ONLY;
    cycle = begin(chip, cycle);
    ssi->frames_to_read = reads ? ssi->registers[CTRLR1] + 1 : 0;
    if (data_lines(ssi) > 1) {
        uint32_t level = ssi->tx.level;
        uint32_t instruction = instruction_bits(ssi) != 0 ? rp_fifo_pop(&ssi->tx) : 0;
        uint32_t address = address_bits(ssi) != 0 ? rp_fifo_pop(&ssi->tx) : 0;
        if (reads && ssi->tx.level == level) {
            rp_fifo_pop(&ssi->tx);
        }
        return send_header(chip, cycle, instruction, address, reads);
    }
    if (transfer_mode(ssi) == RECEIVE_ONLY) {
        rp_fifo_pop(&ssi->tx);
    }
    return cycle;
}

static void clock_frame(struct rp2040 *chip, uint64_t cycle, uint32_t out, bool keep)
{
    struct rp_ssi *ssi = &chip->ssi;
    uint32_t frame = exchange_frame(chip, out);
    ssi->boundary = cycle + cycles_of(ssi, rp_max(frame_bits(ssi) / data_lines(ssi), 1));
    if (keep) {
        unsigned slot = ssi->sent++ % RP_SSI_IN_FLIGHT;
        ssi->in_flight[slot].cycle = ssi->boundary + receive_cycles(chip);
        ssi->in_flight[slot].frame = frame;
    }
}

static void cross_boundary(struct rp2040 *chip)
{
    struct rp_ssi *ssi = &chip->ssi;
    enum transfer_mode mode = transfer_mode(ssi);
    bool starts = !ssi->selecting;
    uint64_t cycle = starts ? start_transfer(chip, ssi->boundary) : ssi->boundary;
    bool serial = data_lines(ssi) == 1;
    bool sends_command =
        serial && mode == EEPROM_READ && ssi->frames_to_read > ssi->registers[CTRLR1];
    bool toggles = !starts && serial && rp_bit(ssi->registers[CTRLR0], TOGGLE_SELECT);
    if (ssi->tx.level != 0 && (mode <= TRANSMIT_ONLY ? !toggles : sends_command)) {
        clock_frame(chip, cycle, rp_fifo_pop(&ssi->tx), mode == BOTH_WAYS);
    } else if (ssi->frames_to_read != 0) {
        ssi->frames_to_read--;
        clock_frame(chip, cycle, serial ? 0 : ~0u, true);
    } else {
        end(chip, cycle);
        plan_start(chip, cycle);
    }
}

static uint64_t next_arrival(const struct rp_ssi *ssi)
{
    return ssi->arrived == ssi->sent ? RP_NO_CYCLE
                                     : ssi->in_flight[ssi->arrived % RP_SSI_IN_FLIGHT].cycle;
}

static uint64_t next_change(const struct rp_ssi *ssi)
{
    return rp_min(ssi->boundary, next_arrival(ssi));
}

static void catch_up(struct rp2040 *chip)
{
    struct rp_ssi *ssi = &chip->ssi;
    while (next_change(ssi) <= rp_cycle(chip)) {
        if (ssi->boundary < next_arrival(ssi)) {
            cross_boundary(chip);
            continue;
        }
        uint32_t frame = ssi->in_flight[ssi->arrived++ % RP_SSI_IN_FLIGHT].frame;
        if (ssi->rx.level < FIFO_DEPTH) {
            rp_fifo_push(&ssi->rx, frame);
        } else {
            rp_fault(chip, "the SSI's receive FIFO has overflowed");
        }
    }
}

static void tell_dma(struct rp2040 *chip)
{
    if (chip->ssi.registers[DMACR] != 0) {
        rp_schedule(&chip->scheduler, RP_AGENT_SSI, next_change(&chip->ssi));
        rp_dma_check_requests(chip);
    }
}

void rp_ssi_run(struct rp2040 *chip)
{
    rp_touch(chip, RP_PORT_XIP);
    catch_up(chip);
    tell_dma(chip);
}

unsigned rp_ssi_requests(struct rp2040 *chip, bool transmit)
{
    const struct rp_ssi *ssi = &chip->ssi;
    uint32_t level = transmit ? ssi->tx.level : ssi->rx.level;
    uint32_t mark = ssi->registers[transmit ? DMATDLR : DMARDLR];
    if (!(ssi->registers[DMACR] & (transmit ? DMA_TRANSMIT : DMA_RECEIVE))) {
        return 0;
    }
    return transmit ? level <= mark : level > mark;
}

static bool is_free_for_xip(const struct rp_ssi *ssi)
{
    return is_on(ssi) && frame_bits(ssi) == 32 && transfer_mode(ssi) == EEPROM_READ &&
           ssi->registers[CTRLR1] == 0 && next_change(ssi) == RP_NO_CYCLE && ssi->rx.level == 0;
}

const char *rp_ssi_obstacle_to_xip(struct rp2040 *chip)
{
    catch_up(chip);
    if (rp_flash_is_busy(chip)) {
        return "the chip was busy";
    }
    if (!is_free_for_xip(&chip->ssi)) {
        return "the SSI was not free and set up for XIP";
    }
    if (rp_qspi_select_is_forced(chip)) {
        return "its chip select was forced";
    }
    bool skips_the_command = instruction_bits(&chip->ssi) == 0;
    return skips_the_command == chip->flash.continuous ? NULL : "the chip was in another read mode";
}

uint64_t rp_ssi_read_for_xip(struct rp2040 *chip, uint64_t cycle, uint32_t address, uint32_t *word)
{
    struct rp_ssi *ssi = &chip->ssi;
    uint32_t command = ssi->registers[SPI_CTRLR0] >> 24;
    cycle = begin(chip, rp_max(cycle + start_cycles(chip), ssi->free_at));
    address = instruction_bits(ssi) == 0 ? address << 8 | command : address;
    cycle = send_header(chip, cycle, command, address, true);
    *word = __builtin_bswap32(exchange_frame(chip, ~0u));
    cycle += cycles_of(ssi, 32 / data_lines(ssi));
    end(chip, cycle);
    return cycle + receive_cycles(chip);
}

static void disable(struct rp2040 *chip)
{
    struct rp_ssi *ssi = &chip->ssi;
    end(chip, rp_cycle(chip));
    ssi->tx.level = ssi->rx.level = 0;
    ssi->arrived = ssi->sent;
}

void rp_ssi_reset(struct rp2040 *chip)
{
    rp_registers_reset(registers, RP_SSI_REGISTERS, chip->ssi.registers);
    disable(chip);
    rp_ssi_clock_changed(chip);
}

void rp_ssi_set_up_plainly(struct rp2040 *chip, bool for_xip)
{
    uint32_t *values = chip->ssi.registers;
    rp_touch(chip, RP_PORT_XIP);
    disable(chip);
    values[CTRLR0] = for_xip ? 31 << 16 | EEPROM_READ << 8 : 7 << 16;
    values[SPI_CTRLR0] = 0x03000218; /* command 03h, of 8 bits, and 24 of address */
    values[CTRLR1] = 0;
    values[BAUDR] = ROM_DIVIDER;
    values[SER] = values[SSIENR] = 1;
    rp_ssi_clock_changed(chip);
}

static uint32_t status(const struct rp_ssi *ssi)
{
    bool busy = ssi->selecting || ssi->arrived != ssi->sent;
    return busy | (ssi->tx.level < FIFO_DEPTH) << 1 | (ssi->tx.level == 0) << 2 |
           (ssi->rx.level != 0) << 3 | (ssi->rx.level == FIFO_DEPTH) << 4;
}

bool rp_ssi_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    struct rp_ssi *ssi = &chip->ssi;
    unsigned word = offset / 4;
    catch_up(chip);
    if (word >= DR0 && word < RX_SAMPLE_DLY) {
        if (ssi->rx.level == 0) {
            rp_fault(chip, "the SSI's receive FIFO was read while it was empty");
        }
        *value = ssi->rx.level != 0 ? rp_fifo_pop(&ssi->rx) : 0;
        tell_dma(chip);
    } else if (word >= TXFLR && word <= SR) {
        *value = word == SR ? status(ssi) : word == TXFLR ? ssi->tx.level : ssi->rx.level;
        rp_steady_until(chip, next_change(ssi));
    } else {
        return rp_registers_read(registers, RP_SSI_REGISTERS, ssi->registers, offset, value);
    }
    return true;
}

bool rp_ssi_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_ssi *ssi = &chip->ssi;
    unsigned word = offset / 4;
    bool enabled = ssi->registers[SSIENR];
    catch_up(chip);
    if (word >= DR0 && word < RX_SAMPLE_DLY) {
        if (ssi->tx.level == FIFO_DEPTH) {
            rp_fault(chip, "the SSI's transmit FIFO has overflowed");
        } else if (enabled) {
            rp_fifo_push(&ssi->tx, write.operand);
        }
    } else if (word == CTRLR0 || word == CTRLR1 || word == BAUDR || word >= RX_SAMPLE_DLY) {
        if (enabled) {
            rp_fault(chip, "SSI register 0x%02x was written while the SSI was enabled", offset);
        }
        ssi->rate_checked = false;
        return rp_registers_write(registers, RP_SSI_REGISTERS, ssi->registers, offset, write);
    } else if (!rp_registers_write(registers, RP_SSI_REGISTERS, ssi->registers, offset, write)) {
        return false;
    } else if (enabled && !ssi->registers[SSIENR]) {
        disable(chip);
    }
    plan_start(chip, rp_cycle(chip));
    tell_dma(chip);
    return true;
}
