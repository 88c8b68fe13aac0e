#include "cartsim/usb/stick_descriptors.h"

#include "image/bytes.h"

#define STORAGE_INTERFACE(number) USB_INTERFACE(number, 2, 0x08, 0x06, 0x50) /* SCSI, Bulk-Only */
#define VENDOR_INTERFACE(number)  USB_INTERFACE(number, 0, 0xFF, 0, 0)

/* Where the quirks go. The two endpoint descriptors always come last. */
enum {
    CONTROL_PACKET_SIZE_AT = 7,
    TOTAL_LENGTH_AT = 2,
    ENDPOINT_DESCRIPTOR_SIZE = 7,
    SUBCLASS_BEFORE_ENDPOINTS = 3,
    SUBCLASS_SFF_8070 = 5,
    PACKET_SIZE_AT = 4,
    HIGH_SPEED_PACKET_SIZE = 512,
    SMALL_CONTROL_PACKET = 8,
};

static void add_quirks(struct usb_device *device, uint32_t quirks)
{
    uint8_t *first = device->configuration + device->configuration_size;
    first -= 2 * ENDPOINT_DESCRIPTOR_SIZE;
    uint8_t *second = first + ENDPOINT_DESCRIPTOR_SIZE;

    if (quirks & STICK_IS_SFF_8070) {
        first[-SUBCLASS_BEFORE_ENDPOINTS] = SUBCLASS_SFF_8070;
    }
    if (quirks & (STICK_CLAIMS_HUGE_PACKETS | STICK_CLAIMS_EMPTY_PACKETS)) {
        uint16_t size = quirks & STICK_CLAIMS_HUGE_PACKETS ? HIGH_SPEED_PACKET_SIZE : 0;
        put_le16(first + PACKET_SIZE_AT, size);
        put_le16(second + PACKET_SIZE_AT, size);
    }
    if (quirks & STICK_HAS_EMPTY_DESCRIPTOR) {
        first[0] = 0;
    }
    if (quirks & STICK_HAS_NO_ENDPOINTS) {
        device->configuration_size = first - device->configuration;
        put_le16(device->configuration + TOTAL_LENGTH_AT, device->configuration_size);
    }
    if (quirks & STICK_CLAIMS_LONG_CONFIGURATION) {
        put_le16(device->configuration + TOTAL_LENGTH_AT, UINT16_MAX);
    }
    if (quirks & STICK_CLAIMS_EMPTY_EP0) {
        device->descriptor[CONTROL_PACKET_SIZE_AT] = 0;
    }
}

unsigned stick_interface_number(const struct stick *stick)
{
    return stick->config.quirks & STICK_IS_COMPOSITE ? 1 : 0;
}

void stick_describe(struct stick *stick, const struct usb_class *class,
                    const struct usb_referee *referee)
{
    static const uint8_t plain[] = {STORAGE_INTERFACE(0), USB_BULK_IN(STICK_IN_ENDPOINT),
                                    USB_BULK_OUT(STICK_OUT_ENDPOINT)};
    static const uint8_t composite[] = {VENDOR_INTERFACE(0), STORAGE_INTERFACE(1),
                                        USB_BULK_OUT(STICK_OUT_ENDPOINT),
                                        USB_BULK_IN(STICK_IN_ENDPOINT)};
    static const char junk[] = "\xFF\x01\x1B[2J%s%n\x80\r\n, and far longer than any serial number "
                               "or name has a right to be, so that it takes several packets";
    uint32_t quirks = stick->config.quirks;
    bool has_junk = quirks & STICK_HAS_JUNK_STRINGS;
    const char *serial = has_junk ? junk : stick->serial;
    struct usb_identity identity = {
        .speed = USB_FULL_SPEED,
        .control_packet_size = quirks & STICK_HAS_SMALL_EP0 ? SMALL_CONTROL_PACKET : USB_PACKET_MAX,
        .product_id = 0x0001,
        .strings = {"cartsim", has_junk ? junk : "Simulated stick",
                    quirks & STICK_HAS_NO_SERIAL ? NULL : serial},
        .in_endpoints = 1 << STICK_IN_ENDPOINT,
        .out_endpoints = 1 << STICK_OUT_ENDPOINT,
    };
    if (quirks & STICK_IS_COMPOSITE) {
        usb_device_init(&stick->device, class, referee, &identity, composite, sizeof composite);
    } else {
        usb_device_init(&stick->device, class, referee, &identity, plain, sizeof plain);
    }
    add_quirks(&stick->device, quirks);
}
