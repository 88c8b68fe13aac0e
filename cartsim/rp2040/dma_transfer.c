/* The DMA's reads and writes. */
#include "cartsim/rp2040/chip.h"

enum request {
    PIO_REQUESTS_END = 16, /* for each block, four TX FIFOs and four RX FIFOs */
    XIP_STREAM = 37,
    SSI_TRANSMIT = 38,
    SSI_RECEIVE = 39,
    TIMER0 = 59,
    UNPACED = 63,
};

enum sniff_function {
    CRC32,
    CRC32_REVERSED,
    CRC16,
    CRC16_REVERSED,
    PARITY = 14,
    SUM,
};

enum {
    SNIFF_SWAP = 9,
    CRC32_POLYNOMIAL = 0x04C11DB7,
    CRC16_POLYNOMIAL = 0x1021,
};

static unsigned request_of(const struct rp_dma_channel *channel)
{
    return rp_field(channel->control, RP_DMA_REQUEST, 6);
}

/* A FIFO that is written counts the writes that are on their way to it. */
static bool is_asked_for(struct rp2040 *chip, const struct rp_dma_channel *channel)
{
    unsigned request = request_of(channel);
    if (request < PIO_REQUESTS_END) {
        const struct rp_pio_machine *machine = &chip->pio[request / 8].machines[request % 4];
        return request & 4 ? machine->rx.level != 0
                           : machine->tx.level + channel->unwritten < machine->settings.tx_depth;
    }
    switch (request) {
    case XIP_STREAM:
        return chip->xip.stream.level != 0;
    case SSI_TRANSMIT:
        return rp_ssi_requests(chip, true) > channel->unwritten;
    case SSI_RECEIVE:
        return rp_ssi_requests(chip, false) != 0;
    case UNPACED:
        return true;
    default:
        if (request < TIMER0) {
            rp_fault(chip, "DMA request %u is not modelled", request);
            return false;
        }
        return chip->dma.timers[request - TIMER0] >> 16 != 0;
    }
}

static bool may_read(struct rp2040 *chip, const struct rp_dma_channel *channel)
{
    return channel->unread != 0 && rp_bit(channel->control, RP_DMA_ENABLE) &&
           is_asked_for(chip, channel);
}

/* The first cycle from `cycle` on in which the channel's pacing timer, if any, has a pulse. */
static uint64_t paced(const struct rp_dma *dma, const struct rp_dma_channel *channel,
                      uint64_t cycle)
{
    unsigned timer = request_of(channel) - TIMER0;
    if (timer >= RP_DMA_TIMERS || dma->timers[timer] >> 16 == 0) {
        return cycle;
    }
    uint64_t pulses = dma->timers[timer] >> 16;
    uint64_t cycles = rp_max(dma->timers[timer] & 0xFFFF, pulses);
    return (((cycle - 1) * pulses / cycles + 1) * cycles + pulses - 1) / pulses;
}

void rp_dma_check_requests(struct rp2040 *chip)
{
    struct rp_dma *dma = &chip->dma;
    for (uint32_t left = dma->starved; left != 0; left &= left - 1) {
        unsigned index = __builtin_ctz(left);
        struct rp_dma_channel *channel = &dma->channels[index];
        if (may_read(chip, channel)) {
            dma->starved ^= 1u << index;
            channel->ready_at =
                paced(dma, channel, rp_cycle(chip) + 1 + chip->assumed.dma_start_cycles);
            rp_schedule_by(&chip->scheduler, RP_AGENT_DMA, channel->ready_at);
        }
    }
}

void rp_dma_trigger(struct rp2040 *chip, unsigned channel)
{
    struct rp_dma *dma = &chip->dma;
    struct rp_dma_channel *own = &dma->channels[channel];
    if (rp_bit(own->control, RP_DMA_ENABLE) && !rp_bit(dma->busy, channel) && own->reload != 0) {
        own->unread = own->reload;
        dma->busy |= 1u << channel;
        dma->starved |= 1u << channel;
        rp_dma_check_requests(chip);
    }
}

static uint32_t swapped(uint32_t value, unsigned size)
{
    return __builtin_bswap32(value) >> (32 - 8 * size);
}

/* The register and the data are both aligned to the top. */
static uint32_t crc(uint32_t state, uint32_t data, unsigned bits, uint32_t polynomial)
{
    state ^= data;
    for (unsigned i = 0; i < bits; i++) {
        state = state << 1 ^ (state >> 31 ? polynomial : 0);
    }
    return state;
}

static void sniff(struct rp2040 *chip, uint32_t value, unsigned size)
{
    struct rp_dma *dma = &chip->dma;
    unsigned function = rp_field(dma->sniff_control, 5, 4);
    value = rp_bit(dma->sniff_control, SNIFF_SWAP) ? swapped(value, size) : value;
    uint32_t data = function & 1 ? rp_reverse_bits(value) : value << (32 - 8 * size);
    if (function <= CRC32_REVERSED) {
        dma->sniff_data = crc(dma->sniff_data, data, 8 * size, CRC32_POLYNOMIAL);
    } else if (function <= CRC16_REVERSED) {
        dma->sniff_data = crc(dma->sniff_data << 16, data, 8 * size, CRC16_POLYNOMIAL << 16) >> 16;
    } else if (function == PARITY) {
        dma->sniff_data ^= __builtin_parity(value);
    } else if (function == SUM) {
        dma->sniff_data += value;
    } else {
        rp_fault(chip, "the DMA's sniffer has no function %u", function);
    }
}

