/* Twelve channels that share one read and one write a cycle.
 *
 *     trigger, request -> [choose a channel] -> read -> [swap, sniff] -> queue -> write
 *
 * Requests come from PIO, the SSI, the XIP stream and the pacing timers.
 *
 * Not modelled: other requests, bus errors (they stop the run), the debug registers. */
#ifndef CARTSIM_RP2040_DMA_H
#define CARTSIM_RP2040_DMA_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_DMA_CHANNELS = 12,
    RP_DMA_TIMERS = 4,
    RP_DMA_QUEUE = 8,
};

/* In a channel's CTRL. */
enum {
    RP_DMA_ENABLE = 0,
    RP_DMA_HIGH_PRIORITY = 1,
    RP_DMA_SIZE = 2,
    RP_DMA_STEP_READ = 4,
    RP_DMA_STEP_WRITE = 5,
    RP_DMA_RING_SIZE = 6,
    RP_DMA_RING_ON_WRITE = 10,
    RP_DMA_CHAIN_TO = 11,
    RP_DMA_REQUEST = 15,
    RP_DMA_QUIET = 21,
    RP_DMA_SWAP = 22,
    RP_DMA_SNIFF = 23,
    RP_DMA_BUSY = 24,
};

struct rp_dma_channel {
    uint32_t read_address, write_address, reload, control;
    uint32_t unread, unwritten; /* `unwritten` counts those that were read */
    uint64_t ready_at;
};

struct rp_dma_write {
    uint64_t cycle;
    uint32_t address, value;
    uint8_t channel, size;
};

struct rp_dma {
    uint32_t busy, starved; /* a bit for each channel */
    unsigned last_served;
    uint64_t read_free_at, write_free_at;
    struct rp_dma_write queue[RP_DMA_QUEUE];
    unsigned queued, written;
    struct rp_dma_channel channels[RP_DMA_CHANNELS];
    uint32_t raised, irq_enable[2], irq_force[2];
    uint32_t timers[RP_DMA_TIMERS], sniff_control, sniff_data;
};

/* dma.c: the registers. */
void rp_dma_reset(struct rp2040 *chip);
bool rp_dma_read(struct rp2040 *chip, uint32_t offset, uint32_t *value);
bool rp_dma_write(struct rp2040 *chip, uint32_t offset, struct rp_write write);
void rp_dma_raise(struct rp2040 *chip, uint32_t channels);

/* dma_transfer.c: the work. */
void rp_dma_trigger(struct rp2040 *chip, unsigned channel);
void rp_dma_run(struct rp2040 *chip);
/* To be called when a request may have come. */
void rp_dma_check_requests(struct rp2040 *chip);

#endif
