/* Execute in place: a 16 KB, two-way cache with 8-byte lines, and the stream, in front of the SSI.
 *
 *     10 cached    11 no allocation    12 no look-up    13 neither       (the address's top byte)
 *
 * Each word of a line has its own valid bit, and a miss fetches only that word. It holds the port
 * until then. A new line replaces the way that was used longer ago.
 *
 * Not modelled: the hit counters, writes to the window, power-down. */
#ifndef CARTSIM_RP2040_XIP_H
#define CARTSIM_RP2040_XIP_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_XIP_CACHE_SIZE = 0x4000,
    RP_XIP_LINE = 8,
    RP_XIP_WAYS = 2,
    RP_XIP_SETS = RP_XIP_CACHE_SIZE / RP_XIP_LINE / RP_XIP_WAYS,
};

struct rp_xip {
    uint32_t control;
    uint64_t flushed_at;
    uint32_t stream_address, stream_count, stream_word;
    bool stream_busy;
    struct rp_fifo stream;
    uint32_t tags[RP_XIP_SETS][RP_XIP_WAYS]; /* the line's address plus 1, or 0 */
    uint8_t valid_words[RP_XIP_SETS][RP_XIP_WAYS];
    uint8_t last_way[RP_XIP_SETS];
    uint8_t data[RP_XIP_CACHE_SIZE];
};

void rp_xip_reset(struct rp2040 *chip);
/* Flushes the cache and turns it on. Returns the cycles that this takes. */
uint32_t rp_xip_restart_cache(struct rp2040 *chip);
/* Reads an aligned word of the window. Returns the cycles to wait. */
uint32_t rp_xip_fetch(struct rp2040 *chip, uint32_t address, uint32_t *word);
void rp_xip_run_stream(struct rp2040 *chip);

bool rp_xip_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_xip_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
bool rp_xip_aux_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);

static inline bool rp_xip_cache_is_on(const struct rp_xip *xip)
{
    return xip->control & 1;
}

#endif
