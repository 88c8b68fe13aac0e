#include "cart/bridge/bridge_request.h"

/* The steps, last first. A new command may come between any two. */

BUS_INLINE bool was_abandoned(struct bridge *bridge)
{
    if (bridge->phase == BRIDGE_WAITING) {
        return false;
    }
    bridge->map->background = NULL;
    return true;
}

static void sector_is_full(struct bridge *bridge)
{
    bridge_ask(bridge, true);
}

static void adopt_result(void *device)
{
    struct bridge *bridge = device;
    bridge->map->background = NULL;
    if (bridge->phase != BRIDGE_WAITING) {
        return;
    }
    if (!bridge->cursor) {
        bridge_enter(bridge, BRIDGE_IDLE, BRIDGE_READY);
    } else if (bridge->request.order.command == BRIDGE_WRITE_MANY) {
        bridge->when_full = sector_is_full;
        bridge_enter(bridge, BRIDGE_INVITING, BRIDGE_READY);
    } else {
        bridge->data = *bridge->cursor;
        bridge_enter(bridge, BRIDGE_OFFERING, BRIDGE_READY);
    }
}

static void adopt_sequence(void *device)
{
    struct bridge *bridge = device;
    if (was_abandoned(bridge)) {
        return;
    }
    if (bridge->request.order.command == BRIDGE_READ) {
        bridge->next_read = bridge->request.lba + 1;
        bridge->can_read_next = true;
    } else if (bridge->request.order.command == BRIDGE_WRITE) {
        bridge->next_write = bridge->request.lba + 1;
        bridge->can_write_next = true;
    }
    bridge->map->background = adopt_result;
}

static void adopt_reply(void *device)
{
    struct bridge *bridge = device;
    if (was_abandoned(bridge)) {
        return;
    }
    const struct block_reply *reply = &bridge->queue->reply;
    const union bridge_message *message = (const union bridge_message *)&reply->message;
    if (message->cause != BRIDGE_NO_FAILURE) {
        bridge_fail(bridge, message->cause);
        bridge->state.good_sectors = message->good_sectors;
        return;
    }
    bridge->is_last = message->is_last;
    bridge->cursor = reply->sector;
    bridge->end = (const uint8_t *)((uintptr_t)reply->sector + message->length);
    bridge->map->background = adopt_sequence;
}

static void await_reply(void *device)
{
    struct bridge *bridge = device;
    if (!was_abandoned(bridge) && block_queue_is_answered(bridge->queue)) {
        bridge->map->background = adopt_reply;
    }
}

static void post_request(void *device)
{
    struct bridge *bridge = device;
    if (was_abandoned(bridge)) {
        return;
    }
    bridge->blocks_lent += bridge->request.order.command == BRIDGE_WRITE;
    bridge->map->background = await_reply;
    block_queue_post(bridge->queue);
}

void bridge_fill_request(void *device)
{
    struct bridge *bridge = device;
    if (!was_abandoned(bridge)) {
        bridge->map->background = post_request;
        bridge->queue->request.message = bridge->request.message;
    }
}

static void reserve_queue(void *device)
{
    struct bridge *bridge = device;
    if (!was_abandoned(bridge) && block_queue_reserve(bridge->queue)) {
        bridge->map->background = bridge_fill_request;
    }
}

void bridge_claim_queue(void *device)
{
    struct bridge *bridge = device;
    bridge->map->background = reserve_queue;
    block_queue_claim(bridge->queue, &bridge->client);
}
