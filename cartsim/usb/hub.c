#include "cartsim/usb/hub.h"

#include <string.h>

#include "image/bytes.h"

#define PORT_RESET_TIME (15 * MILLISECOND) /* assumed; 10 to 20 ms is allowed */

enum {
    GET_HUB_STATUS = USB_REQUEST(0xA0, 0),
    GET_HUB_DESCRIPTOR = USB_REQUEST(0xA0, 6),
    CLEAR_HUB_FEATURE = USB_REQUEST(0x20, 1),
    GET_PORT_STATUS = USB_REQUEST(0xA3, 0),
    CLEAR_PORT_FEATURE = USB_REQUEST(0x23, 1),
    SET_PORT_FEATURE = USB_REQUEST(0x23, 3),
};

/* Each is a feature's number and its bit in the port's status, whose upper half has the changes. */
enum {
    PORT_CONNECTION = 0,
    PORT_ENABLE = 1,
    PORT_OVER_CURRENT = 3,
    PORT_RESET = 4,
    PORT_POWER = 8,
    PORT_LOW_SPEED = 9,
    FIRST_CHANGE = 16,
    LAST_CHANGE = FIRST_CHANGE + PORT_RESET,
};

enum {
    HUB_CLASS = 9,
    STATUS_ENDPOINT = 1,
};

static struct usb_hub *hub_of(struct usb_device *device)
{
    return (struct usb_hub *)device;
}

static void finish_resets(struct usb_hub *hub, uint64_t now)
{
    for (struct usb_hub_port *port = hub->ports; port < hub->ports + USB_HUB_PORTS; port++) {
        if (port->reset_end != 0 && now >= port->reset_end) {
            port->reset_end = 0;
            port->enabled = true;
            port->changes |= 1 << PORT_RESET;
        }
    }
}

static void switch_off(struct usb_hub_port *port, uint64_t now)
{
    if (port->device) {
        usb_device_lose_power(port->device, now);
    }
    *port = (struct usb_hub_port){.device = port->device};
}

static void reset(struct usb_device *device, uint64_t now)
{
    hub_of(device)->hangs = false;
    for (unsigned i = 0; i < USB_HUB_PORTS; i++) {
        switch_off(&hub_of(device)->ports[i], now);
    }
}

static uint32_t port_status(const struct usb_hub_port *port)
{
    bool connected = port->powered && port->device;
    bool low_speed = connected && port->device->identity.speed == USB_LOW_SPEED;
    return connected << PORT_CONNECTION | port->enabled << PORT_ENABLE |
           (port->reset_end != 0) << PORT_RESET | port->powered << PORT_POWER |
           low_speed << PORT_LOW_SPEED | (uint32_t)port->changes << FIRST_CHANGE;
}

static void reset_port(struct usb_hub *hub, struct usb_hub_port *port, uint64_t now)
{
    port->enabled = false;
    port->reset_end = now + PORT_RESET_TIME;
    usb_device_reset(port->device, now, port->reset_end);
    if (usb_faults_take(hub->faults, now, USB_FAULT_FAILED_RESET)) {
        port->device->deaf_until = NEVER;
    } else if (usb_faults_take(hub->faults, now, USB_FAULT_STALL_DESCRIPTOR)) {
        port->device->refuses_configuration = true;
    }
}

static int set_feature(struct usb_hub *hub, struct usb_hub_port *port, uint64_t now,
                       unsigned feature)
{
    if (feature == PORT_POWER) {
        if (!port->powered && port->device) {
            port->changes |= 1 << PORT_CONNECTION;
            port->device->powered_at = now;
        }
        port->powered = true;
        return 0;
    }
    if (feature == PORT_RESET && port->powered && port->device) {
        reset_port(hub, port, now);
    }
    return feature == PORT_RESET ? 0 : USB_REFUSED;
}

static int clear_feature(struct usb_hub_port *port, uint64_t now, unsigned feature)
{
    if (feature == PORT_POWER) {
        switch_off(port, now);
    } else if (feature == PORT_ENABLE) {
        port->enabled = false;
    } else if (feature >= FIRST_CHANGE && feature <= LAST_CHANGE) {
        port->changes &= ~(1 << (feature - FIRST_CHANGE));
    } else {
        return USB_REFUSED;
    }
    return 0;
}

