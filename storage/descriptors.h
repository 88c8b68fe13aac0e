/*
 * Makes a USB device's descriptors safe for TinyUSB, which trusts their lengths and indexes its
 * tables with their numbers. It gets to see one interface, checked and rebuilt, or none.
 */
#ifndef STORAGE_DESCRIPTORS_H
#define STORAGE_DESCRIPTORS_H

#include <stddef.h>

#include "storage/pipes.h"

enum {
    DESCRIPTORS_INTERFACES = 8,   /* higher interface numbers are ignored */
    DESCRIPTORS_REDUCED_MAX = 32, /* a configuration, an interface and two endpoints */
    DESCRIPTORS_PACKET_MAX = 64,  /* at full speed */
};

enum usb_function_kind {
    USB_FUNCTION_NONE,
    USB_FUNCTION_STICK, /* SCSI over Bulk-Only Transport */
    USB_FUNCTION_HUB,
};

struct usb_function {
    /* From the device descriptor. */
    uint16_t vendor_id, product_id;
    uint8_t serial_index, control_packet_size;

    /* From the configuration. Endpoints are by pipe_direction; a hub has only PIPE_IN. */
    enum usb_function_kind kind;
    uint8_t interface, endpoints[2], packet_sizes[2];
    bool pads_commands;
};

/* Each takes a reply of `size` bytes in a buffer of `capacity`, which is at least
 * DESCRIPTORS_REDUCED_MAX. It notes what it says, and rewrites it. */
void descriptors_take_device(uint8_t *reply, size_t size, size_t capacity,
                             struct usb_function *function);
/* The first 9 bytes of a configuration, which tell its length. */
void descriptors_take_heading(uint8_t *reply, size_t size, size_t capacity);
/* Keeps the first sound interface of the kind `wanted`. */
void descriptors_take_configuration(uint8_t *reply, size_t size, size_t capacity,
                                    enum usb_function_kind wanted, struct usb_function *function);

#endif
