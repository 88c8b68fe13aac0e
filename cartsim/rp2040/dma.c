#include "cartsim/rp2040/dma.h"

#include "cartsim/rp2040/chip.h"

enum {
    CHANNEL_SIZE = 0x40,
    CHANNELS_END = RP_DMA_CHANNELS * CHANNEL_SIZE,
    INTR = 0x400, /* then INTE, INTF and INTS; the same four again for line 1 */
    LINE_SIZE = 0x10,
    TIMER0 = 0x420,
    MULTI_CHAN_TRIGGER = 0x430,
    SNIFF_CTRL = 0x434,
    SNIFF_DATA = 0x438,
    CHAN_ABORT = 0x444,
    N_CHANNELS = 0x448,
};

enum {
    ALL_CHANNELS = (1 << RP_DMA_CHANNELS) - 1,
    CONTROL_BITS = 0xFFFFFF,
    SNIFF_BITS = 0xFFF,
    SNIFF_REVERSE = 10,
    SNIFF_INVERT = 11,
};

enum line_register {
    RAW,
    ENABLE,
    FORCE,
    STATUS,
};

enum channel_register {
    READ,
    WRITE,
    COUNT,
    CTRL,
};

/* Four aliases of four registers. The last of each row triggers. */
static const uint8_t aliases[CHANNEL_SIZE / 4] = {
    READ, WRITE, COUNT, CTRL,  CTRL, READ,  WRITE, COUNT,
    CTRL, COUNT, READ,  WRITE, CTRL, WRITE, COUNT, READ,
};

static uint32_t interrupt_status(const struct rp_dma *dma, unsigned line)
{
    return (dma->raised & dma->irq_enable[line]) | dma->irq_force[line];
}

void rp_dma_raise(struct rp2040 *chip, uint32_t channels)
{
    chip->dma.raised |= channels;
    for (unsigned line = 0; line < 2; line++) {
        rp_irq_set(chip, RP_IRQ_DMA0 + line, interrupt_status(&chip->dma, line) != 0);
    }
}

void rp_dma_reset(struct rp2040 *chip)
{
    chip->dma = (struct rp_dma){0};
    rp_dma_raise(chip, 0);
}

static uint32_t read_channel(struct rp2040 *chip, unsigned index, enum channel_register which)
{
    const struct rp_dma_channel *channel = &chip->dma.channels[index];
    if (which == CTRL) {
        rp_steady_until(chip, RP_NO_CYCLE);
        return channel->control | rp_bit(chip->dma.busy, index) << RP_DMA_BUSY;
    }
    if (which == COUNT) {
        return channel->unread + channel->unwritten;
    }
    return which == READ ? channel->read_address : channel->write_address;
}

static uint32_t sniffed(const struct rp_dma *dma)
{
    uint32_t data = dma->sniff_data;
    data = rp_bit(dma->sniff_control, SNIFF_REVERSE) ? rp_reverse_bits(data) : data;
    return rp_bit(dma->sniff_control, SNIFF_INVERT) ? ~data : data;
}

bool rp_dma_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    const struct rp_dma *dma = &chip->dma;
    if (offset < CHANNELS_END) {
        *value = read_channel(chip, offset / CHANNEL_SIZE, aliases[offset % CHANNEL_SIZE / 4]);
    } else if (offset >= INTR && offset < TIMER0) {
        unsigned line = (offset - INTR) / LINE_SIZE;
        const uint32_t row[] = {dma->raised, dma->irq_enable[line], dma->irq_force[line],
                                interrupt_status(dma, line)};
        *value = row[offset % LINE_SIZE / 4];
        rp_steady_until(chip, RP_NO_CYCLE);
    } else if (offset >= TIMER0 && offset < MULTI_CHAN_TRIGGER) {
        *value = dma->timers[(offset - TIMER0) / 4];
    } else if (offset == SNIFF_CTRL || offset == SNIFF_DATA) {
        *value = offset == SNIFF_CTRL ? dma->sniff_control : sniffed(dma);
    } else if (offset == CHAN_ABORT || offset == N_CHANNELS) {
        *value = offset == N_CHANNELS ? RP_DMA_CHANNELS : 0;
    } else {
        return false;
    }
    return true;
}

static void write_channel(struct rp2040 *chip, unsigned index, unsigned word, struct rp_write write)
{
    struct rp_dma_channel *channel = &chip->dma.channels[index];
    uint32_t *const places[] = {&channel->read_address, &channel->write_address, &channel->reload,
                                &channel->control};
    uint32_t value = rp_written(*places[aliases[word]], write);
    *places[aliases[word]] = value;
    channel->control &= CONTROL_BITS;
    if (word % 4 == 3 && value != 0) {
        rp_dma_trigger(chip, index);
    } else if (word % 4 == 3 && rp_bit(channel->control, RP_DMA_QUIET)) {
        rp_dma_raise(chip, 1u << index); /* a null trigger ends a list of control blocks */
    }
}

static void write_line(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_dma *dma = &chip->dma;
    unsigned line = offset / LINE_SIZE;
    enum line_register which = offset % LINE_SIZE / 4;
    if (which == RAW || which == STATUS) {
        dma->raised &= ~write.operand;
    } else {
        uint32_t *place = which == ENABLE ? &dma->irq_enable[line] : &dma->irq_force[line];
        *place = rp_written(*place, write) & ALL_CHANNELS;
    }
    rp_dma_raise(chip, 0);
}

/* Transfers in flight still complete, and then raise the interrupt (erratum E13). */
static void abort_channel(struct rp_dma *dma, unsigned index)
{
    dma->channels[index].unread = 0;
    if (dma->channels[index].unwritten == 0) {
        dma->busy &= ~(1u << index);
    }
}

bool rp_dma_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_dma *dma = &chip->dma;
    if (offset < CHANNELS_END) {
        write_channel(chip, offset / CHANNEL_SIZE, offset % CHANNEL_SIZE / 4, write);
    } else if (offset >= INTR && offset < TIMER0) {
        write_line(chip, offset - INTR, write);
    } else if (offset >= TIMER0 && offset < MULTI_CHAN_TRIGGER) {
        uint32_t *timer = &dma->timers[(offset - TIMER0) / 4];
        *timer = rp_written(*timer, write);
    } else if (offset == MULTI_CHAN_TRIGGER || offset == CHAN_ABORT) {
        for (uint32_t left = write.operand & ALL_CHANNELS; left != 0; left &= left - 1) {
            if (offset == CHAN_ABORT) {
                abort_channel(dma, __builtin_ctz(left));
            } else {
                rp_dma_trigger(chip, __builtin_ctz(left));
            }
        }
    } else if (offset == SNIFF_CTRL) {
        dma->sniff_control = rp_written(dma->sniff_control, write) & SNIFF_BITS;
    } else if (offset == SNIFF_DATA) {
        dma->sniff_data = rp_written(dma->sniff_data, write);
    } else {
        return false;
    }
    rp_dma_check_requests(chip);
    return true;
}