static int serve_request(struct usb_device *device, uint64_t now, const struct usb_request *request,
                         uint8_t *reply)
{
    /* Power is switched and guarded port by port, and is good 100 ms later. */
    static const uint8_t descriptor[] = {9, 0x29, USB_HUB_PORTS, 0x09, 0, 50, 100, 0, 0xFF};
    struct usb_hub *hub = hub_of(device);
    bool names_port = request->index >= 1 && request->index <= USB_HUB_PORTS;
    struct usb_hub_port *port = &hub->ports[names_port ? request->index - 1 : 0];

    switch (request->code) {
    case GET_HUB_DESCRIPTOR:
        memcpy(reply, descriptor, sizeof descriptor);
        return sizeof descriptor;
    case GET_HUB_STATUS:
        put_le32(reply, 0);
        return 4;
    case CLEAR_HUB_FEATURE:
        return 0;
    case GET_PORT_STATUS:
        put_le32(reply, port_status(port));
        return names_port ? 4 : USB_REFUSED;
    case SET_PORT_FEATURE:
        hub->port_resets += request->value == PORT_RESET;
        return names_port ? set_feature(hub, port, now, request->value) : USB_REFUSED;
    case CLEAR_PORT_FEATURE:
        return names_port ? clear_feature(port, now, request->value) : USB_REFUSED;
    default:
        return USB_REFUSED;
    }
}

static enum usb_reply report_changes(struct usb_device *device, uint64_t now,
                                     struct usb_packet *packet)
{
    (void)now;
    packet->length = 1;
    packet->data[0] = 0;
    for (unsigned i = 0; i < USB_HUB_PORTS; i++) {
        packet->data[0] |= (hub_of(device)->ports[i].changes != 0) << (i + 1);
    }
    return packet->data[0] ? USB_DATA : USB_NAK;
}

void usb_hub_init(struct usb_hub *hub, struct usb_faults *faults, const struct usb_referee *referee,
                  uint8_t interval_ms)
{
    static const struct usb_class class = {
        .reset = reset, .request = serve_request, .in = report_changes};
    static const struct usb_identity identity = {.speed = USB_FULL_SPEED,
                                                 .device_class = HUB_CLASS,
                                                 .control_packet_size = USB_PACKET_MAX,
                                                 .product_id = 0x0002,
                                                 .in_endpoints = 1 << STATUS_ENDPOINT};
    const uint8_t interfaces[] = {USB_INTERFACE(0, 1, HUB_CLASS, 0, 0),
                                  USB_INTERRUPT_IN(STATUS_ENDPOINT, 1, interval_ms)};
    *hub = (struct usb_hub){.faults = faults};
    usb_device_init(&hub->device, &class, referee, &identity, interfaces, sizeof interfaces);
}

void usb_hub_plug(struct usb_hub *hub, uint64_t now, unsigned port, struct usb_device *device)
{
    finish_resets(hub, now);
    struct usb_hub_port *socket = &hub->ports[port];
    if (socket->device) {
        usb_device_lose_power(socket->device, now);
    }
    socket->changes |= (socket->powered && (socket->device || device)) << PORT_CONNECTION;
    socket->device = device;
    socket->enabled = false;
    socket->reset_end = 0;
}

void usb_hub_take_faults(struct usb_hub *hub, uint64_t now, unsigned port)
{
    struct usb_hub_port *socket = &hub->ports[port];
    if (!hub->device.configured) {
        return;
    }
    if (socket->enabled && usb_faults_take(hub->faults, now, USB_FAULT_PORT_DISABLE)) {
        socket->enabled = false;
        socket->changes |= 1 << PORT_ENABLE;
    }
    if (socket->powered && usb_faults_take(hub->faults, now, USB_FAULT_OVER_CURRENT)) {
        switch_off(socket, now);
        socket->changes = 1 << PORT_OVER_CURRENT;
    }
    hub->device.in[STATUS_ENDPOINT].halted |= usb_faults_take(hub->faults, now, USB_FAULT_HUB_HALT);
    hub->hangs |= usb_faults_take(hub->faults, now, USB_FAULT_HUB_HANG);
    if (usb_faults_take(hub->faults, now, USB_FAULT_HUB_BROWN_OUT)) {
        usb_device_lose_power(&hub->device, now);
    }
}

enum usb_reply usb_hub_transact(struct usb_hub *hub, uint64_t now, struct usb_packet *packet)
{
    if (hub->hangs) {
        return packet->token == USB_SETUP ? USB_ACK : USB_NAK;
    }
    if (packet->token == USB_SETUP && usb_faults_take(hub->faults, now, USB_FAULT_HUB_STALL)) {
        hub->device.in[0].halted = hub->device.out[0].halted = true;
        return USB_ACK; /* a SETUP cannot be refused; the next stage is */
    }
    return usb_device_transact(&hub->device, now, packet);
}

struct usb_device *usb_hub_route(struct usb_hub *hub, uint64_t now, const struct usb_packet *packet)
{
    finish_resets(hub, now);
    struct usb_device *found = usb_device_hears(&hub->device, now, packet) ? &hub->device : NULL;
    for (struct usb_hub_port *port = hub->ports; port < hub->ports + USB_HUB_PORTS; port++) {
        if (!port->enabled || !usb_device_hears(port->device, now, packet)) {
            continue;
        }
        if (found) {
            usb_violation(hub->device.referee, now, "usb-protocol",
                          "two devices answer to address %u", packet->address);
            return NULL;
        }
        found = port->device;
    }
    return found;
}
