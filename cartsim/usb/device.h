/*
 * What every USB device has: an address, the control pipe with the standard requests, and a data
 * toggle and a halt flag on each endpoint. A hub, keyboard, stick or sound card adds the rest.
 *
 *   powered --reset--> address 0 --SET_ADDRESS--> addressed --SET_CONFIGURATION--> configured
 *
 * A device is deaf until its first reset, and for the recovery times that the USB specification
 * allows it after a reset and after SET_ADDRESS.
 * Not modelled: a second configuration, suspend and remote wake-up.
 */
#ifndef CARTSIM_USB_DEVICE_H
#define CARTSIM_USB_DEVICE_H

#include <stddef.h>

#include "cartsim/usb/packet.h"

enum {
    USB_ENDPOINTS = 16,
    USB_CONTROL_MAX = 512,
    USB_DEVICE_DESCRIPTOR_SIZE = 18,
    USB_STRINGS = 3, /* manufacturer, product, serial number */
    USB_REFUSED = -1,
};

/* bmRequestType and bRequest as one number. */
#define USB_REQUEST(type, request) ((type) << 8 | (request))

/* The bytes of descriptors, for an array's initialiser. */
#define USB_INTERFACE(number, endpoints, class, subclass, protocol)                                \
    9, 4, number, 0, endpoints, class, subclass, protocol, 0
#define USB_INTERRUPT_IN(number, size, interval_ms) 7, 5, 0x80 | (number), 3, size, 0, interval_ms
#define USB_BULK_IN(number)                         7, 5, 0x80 | (number), 2, USB_PACKET_MAX, 0, 0
#define USB_BULK_OUT(number)                        7, 5, number, 2, USB_PACKET_MAX, 0, 0

struct usb_request {
    uint16_t code; /* USB_REQUEST() */
    uint16_t value, index, length;
};

struct usb_device;

struct usb_class {
    /* After a bus reset, or a loss of power. */
    void (*reset)(struct usb_device *device, uint64_t now);
    /* A request that is not a standard one. Returns the length of `reply`, or USB_REFUSED. */
    int (*request)(struct usb_device *device, uint64_t now, const struct usb_request *request,
                   uint8_t *reply);
    /* Offers the next packet of an IN endpoint, and offers it again until `sent` is called. */
    enum usb_reply (*in)(struct usb_device *device, uint64_t now, struct usb_packet *packet);
    /* These two may be NULL. `out` never sees a repeated packet. */
    void (*sent)(struct usb_device *device, uint64_t now);
    enum usb_reply (*out)(struct usb_device *device, uint64_t now, const struct usb_packet *packet);

    /* The rest may be NULL too. `written` gets the data of a request that `request` accepted. */
    void (*written)(struct usb_device *device, uint64_t now, const struct usb_request *request,
                    const uint8_t *data);
    void (*frame)(struct usb_device *device, uint64_t now);
    /* Returns true if it answers a USB_IN. */
    bool (*isochronous)(struct usb_device *device, uint64_t now, struct usb_isochronous *packet);
};

struct usb_identity {
    enum usb_speed speed;
    uint8_t device_class;
    uint8_t control_packet_size;
    uint16_t product_id;
    const char *strings[USB_STRINGS];     /* NULL: absent */
    uint16_t in_endpoints, out_endpoints; /* a bit each */
};

struct usb_endpoint {
    bool data1, halted;
    bool wedged;      /* CLEAR_FEATURE does not end the halt */
    bool out_of_step; /* through an injected fault, so a wrong toggle is not the host's mistake */
};

enum usb_control_stage {
    USB_CONTROL_IDLE,
    USB_CONTROL_DATA_IN,
    USB_CONTROL_DATA_OUT,
    USB_CONTROL_STATUS_IN,
    USB_CONTROL_STATUS_OUT,
};

struct usb_device {
    const struct usb_class *class;
    const struct usb_referee *referee;
    struct usb_identity identity;
    uint8_t descriptor[USB_DEVICE_DESCRIPTOR_SIZE];
    uint8_t configuration[USB_CONTROL_MAX];
    size_t configuration_size;

    uint64_t debounce_time; /* it misses a reset for so long after `powered_at` */
    uint64_t powered_at, deaf_until;
    bool refuses_configuration; /* its descriptor, until the next reset */
    uint8_t address;
    bool configured;
    struct usb_endpoint in[USB_ENDPOINTS], out[USB_ENDPOINTS];

    struct {
        enum usb_control_stage stage;
        struct usb_request request;
        uint64_t busy_until;
        uint8_t data[USB_CONTROL_MAX];
        unsigned length, moved;
    } control;
};

/* `interfaces` is all that follows the configuration descriptor. */
void usb_device_init(struct usb_device *device, const struct usb_class *class,
                     const struct usb_referee *referee, const struct usb_identity *identity,
                     const uint8_t *interfaces, size_t size);
void usb_device_lose_power(struct usb_device *device, uint64_t now);
/* A bus reset that lasts from `now` to `end`. */
void usb_device_reset(struct usb_device *device, uint64_t now, uint64_t end);

bool usb_device_hears(const struct usb_device *device, uint64_t now,
                      const struct usb_packet *packet);
enum usb_reply usb_device_transact(struct usb_device *device, uint64_t now,
                                   struct usb_packet *packet);
/* The host's ACK for the USB_DATA just sent. */
void usb_device_acknowledge(struct usb_device *device, uint64_t now,
                            const struct usb_packet *packet);

/* The endpoint that a packet is for. */
struct usb_endpoint *usb_device_endpoint(struct usb_device *device,
                                         const struct usb_packet *packet);

#endif
