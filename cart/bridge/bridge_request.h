/* How a bridge command ends on core 0: at once, or by a request to core 1. */
#ifndef CART_BRIDGE_BRIDGE_REQUEST_H
#define CART_BRIDGE_BRIDGE_REQUEST_H

#include "cart/bridge/bridge.h"

disk_request_step bridge_fill_request, bridge_take_reply;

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

BUS_INLINE void bridge_start_request(struct bridge *bridge)
{
    disk_request_start(&bridge->request);
    bridge->message.continues = false;
    bridge_enter(bridge, BRIDGE_WAITING, BRIDGE_BUSY);
}

BUS_INLINE void bridge_continue_request(struct bridge *bridge)
{
    disk_request_continue(&bridge->request);
    bridge->message.continues = true;
    bridge_enter(bridge, BRIDGE_WAITING, BRIDGE_BUSY);
}

#endif
