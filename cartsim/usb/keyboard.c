#include "cartsim/usb/keyboard.h"

#include <string.h>

enum {
    GET_REPORT_DESCRIPTOR = USB_REQUEST(0x81, 6),
    SET_REPORT = USB_REQUEST(0x21, 9),
    SET_IDLE = USB_REQUEST(0x21, 10),
    SET_PROTOCOL = USB_REQUEST(0x21, 11),
};

enum {
    HID_CLASS = 3,
    BOOT_SUBCLASS = 1,
    KEYBOARD_PROTOCOL = 1,
    REPORT_ENDPOINT = 1,
    REPORT_SIZE = 8,
    POLL_MS = 10,
};

/* A keyboard whose report is eight bytes of key codes. */
static const uint8_t report_descriptor[] = {0x05, 0x01, 0x09, 0x06, 0xA1, 0x01, 0x05, 0x07,
                                            0x19, 0x00, 0x29, 0x65, 0x15, 0x00, 0x25, 0x65,
                                            0x75, 0x08, 0x95, 0x08, 0x81, 0x00, 0xC0};

#define HID_DESCRIPTOR 9, 0x21, 0x11, 0x01, 0, 1, 0x22, sizeof report_descriptor, 0

static void reset(struct usb_device *device, uint64_t now)
{
    (void)device;
    (void)now;
}

static int serve_request(struct usb_device *device, uint64_t now, const struct usb_request *request,
                         uint8_t *reply)
{
    (void)device;
    (void)now;
    switch (request->code) {
    case GET_REPORT_DESCRIPTOR:
        memcpy(reply, report_descriptor, sizeof report_descriptor);
        return sizeof report_descriptor;
    case SET_REPORT:
    case SET_IDLE:
    case SET_PROTOCOL:
        return 0;
    default:
        return USB_REFUSED;
    }
}

static enum usb_reply report_keys(struct usb_device *device, uint64_t now,
                                  struct usb_packet *packet)
{
    (void)device;
    (void)now;
    (void)packet;
    return USB_NAK;
}

void usb_keyboard_init(struct usb_device *keyboard, const struct usb_referee *referee)
{
    static const struct usb_class class = {
        .reset = reset, .request = serve_request, .in = report_keys};
    static const struct usb_identity identity = {.speed = USB_LOW_SPEED,
                                                 .control_packet_size = REPORT_SIZE,
                                                 .product_id = 0x0003,
                                                 .strings = {"cartsim", "Keyboard"},
                                                 .in_endpoints = 1 << REPORT_ENDPOINT};
    static const uint8_t interfaces[] = {
        USB_INTERFACE(0, 1, HID_CLASS, BOOT_SUBCLASS, KEYBOARD_PROTOCOL), HID_DESCRIPTOR,
        USB_INTERRUPT_IN(REPORT_ENDPOINT, REPORT_SIZE, POLL_MS)};
    usb_device_init(keyboard, &class, referee, &identity, interfaces, sizeof interfaces);
}
