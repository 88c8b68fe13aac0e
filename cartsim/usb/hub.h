/*
 * A full-speed hub with four individually powered ports.
 *
 *   off --PORT_POWER--> empty --plug--> connected --PORT_RESET--> enabled
 *
 * A device gets its power from its port, so a reset of the hub makes it forget its state.
 * Not modelled: hubs behind the hub, suspend.
 */
#ifndef CARTSIM_USB_HUB_H
#define CARTSIM_USB_HUB_H

#include "cartsim/usb/device.h"
#include "cartsim/usb/faults.h"

enum {
    USB_HUB_PORTS = 4
};

struct usb_hub_port {
    struct usb_device *device; /* NULL: empty */
    bool powered, enabled;
    uint64_t reset_end; /* 0: no reset is under way */
    uint16_t changes;
};

struct usb_hub {
    struct usb_device device;
    struct usb_hub_port ports[USB_HUB_PORTS];
    struct usb_faults *faults;
    bool hangs;
    uint64_t port_resets;
};

/* `interval_ms` is how often it asks to be polled. */
void usb_hub_init(struct usb_hub *hub, struct usb_faults *faults, const struct usb_referee *referee,
                  uint8_t interval_ms);
/* Ports count from 0. A NULL device empties the port. */
void usb_hub_plug(struct usb_hub *hub, uint64_t now, unsigned port, struct usb_device *device);
/* Carries out the armed faults that need no packet. Those of a port meet this one. */
void usb_hub_take_faults(struct usb_hub *hub, uint64_t now, unsigned port);
/* As usb_device_transact for the hub's own endpoints, with its faults. */
enum usb_reply usb_hub_transact(struct usb_hub *hub, uint64_t now, struct usb_packet *packet);
/* The hub itself, a device on an enabled port, or NULL if none of them hears the packet. */
struct usb_device *usb_hub_route(struct usb_hub *hub, uint64_t now,
                                 const struct usb_packet *packet);

#endif
