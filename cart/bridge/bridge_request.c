#include "cart/bridge/bridge_request.h"

/* The bridge's own steps of a request, last first. A new command may come between any two. */

BUS_INLINE struct bridge *owner(void *request)
{
    return DISK_REQUEST_OWNER(request, struct bridge, request);
}

BUS_INLINE const union bridge_message *reply_message(const struct bridge *bridge)
{
    return (const union bridge_message *)&bridge->request.queue->reply.message;
}

static void sector_is_full(struct bridge *bridge)
{
    bridge_continue_request(bridge);
}

static void take_result(void *request)
{
    struct bridge *bridge = owner(request);
    disk_request_then(request, NULL);
    if (bridge->phase != BRIDGE_WAITING) {
        return;
    }
    if (!bridge->cursor) {
        bridge_enter(bridge, BRIDGE_IDLE, BRIDGE_READY);
    } else if (bridge->message.command == BRIDGE_WRITE_MANY) {
        bridge->when_full = sector_is_full;
        bridge_enter(bridge, BRIDGE_REQUESTING_DATA, BRIDGE_READY);
    } else {
        bridge->data = *bridge->cursor;
        bridge_enter(bridge, BRIDGE_SENDING, BRIDGE_READY);
    }
}

static void note_next_address(void *request)
{
    struct bridge *bridge = owner(request);
    if (disk_request_was_abandoned(request)) {
        return;
    }
    if (bridge->message.command == BRIDGE_READ) {
        bridge->next_read = bridge->message.lba + 1;
        bridge->can_read_next = true;
    } else if (bridge->message.command == BRIDGE_WRITE) {
        bridge->next_write = bridge->message.lba + 1;
        bridge->can_write_next = true;
    }
    disk_request_then(request, take_result);
}

static void take_sector(void *request)
{
    struct bridge *bridge = owner(request);
    if (disk_request_was_abandoned(request)) {
        return;
    }
    const struct block_reply *reply = &bridge->request.queue->reply;
    bridge->cursor = reply->sector;
    bridge->end = (const uint8_t *)((uintptr_t)reply->sector + reply_message(bridge)->length);
    disk_request_then(request, note_next_address);
}

void bridge_take_reply(void *request)
{
    struct bridge *bridge = owner(request);
    if (disk_request_was_abandoned(request)) {
        return;
    }
    const union bridge_message *message = reply_message(bridge);
    if (message->cause != BRIDGE_NO_FAILURE) {
        bridge_fail(bridge, message->cause);
        bridge->state.good_sectors = message->good_sectors;
        return;
    }
    bridge->is_last = message->is_last;
    disk_request_then(request, take_sector);
}

static void copy_message(void *request)
{
    struct bridge *bridge = owner(request);
    disk_request_then(request, disk_request_post);
    bridge->request.queue->request.message = bridge->message.message;
}

void bridge_fill_request(void *request)
{
    struct bridge *bridge = owner(request);
    disk_request_then(request, copy_message);
    bridge->request.lends_buffer = bridge->message.command == BRIDGE_WRITE;
}
