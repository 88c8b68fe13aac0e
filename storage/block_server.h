/*
 * Core 1's end of the queue.
 *
 *     block_queue --> block_server --> a client's serve() --> block_stream --> disk
 *
 * Call block_server_poll after every poll of the disk, whenever core 0 wakes this core, and at
 * least every 10 ms, for the time-outs.
 */
#ifndef STORAGE_BLOCK_SERVER_H
#define STORAGE_BLOCK_SERVER_H

#include "storage/block_queue.h"
#include "storage/block_stream.h"

enum {
    /* How long a device waits for a sector: a stick may be busy for 30 s, and is then reset and
     * asked again. A driver on the MSX should wait longer still. */
    BLOCK_TIMEOUT_MS = 35000
};

struct block_server {
    struct block_queue *queue;
    struct block_request request;
    bool is_serving;
    bool must_finish;      /* set by serve(): take no other request until this one is answered */
    uint32_t first_medium; /* the first since reset, or 0 */
    uint32_t first_epoch;
    uint32_t now_ms; /* since reset */
    uint32_t waiting_since_ms;
    uint32_t published_medium, published_epoch;
    struct block_stream stream;
};

void block_server_init(struct block_server *server, struct block_queue *queue, struct disk *disk,
                       struct block_ring ring);

/* Returns true if it did something, and should be called again before the core sleeps. */
bool block_server_poll(struct block_server *server, uint32_t now_ms);

/* The rest is for serve(). */

static inline const struct disk_info *block_server_disk(const struct block_server *server)
{
    return &server->stream.disk->info;
}

/* Passes `result` on, but turns BLOCK_WAIT into BLOCK_FAULT once the request has waited that long.
 */
enum block_result block_server_time_out(struct block_server *server, enum block_result result,
                                        uint32_t timeout_ms);

/* False while waiting could still bring a disk: for at most 9 s, unless there has been one. */
bool block_server_has_settled(const struct block_server *server);

#endif
