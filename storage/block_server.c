#include "storage/block_server.h"

#include <stddef.h>

enum {
    /* The Sunrise driver waits 10 s for its diagnostic. */
    STARTING_TIMEOUT_MS = 9000,
    /* Times since reset. A device has 100 ms to attach; a slow one may deny having a medium. */
    ATTACHED_BY_MS = 1000,
    MEDIUM_SEEN_BY_MS = 4000,
    /* Shorter than it takes to change a card, which a reader reports only when asked. */
    READ_AHEAD_LIFE_MS = 250,
};

void block_server_init(struct block_server *server, struct block_queue *queue, struct disk *disk,
                       struct block_ring ring)
{
    server->queue = queue;
    server->is_serving = false;
    server->must_finish = false;
    server->waiting_since_ms = 0;
    server->first_medium = 0;
    server->first_epoch = 0;
    server->published_medium = 0;
    server->published_epoch = 0;
    block_stream_init(&server->stream, disk, ring);
}

static void publish_text(_Atomic uint8_t *to, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        atomic_store_explicit(&to[i], (uint8_t)text[i], memory_order_relaxed);
    }
}

static void publish_number(_Atomic uint8_t *to, uint32_t number, size_t length)
{
    for (size_t i = 0; i < length; i++, number >>= 8) {
        atomic_store_explicit(&to[i], (uint8_t)number, memory_order_relaxed);
    }
}

static void publish_description(struct block_server *server)
{
    const struct disk_info *info = block_server_disk(server);
    struct block_description *description = &server->queue->description;
    if (info->state == atomic_load_explicit(&description->state, memory_order_relaxed) &&
        info->medium == server->published_medium && info->epoch == server->published_epoch) {
        return;
    }
    server->published_medium = info->medium;
    server->published_epoch = info->epoch;

    if (info->state == DISK_READY) {
        _Atomic uint8_t *product = description->names + sizeof info->vendor;
        publish_text(description->names, info->vendor, sizeof info->vendor);
        publish_text(product, info->product, sizeof info->product);
        publish_text(product + sizeof info->product, info->revision, sizeof info->revision);
        publish_text(description->serial, info->serial, sizeof info->serial);
        publish_number(description->vendor_id, info->vendor_id, sizeof description->vendor_id);
        publish_number(description->sector_count, info->sectors, sizeof description->sector_count);
        atomic_store_explicit(&description->sectors, info->sectors, memory_order_relaxed);
        if (!server->first_medium) {
            server->first_medium = info->medium;
            server->first_epoch = info->epoch;
        }
    } else {
        /* A disk that is starting may have any size, so that every command waits for it. */
        uint32_t sectors = info->state == DISK_STARTING ? UINT32_MAX : 0;
        atomic_store_explicit(&description->sectors, sectors, memory_order_relaxed);
    }
    atomic_store_explicit(&description->state, (uint8_t)info->state, memory_order_release);
}

bool block_server_poll(struct block_server *server, uint32_t now_ms)
{
    struct block_queue *queue = server->queue;
    server->now_ms = now_ms;
    publish_description(server);
    bool has_worked = block_stream_poll(&server->stream);

    bool is_new = !server->must_finish && block_queue_take(queue, &server->request);
    if (is_new) {
        if (now_ms - server->waiting_since_ms >= READ_AHEAD_LIFE_MS) {
            block_stream_expire(&server->stream);
        }
        server->is_serving = true;
        server->waiting_since_ms = now_ms;
    }
    if (!server->is_serving) {
        return has_worked;
    }

    const struct block_client *client = server->request.client;
    if (client->serve(client->device, server, &server->request.message, is_new, &queue->reply)) {
        block_queue_answer(queue);
        server->is_serving = false;
        server->must_finish = false;
        return true;
    }
    return block_stream_poll(&server->stream) || has_worked || is_new;
}

enum block_result block_server_time_out(struct block_server *server, enum block_result result,
                                        uint32_t timeout_ms)
{
    if (result != BLOCK_WAIT || server->now_ms - server->waiting_since_ms < timeout_ms) {
        return result;
    }
    block_stream_close(&server->stream);
    return BLOCK_FAULT;
}

bool block_server_has_settled(const struct block_server *server)
{
    /* A disk that has been ready is recovering, and gets the time that a transfer would. */
    const uint32_t timeout_ms = server->first_medium ? BLOCK_TIMEOUT_MS : STARTING_TIMEOUT_MS;
    if (server->now_ms - server->waiting_since_ms >= timeout_ms) {
        return true;
    }
    switch (block_server_disk(server)->state) {
    case DISK_NO_DEVICE:
        return server->now_ms >= ATTACHED_BY_MS;
    case DISK_NO_MEDIUM:
        return server->now_ms >= MEDIUM_SEEN_BY_MS;
    case DISK_STARTING:
        return false;
    default:
        return true;
    }
}
