/*
 * How a bridge command ends on core 0: at once, or by a request to core 1. A request moves on in
 * background steps, each short enough for the gap between two reads.
 */
#ifndef CART_BRIDGE_BRIDGE_REQUEST_H
#define CART_BRIDGE_BRIDGE_REQUEST_H

#include "cart/bridge/bridge.h"

/* The first steps of a new command, and of its next sector. */
void bridge_claim_queue(void *device);
void bridge_fill_request(void *device);

BUS_INLINE void bridge_enter(struct bridge *bridge, enum bridge_phase phase,
                             enum bridge_status status)
{
    bridge->phase = phase;
    bridge->status = status;
}

BUS_INLINE void bridge_fail(struct bridge *bridge, enum bridge_cause cause)
{
    bridge_enter(bridge, BRIDGE_IDLE, BRIDGE_FAILED);
    bridge->state.cause = cause;
    bridge->state.good_sectors = 0;
}

BUS_INLINE void bridge_ask(struct bridge *bridge, bool continues)
{
    struct bus_map *map = bridge->map;
    map->background = continues ? bridge_fill_request : bridge_claim_queue;
    map->background_device = bridge;
    bridge->request.order.continues = continues;
    bridge_enter(bridge, BRIDGE_WAITING, BRIDGE_BUSY);
}

#endif
