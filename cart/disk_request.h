/*
 * Steps a disk device's request through the block queue, on core 0.
 *
 *     start --> claim --> reserve --> fill* --> post --> await --> take_reply*
 *                       continue -----^                       (* the device's own)
 *
 * Each step runs in the background of one Z80 read, and is short enough for the gap between two
 * reads at 7.16 MHz. A device abandons its request by leaving the phase DISK_REQUEST_WAITING.
 */
#ifndef CART_DISK_REQUEST_H
#define CART_DISK_REQUEST_H

#include "cart/bus/bus_map.h"
#include "storage/block_queue.h"

enum {
    /* Equal to ATA's BSY, which saves the ATA device's write hook one constant. */
    DISK_REQUEST_WAITING = 0x80
};

/* Its argument is the struct disk_request. It names the next step with disk_request_then. */
typedef void disk_request_step(void *request);

struct disk_request {
    struct bus_map *map;
    struct block_queue *queue;
    const uint8_t *phase;          /* the device's */
    disk_request_step *fill;       /* writes queue->request.message; disk_request_post follows */
    disk_request_step *take_reply; /* reads queue->reply */
    uint32_t reads_waited;         /* by the Z80, since the request began */
    uint32_t lends_buffer;         /* 1 if the message lends core 1 a buffer, else 0 */
    uint32_t buffers_lent;         /* by all the requests posted so far */
    struct block_client client;
};

/* The device of this type whose `member` is the request. */
#define DISK_REQUEST_OWNER(request, type, member)                                                  \
    ((type *)((char *)(request)-offsetof(type, member)))

disk_request_step disk_request_claim, disk_request_post;

/* NULL ends the request. */
BUS_INLINE void disk_request_then(struct disk_request *request, disk_request_step *step)
{
    request->map->background = step;
}

/* The first request of a command. The caller enters DISK_REQUEST_WAITING. */
BUS_INLINE void disk_request_start(struct disk_request *request)
{
    struct bus_map *map = request->map;
    map->background = disk_request_claim;
    map->background_device = request;
}

/* A further request of the same command, which still holds the queue. */
BUS_INLINE void disk_request_continue(struct disk_request *request)
{
    disk_request_then(request, request->fill);
}

/* For the start of a step. Ends the request if the device no longer waits for it. */
BUS_INLINE bool disk_request_was_abandoned(struct disk_request *request)
{
    if (*request->phase == DISK_REQUEST_WAITING) {
        return false;
    }
    disk_request_then(request, NULL);
    return true;
}

#endif