static uint32_t stepped(uint32_t address, uint32_t control, bool is_write, unsigned size)
{
    unsigned ring = rp_field(control, RP_DMA_RING_SIZE, 4);
    uint32_t moving =
        ring != 0 && rp_bit(control, RP_DMA_RING_ON_WRITE) == is_write ? rp_low_bits(ring) : ~0u;
    size = rp_bit(control, is_write ? RP_DMA_STEP_WRITE : RP_DMA_STEP_READ) ? size : 0;
    return (address & ~moving) | ((address + size) & moving);
}

static void read_next(struct rp2040 *chip, unsigned index)
{
    struct rp_dma *dma = &chip->dma;
    struct rp_dma_channel *channel = &dma->channels[index];
    uint32_t control = channel->control;
    unsigned size = 1u << rp_min(rp_field(control, RP_DMA_SIZE, 2), 2);
    struct rp_access access = {RP_AGENT_DMA, channel->read_address, size, false, 0};
    uint64_t done = rp_bus_transfer(chip, &access, rp_cycle(chip));
    uint32_t value = rp_bit(control, RP_DMA_SWAP) ? swapped(access.value, size) : access.value;
    if (rp_bit(control, RP_DMA_SNIFF) && rp_field(dma->sniff_control, 0, 5) == (index << 1 | 1)) {
        sniff(chip, value, size);
    }
    dma->queue[dma->queued++ % RP_DMA_QUEUE] = (struct rp_dma_write){
        done + chip->assumed.dma_write_cycles, channel->write_address, value, index, size};
    channel->read_address = stepped(channel->read_address, control, false, size);
    channel->write_address = stepped(channel->write_address, control, true, size);
    channel->unread--;
    channel->unwritten++;
    channel->ready_at = paced(dma, channel, rp_cycle(chip) + 1);
    dma->read_free_at = done + 1;
    dma->last_served = index;
}

static void complete(struct rp2040 *chip, unsigned index)
{
    uint32_t control = chip->dma.channels[index].control;
    unsigned next = rp_field(control, RP_DMA_CHAIN_TO, 4);
    rp_touch(chip, RP_PORT_FAST);
    chip->dma.busy &= ~(1u << index);
    rp_dma_raise(chip, (uint32_t)!rp_bit(control, RP_DMA_QUIET) << index);
    if (next != index && next < RP_DMA_CHANNELS) {
        rp_dma_trigger(chip, next);
    }
}

static uint64_t next_write(const struct rp_dma *dma)
{
    return dma->written == dma->queued
               ? RP_NO_CYCLE
               : rp_max(dma->queue[dma->written % RP_DMA_QUEUE].cycle, dma->write_free_at);
}

/* Returns the port that it took. */
static unsigned write_next(struct rp2040 *chip)
{
    struct rp_dma *dma = &chip->dma;
    struct rp_dma_write write = dma->queue[dma->written++ % RP_DMA_QUEUE];
    struct rp_dma_channel *channel = &dma->channels[write.channel];
    struct rp_access access = {RP_AGENT_DMA, write.address, write.size, true, write.value};
    dma->write_free_at = rp_bus_transfer(chip, &access, rp_cycle(chip)) + 1;
    if (channel->unwritten != 0 && --channel->unwritten == 0 && channel->unread == 0) {
        complete(chip, write.channel);
    }
    rp_dma_check_requests(chip);
    return rp_bus_port(write.address);
}

/* Round robin, high priority first. RP_DMA_CHANNELS if none can read now. */
static unsigned choose(struct rp2040 *chip)
{
    struct rp_dma *dma = &chip->dma;
    uint32_t ready = 0;
    uint32_t urgent = 0;
    for (uint32_t left = dma->busy & ~dma->starved; left != 0; left &= left - 1) {
        unsigned index = __builtin_ctz(left);
        const struct rp_dma_channel *channel = &dma->channels[index];
        if (!may_read(chip, channel)) {
            dma->starved |= 1u << index;
        } else if (channel->ready_at <= rp_cycle(chip)) {
            ready |= 1u << index;
            urgent |= (uint32_t)rp_bit(channel->control, RP_DMA_HIGH_PRIORITY) << index;
        }
    }
    ready = urgent != 0 ? urgent : ready;
    uint32_t later = ready & ~rp_low_bits(dma->last_served + 1);
    return __builtin_ctz(later != 0 ? later : ready | 1u << RP_DMA_CHANNELS);
}

void rp_dma_run(struct rp2040 *chip)
{
    struct rp_dma *dma = &chip->dma;
    uint64_t cycle = rp_cycle(chip);
    unsigned taken = next_write(dma) <= cycle ? write_next(chip) : RP_PORTS + 1;
    unsigned index = choose(chip);
    if (index < RP_DMA_CHANNELS && dma->read_free_at <= cycle &&
        dma->queued - dma->written < RP_DMA_QUEUE &&
        rp_bus_port(dma->channels[index].read_address) != taken) {
        read_next(chip, index);
    }
    uint64_t next = next_write(dma);
    for (uint32_t left = dma->busy & ~dma->starved; left != 0; left &= left - 1) {
        next = rp_min(next, rp_max(dma->channels[__builtin_ctz(left)].ready_at, dma->read_free_at));
    }
    rp_schedule(&chip->scheduler, RP_AGENT_DMA, rp_max(next, cycle + 1));
}
