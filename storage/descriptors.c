#include "storage/descriptors.h"

#include <string.h>

#include "image/bytes.h"

enum {
    AT_LENGTH = 0,
    AT_TYPE = 1,
    TYPE_CONFIGURATION = 2,
    TYPE_INTERFACE = 4,
    TYPE_ENDPOINT = 5,

    DEVICE_PACKET_SIZE = 7,
    DEVICE_VENDOR = 8,
    DEVICE_PRODUCT = 10,
    DEVICE_SERIAL = 16,

    CONFIGURATION_SIZE = 9,
    CONFIGURATION_TOTAL = 2,

    INTERFACE_SIZE = 9,
    INTERFACE_NUMBER = 2,
    INTERFACE_ALTERNATE = 3,
    INTERFACE_CLASS = 5,
    INTERFACE_SUBCLASS = 6,
    INTERFACE_PROTOCOL = 7,
    SUBCLASS_SFF_8070 = 5, /* of old sticks. It has the commands that we need. */
    SUBCLASS_SCSI = 6,

    ENDPOINT_SIZE = 7,
    ENDPOINT_ADDRESS = 2,
    ENDPOINT_ATTRIBUTES = 3,
    ENDPOINT_PACKET_SIZE = 4,
    ADDRESS_IN = 0x80,
    LAST_ENDPOINT = 15,
    TRANSFER_TYPE_MASK = 3,
    SMALLEST_PACKET = 8,
};

static const struct profile {
    uint8_t codes[3]; /* class, subclass, protocol */
    uint8_t codes_checked, transfer_type, endpoint_count, interval;
} profiles[] = {
    [USB_FUNCTION_STICK] = {{0x08, SUBCLASS_SCSI, 0x50}, 3, 2, 2, 0},
    [USB_FUNCTION_HUB] = {{0x09, 0x00, 0x00}, 2, 3, 1, 32},
};

/* Some sticks give their high-speed size, and send 64 bytes all the same. */
static uint8_t sound_packet_size(uint16_t claimed)
{
    for (unsigned size = SMALLEST_PACKET; size < DESCRIPTORS_PACKET_MAX; size *= 2) {
        if (claimed == size) {
            return size;
        }
    }
    return DESCRIPTORS_PACKET_MAX;
}

void descriptors_take_device(uint8_t *reply, size_t size, size_t capacity,
                             struct usb_function *function)
{
    memset(reply + size, 0, capacity - size);
    reply[DEVICE_PACKET_SIZE] = sound_packet_size(reply[DEVICE_PACKET_SIZE]);
    *function = (struct usb_function){
        .vendor_id = get_le16(reply + DEVICE_VENDOR),
        .product_id = get_le16(reply + DEVICE_PRODUCT),
        .serial_index = reply[DEVICE_SERIAL],
        .control_packet_size = reply[DEVICE_PACKET_SIZE],
    };
}

void descriptors_take_heading(uint8_t *reply, size_t size, size_t capacity)
{
    memset(reply + size, 0, capacity - size);
    const uint16_t total = get_le16(reply + CONFIGURATION_TOTAL);
    if (total <= CONFIGURATION_SIZE || total > capacity) {
        put_le16(reply + CONFIGURATION_TOTAL, capacity);
    }
}

static bool fits_profile(const uint8_t *interface, const struct profile *profile)
{
    if (interface[AT_LENGTH] < INTERFACE_SIZE ||
        interface[INTERFACE_NUMBER] >= DESCRIPTORS_INTERFACES ||
        interface[INTERFACE_ALTERNATE] != 0) {
        return false;
    }
    const uint8_t subclass = interface[INTERFACE_SUBCLASS];
    const uint8_t codes[] = {interface[INTERFACE_CLASS],
                             subclass == SUBCLASS_SFF_8070 ? SUBCLASS_SCSI : subclass,
                             interface[INTERFACE_PROTOCOL]};
    return memcmp(codes, profile->codes, profile->codes_checked) == 0;
}

static void take_endpoint(const uint8_t *endpoint, const struct profile *profile,
                          struct usb_function *function)
{
    const uint8_t address = endpoint[ENDPOINT_ADDRESS], number = address & ~ADDRESS_IN;
    const enum pipe_direction direction = address & ADDRESS_IN ? PIPE_IN : PIPE_OUT;
    if ((endpoint[ENDPOINT_ATTRIBUTES] & TRANSFER_TYPE_MASK) == profile->transfer_type &&
        number != 0 && number <= LAST_ENDPOINT && !function->endpoints[direction]) {
        function->endpoints[direction] = address;
        function->packet_sizes[direction] =
            sound_packet_size(get_le16(endpoint + ENDPOINT_PACKET_SIZE));
    }
}

static bool find_interface(const uint8_t *reply, size_t size, const struct profile *profile,
                           struct usb_function *function)
{
    bool is_inside = false;
    for (size_t at = 0; at + 2 <= size && reply[at] >= 2 && reply[at] <= size - at;
         at += reply[at]) {
        const uint8_t *descriptor = reply + at;
        if (descriptor[AT_TYPE] == TYPE_INTERFACE) {
            is_inside = fits_profile(descriptor, profile);
            function->interface = is_inside ? descriptor[INTERFACE_NUMBER] : 0;
            function->pads_commands =
                is_inside && descriptor[INTERFACE_SUBCLASS] == SUBCLASS_SFF_8070;
            function->endpoints[PIPE_IN] = function->endpoints[PIPE_OUT] = 0;
        } else if (is_inside && descriptor[AT_TYPE] == TYPE_ENDPOINT &&
                   descriptor[AT_LENGTH] >= ENDPOINT_SIZE) {
            take_endpoint(descriptor, profile, function);
            if (function->endpoints[PIPE_IN] &&
                (function->endpoints[PIPE_OUT] || profile->endpoint_count == 1)) {
                return true;
            }
        }
    }
    return false;
}

static uint8_t *put_interface(uint8_t *to, const struct profile *profile,
                              const struct usb_function *function)
{
    const uint8_t interface[INTERFACE_SIZE] = {INTERFACE_SIZE, TYPE_INTERFACE, function->interface,
                                               0, profile->endpoint_count};
    memcpy(to, interface, sizeof interface);
    memcpy(to + INTERFACE_CLASS, profile->codes, sizeof profile->codes);
    to += sizeof interface;
    for (unsigned i = 0; i < profile->endpoint_count; i++) {
        const enum pipe_direction direction = i == 0 ? PIPE_IN : PIPE_OUT;
        const uint8_t endpoint[ENDPOINT_SIZE] = {ENDPOINT_SIZE,
                                                 TYPE_ENDPOINT,
                                                 function->endpoints[direction],
                                                 profile->transfer_type,
                                                 function->packet_sizes[direction],
                                                 0,
                                                 profile->interval};
        memcpy(to, endpoint, sizeof endpoint);
        to += sizeof endpoint;
    }
    return to;
}

void descriptors_take_configuration(uint8_t *reply, size_t size, size_t capacity,
                                    enum usb_function_kind wanted, struct usb_function *function)
{
    const struct profile *profile = &profiles[wanted];
    const bool is_found = find_interface(reply, size, profile, function);
    function->kind = is_found ? wanted : USB_FUNCTION_NONE;

    memset(reply, 0, capacity);
    uint8_t *end = reply + CONFIGURATION_SIZE;
    if (is_found) {
        end = put_interface(end, profile, function);
    }
    reply[AT_LENGTH] = CONFIGURATION_SIZE;
    reply[AT_TYPE] = TYPE_CONFIGURATION;
    put_le16(reply + CONFIGURATION_TOTAL, end - reply);
}
