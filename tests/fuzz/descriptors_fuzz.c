/* The input is a USB descriptor. What TinyUSB gets to see of it must be sound. */
#include <string.h>

#include "image/bytes.h"
#include "storage/descriptors.h"
#include "tests/fuzz/fuzz.h"

enum {
    CAPACITY = 256
};

static bool is_packet_size(unsigned size)
{
    return size == 8 || size == 16 || size == 32 || size == 64;
}

static void check_configuration(uint8_t *reply, size_t size, enum usb_function_kind wanted)
{
    struct usb_function function = {0}, again = {0};
    descriptors_take_configuration(reply, size, CAPACITY, wanted, &function);
    const size_t total = get_le16(reply + 2);
    if (function.kind == USB_FUNCTION_NONE) {
        require(total == reply[0]);
        return;
    }
    require(function.kind == wanted && total <= DESCRIPTORS_REDUCED_MAX);
    require(function.interface < DESCRIPTORS_INTERFACES);
    for (int direction = wanted == USB_FUNCTION_HUB ? PIPE_IN : PIPE_OUT; direction <= PIPE_IN;
         direction++) {
        const unsigned number = function.endpoints[direction] - (direction == PIPE_IN ? 0x80 : 0);
        require(number >= 1 && number <= 15 && is_packet_size(function.packet_sizes[direction]));
    }

    uint8_t copy[CAPACITY];
    memcpy(copy, reply, sizeof copy);
    descriptors_take_configuration(copy, total, CAPACITY, wanted, &again);
    require(again.kind == wanted && memcmp(copy, reply, sizeof copy) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t reply[CAPACITY] = {0};
    struct usb_function function;
    size = size < CAPACITY ? size : CAPACITY;

    memcpy(reply, data, size);
    descriptors_take_device(reply, size, CAPACITY, &function);
    require(is_packet_size(reply[7]) && reply[7] == function.control_packet_size);

    memcpy(reply, data, size);
    descriptors_take_heading(reply, size, CAPACITY);
    require(get_le16(reply + 2) > 9 && get_le16(reply + 2) <= CAPACITY);

    for (int wanted = USB_FUNCTION_STICK; wanted <= USB_FUNCTION_HUB; wanted++) {
        memcpy(reply, data, size);
        check_configuration(reply, size, wanted);
    }
    return 0;
}
