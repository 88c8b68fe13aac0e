#include "cartsim/rp2040/xip.h"

#include <string.h>

#include "cartsim/rp2040/chip.h"

enum {
    CTRL = 0x00,
    FLUSH = 0x04,
    STAT = 0x08,
    STREAM_ADDR = 0x14,
    STREAM_CTR = 0x18,
    STREAM_FIFO = 0x1C,
};

enum {
    CTRL_AT_RESET = 3,
    FLUSH_CYCLES = RP_XIP_SETS,
    NO_ALLOCATION = 24,
    NO_LOOK_UP = 25,
    FLASH_ADDRESS_BITS = 0xFFFFFF,
    STREAM_DEPTH = 2,
    STREAM_COUNT_BITS = 0x3FFFFF,
};

static void flush(struct rp2040 *chip)
{
    memset(chip->xip.tags, 0, sizeof chip->xip.tags);
    chip->xip.flushed_at = rp_cycle(chip) + FLUSH_CYCLES;
}

uint32_t rp_xip_restart_cache(struct rp2040 *chip)
{
    rp_touch(chip, RP_PORT_XIP);
    flush(chip);
    chip->xip.control |= 1;
    return FLUSH_CYCLES;
}

void rp_xip_reset(struct rp2040 *chip)
{
    struct rp_xip *xip = &chip->xip;
    flush(chip);
    xip->control = CTRL_AT_RESET;
    xip->stream_address = xip->stream_count = xip->stream.level = 0;
    xip->stream_busy = false;
}

static uint8_t *line_of(struct rp_xip *xip, unsigned set, unsigned way)
{
    xip->last_way[set] = (uint8_t)way;
    return &xip->data[(way * RP_XIP_SETS + set) * RP_XIP_LINE];
}

static bool is_readable(struct rp2040 *chip, uint32_t address)
{
    const char *obstacle = rp_ssi_obstacle_to_xip(chip);
    if (obstacle) {
        rp_fault(chip, "flash at 0x%08x was read while %s", address, obstacle);
    }
    return !obstacle;
}

static uint32_t miss(struct rp2040 *chip, uint32_t address, uint32_t *word)
{
    uint64_t cycle = rp_max(rp_cycle(chip), chip->xip.flushed_at) + chip->assumed.xip_miss_cycles;
    cycle = rp_ssi_read_for_xip(chip, cycle, address & FLASH_ADDRESS_BITS, word);
    return (uint32_t)(cycle - rp_cycle(chip));
}

uint32_t rp_xip_fetch(struct rp2040 *chip, uint32_t address, uint32_t *word)
{
    struct rp_xip *xip = &chip->xip;
    uint32_t line = address & FLASH_ADDRESS_BITS & -(uint32_t)RP_XIP_LINE;
    unsigned set = line / RP_XIP_LINE % RP_XIP_SETS;
    unsigned way = xip->tags[set][1] == line + 1;
    bool has_line = xip->tags[set][way] == line + 1;
    unsigned word_bit = 1u << address % RP_XIP_LINE / 4;
    /* A hit would work on a chip, but only by the luck of what the cache holds. */
    if (!is_readable(chip, address)) {
        return 0;
    }
    if (rp_xip_cache_is_on(xip) && has_line && xip->valid_words[set][way] & word_bit &&
        !rp_bit(address, NO_LOOK_UP)) {
        rp_steady_until(chip, RP_NO_CYCLE);
        *word = rp_get_bytes(line_of(xip, set, way) + address % RP_XIP_LINE, 4);
        return 0;
    }
    uint32_t waits = miss(chip, address, word);
    if (rp_xip_cache_is_on(xip) && !rp_bit(address, NO_ALLOCATION)) {
        way = has_line ? way : xip->last_way[set] ^ 1u;
        xip->tags[set][way] = line + 1;
        xip->valid_words[set][way] = (has_line ? xip->valid_words[set][way] : 0) | word_bit;
        rp_put_bytes(line_of(xip, set, way) + address % RP_XIP_LINE, 4, *word);
    }
    return waits;
}

static void continue_stream(struct rp2040 *chip)
{
    struct rp_xip *xip = &chip->xip;
    if (xip->stream_busy || xip->stream_count == 0 || xip->stream.level == STREAM_DEPTH ||
        !is_readable(chip, xip->stream_address)) {
        return;
    }
    uint32_t waits = miss(chip, xip->stream_address, &xip->stream_word);
    xip->stream_busy = true;
    rp_event_at_cycle(&chip->scheduler, RP_EVENT_STREAM, rp_cycle(chip) + waits);
}

void rp_xip_run_stream(struct rp2040 *chip)
{
    struct rp_xip *xip = &chip->xip;
    rp_touch(chip, RP_PORT_XIP);
    xip->stream_busy = false;
    if (xip->stream_count != 0) {
        rp_fifo_push(&xip->stream, xip->stream_word);
        xip->stream_address += 4;
        xip->stream_count--;
        continue_stream(chip);
        rp_dma_check_requests(chip);
    }
}

bool rp_xip_aux_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    struct rp_xip *xip = &chip->xip;
    rp_touch(chip, RP_PORT_XIP);
    *value = xip->stream.level != 0 ? rp_fifo_pop(&xip->stream) : 0;
    continue_stream(chip);
    return offset == 0;
}

bool rp_xip_read(struct rp2040 *chip, uint32_t offset, uint32_t *value)
{
    struct rp_xip *xip = &chip->xip;
    bool flushed = rp_cycle(chip) >= xip->flushed_at;
    switch (offset) {
    case CTRL:
        *value = xip->control;
        return true;
    case FLUSH: /* the read ends with the flush */
        *value = 0;
        chip->bus.extra_waits = flushed ? 0 : (uint32_t)(xip->flushed_at - rp_cycle(chip));
        return true;
    case STAT:
        *value = flushed | (xip->stream.level == 0) << 1 | (xip->stream.level == STREAM_DEPTH) << 2;
        rp_steady_until(chip, flushed ? RP_NO_CYCLE : xip->flushed_at);
        return true;
    case STREAM_ADDR:
        *value = xip->stream_address;
        return true;
    case STREAM_CTR:
        *value = xip->stream_count;
        return true;
    case STREAM_FIFO:
        return rp_xip_aux_read(chip, 0, value);
    default:
        return false;
    }
}

bool rp_xip_write(struct rp2040 *chip, uint32_t offset, struct rp_write write)
{
    struct rp_xip *xip = &chip->xip;
    switch (offset) {
    case CTRL:
        xip->control = rp_written(xip->control, write);
        return xip->control <= CTRL_AT_RESET;
    case FLUSH:
        if (write.operand & 1) {
            flush(chip);
        }
        return true;
    case STREAM_ADDR:
        xip->stream_address = rp_written(xip->stream_address, write) & ~3u;
        return true;
    case STREAM_CTR:
        xip->stream_count = rp_written(xip->stream_count, write) & STREAM_COUNT_BITS;
        if (xip->stream_count == 0) { /* the word on its way is thrown away */
            xip->stream_busy = false;
            rp_event_at_cycle(&chip->scheduler, RP_EVENT_STREAM, RP_NO_CYCLE);
        }
        continue_stream(chip);
        return true;
    default:
        return false;
    }
}
