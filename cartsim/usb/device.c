#include "cartsim/usb/device.h"

#include <string.h>

#include "image/bytes.h"

#define RESET_RECOVERY   (10 * MILLISECOND)
#define ADDRESS_RECOVERY (1 * MILLISECOND)  /* assumed; up to 2 ms is allowed */
#define REQUEST_LATENCY  (50 * MICROSECOND) /* assumed */

enum {
    GET_DEVICE_STATUS = USB_REQUEST(0x80, 0),
    GET_INTERFACE_STATUS = USB_REQUEST(0x81, 0),
    GET_ENDPOINT_STATUS = USB_REQUEST(0x82, 0),
    CLEAR_ENDPOINT_FEATURE = USB_REQUEST(0x02, 1),
    SET_ENDPOINT_FEATURE = USB_REQUEST(0x02, 3),
    SET_ADDRESS = USB_REQUEST(0x00, 5),
    GET_DESCRIPTOR = USB_REQUEST(0x80, 6),
    GET_CONFIGURATION = USB_REQUEST(0x80, 8),
    SET_CONFIGURATION = USB_REQUEST(0x00, 9),
    REQUEST_READS = USB_REQUEST(0x80, 0),
};

enum {
    DEVICE_DESCRIPTOR = 1,
    CONFIGURATION_DESCRIPTOR = 2,
    STRING_DESCRIPTOR = 3,
    INTERFACE_DESCRIPTOR = 4,
    CONFIGURATION_HEADER_SIZE = 9,
    ENDPOINT_IS_IN = 0x80,
    ADDRESS_MAX = 127,
    USB_2_0 = 0x0200,
    TEST_VENDOR_ID = 0x1209,
    US_ENGLISH = 0x0409,
    BUS_POWERED = 0x80,
    DRAWS_100_MA = 50,
};

static void describe_device(struct usb_device *device)
{
    const struct usb_identity *identity = &device->identity;
    uint8_t *descriptor = device->descriptor;
    descriptor[0] = USB_DEVICE_DESCRIPTOR_SIZE;
    descriptor[1] = DEVICE_DESCRIPTOR;
    put_le16(descriptor + 2, USB_2_0);
    descriptor[4] = identity->device_class;
    descriptor[7] = identity->control_packet_size;
    put_le16(descriptor + 8, TEST_VENDOR_ID);
    put_le16(descriptor + 10, identity->product_id);
    for (unsigned i = 0; i < USB_STRINGS; i++) {
        descriptor[14 + i] = identity->strings[i] ? i + 1 : 0;
    }
    descriptor[17] = 1; /* configurations */
}

static void describe_configuration(struct usb_device *device, const uint8_t *interfaces,
                                   size_t size)
{
    uint8_t *header = device->configuration;
    device->configuration_size = CONFIGURATION_HEADER_SIZE + size;
    header[0] = CONFIGURATION_HEADER_SIZE;
    header[1] = CONFIGURATION_DESCRIPTOR;
    put_le16(header + 2, device->configuration_size);
    for (size_t at = 0; at < size; at += interfaces[at]) {
        header[4] += interfaces[at + 1] == INTERFACE_DESCRIPTOR && interfaces[at + 3] == 0;
    }
    header[5] = 1; /* the value that selects it */
    header[7] = BUS_POWERED;
    header[8] = DRAWS_100_MA;
    memcpy(header + CONFIGURATION_HEADER_SIZE, interfaces, size);
}

void usb_device_init(struct usb_device *device, const struct usb_class *class,
                     const struct usb_referee *referee, const struct usb_identity *identity,
                     const uint8_t *interfaces, size_t size)
{
    *device = (struct usb_device){
        .class = class, .referee = referee, .identity = *identity, .deaf_until = NEVER};
    describe_device(device);
    describe_configuration(device, interfaces, size);
}

static void reset_endpoints(struct usb_device *device, unsigned first)
{
    for (unsigned i = first; i < USB_ENDPOINTS; i++) {
        device->in[i] = device->out[i] = (struct usb_endpoint){0};
    }
}

void usb_device_lose_power(struct usb_device *device, uint64_t now)
{
    device->deaf_until = NEVER;
    device->address = 0;
    device->configured = device->refuses_configuration = false;
    device->control.stage = USB_CONTROL_IDLE;
    reset_endpoints(device, 0);
    device->class->reset(device, now);
}

void usb_device_reset(struct usb_device *device, uint64_t now, uint64_t end)
{
    usb_device_lose_power(device, now);
    if (now >= device->powered_at + device->debounce_time) {
        device->deaf_until = end + RESET_RECOVERY;
    }
}

static bool has_endpoint(const struct usb_device *device, bool in, unsigned number)
{
    unsigned present = in ? device->identity.in_endpoints : device->identity.out_endpoints;
    return number == 0 || (device->configured && (present >> number & 1));
}

bool usb_device_hears(const struct usb_device *device, uint64_t now,
                      const struct usb_packet *packet)
{
    return now >= device->deaf_until && packet->address == device->address &&
           packet->low_speed == (device->identity.speed == USB_LOW_SPEED) &&
           has_endpoint(device, packet->token == USB_IN, packet->endpoint);
}

struct usb_endpoint *usb_device_endpoint(struct usb_device *device, const struct usb_packet *packet)
{
    return &(packet->token == USB_IN ? device->in : device->out)[packet->endpoint];
}

static int get_string(const struct usb_device *device, unsigned index, uint8_t *reply)
{
    if (index > USB_STRINGS || (index > 0 && !device->identity.strings[index - 1])) {
        return USB_REFUSED;
    }
    int length = 2;
    if (index == 0) {
        put_le16(reply + length, US_ENGLISH);
        length += 2;
    } else {
        for (const char *text = device->identity.strings[index - 1]; *text; text++, length += 2) {
            put_le16(reply + length, (uint8_t)*text);
        }
    }
    reply[0] = length;
    reply[1] = STRING_DESCRIPTOR;
    return length;
}

static int get_descriptor(const struct usb_device *device, uint16_t value, uint8_t *reply)
{
    if (value == DEVICE_DESCRIPTOR << 8) {
        memcpy(reply, device->descriptor, sizeof device->descriptor);
        return sizeof device->descriptor;
    }
    if (value == CONFIGURATION_DESCRIPTOR << 8 && !device->refuses_configuration) {
        memcpy(reply, device->configuration, device->configuration_size);
        return (int)device->configuration_size;
    }
    return value >> 8 == STRING_DESCRIPTOR ? get_string(device, value & 0xFF, reply) : USB_REFUSED;
}

static int endpoint_request(struct usb_device *device, const struct usb_request *request,
                            uint8_t *reply)
{
    bool in = request->index & ENDPOINT_IS_IN;
    unsigned number = request->index & ~ENDPOINT_IS_IN;
    if (number >= USB_ENDPOINTS || !has_endpoint(device, in, number) || request->value != 0) {
        return USB_REFUSED;
    }
    struct usb_endpoint *endpoint = &(in ? device->in : device->out)[number];
    if (request->code == GET_ENDPOINT_STATUS) {
        put_le16(reply, endpoint->halted);
        return 2;
    }
    if (number != 0) {
        bool halted = endpoint->wedged || request->code == SET_ENDPOINT_FEATURE;
        *endpoint = (struct usb_endpoint){.halted = halted, .wedged = endpoint->wedged};
    }
    return 0;
}

static int serve_request(struct usb_device *device, uint64_t now, const struct usb_request *request,
                         uint8_t *reply)
{
    switch (request->code) {
    case GET_DEVICE_STATUS:
    case GET_INTERFACE_STATUS:
        put_le16(reply, 0);
        return 2;
    case GET_ENDPOINT_STATUS:
    case CLEAR_ENDPOINT_FEATURE:
    case SET_ENDPOINT_FEATURE:
        return endpoint_request(device, request, reply);
    case SET_ADDRESS: /* takes effect after its status stage */
        return request->value <= ADDRESS_MAX && !device->configured ? 0 : USB_REFUSED;
    case GET_DESCRIPTOR:
        return get_descriptor(device, request->value, reply);
    case GET_CONFIGURATION:
        reply[0] = device->configured;
        return 1;
    case SET_CONFIGURATION:
        if (request->value > 1 || device->address == 0) {
            return USB_REFUSED;
        }
        device->configured = request->value;
        reset_endpoints(device, 1);
        return 0;
    default:
        return device->configured ? device->class->request(device, now, request, reply)
                                  : USB_REFUSED;
    }
}

static enum usb_reply setup(struct usb_device *device, uint64_t now,
                            const struct usb_packet *packet)
{
    if (packet->endpoint != 0 || packet->length != USB_SETUP_SIZE || packet->data1) {
        usb_violation(device->referee, now, "usb-protocol",
                      "a SETUP must be 8 bytes of DATA0 for endpoint 0");
        return USB_SILENCE;
    }
    struct usb_request request = {get_be16(packet->data), get_le16(packet->data + 2),
                                  get_le16(packet->data + 4), get_le16(packet->data + 6)};
    device->control.busy_until = now + REQUEST_LATENCY;
    int length = serve_request(device, now, &request, device->control.data);
    device->in[0] = (struct usb_endpoint){.data1 = true, .halted = length == USB_REFUSED};
    device->out[0] = device->in[0];
    device->control.request = request;
    device->control.moved = 0;
    device->control.length = length < request.length ? length : request.length;
    device->control.stage = request.length == 0              ? USB_CONTROL_STATUS_IN
                            : (request.code & REQUEST_READS) ? USB_CONTROL_DATA_IN
                                                             : USB_CONTROL_DATA_OUT;
    return USB_ACK;
}

static enum usb_reply control_in(struct usb_device *device, struct usb_packet *packet)
{
    switch (device->control.stage) {
    case USB_CONTROL_DATA_IN: {
        unsigned left = device->control.length - device->control.moved;
        unsigned size = device->identity.control_packet_size;
        packet->length = left < size ? left : size;
        memcpy(packet->data, device->control.data + device->control.moved, packet->length);
        return USB_DATA;
    }
    case USB_CONTROL_STATUS_IN:
        packet->length = 0;
        return USB_DATA;
    default:
        return USB_NAK;
    }
}

static void control_sent(struct usb_device *device, uint64_t now, unsigned length)
{
    const struct usb_request *request = &device->control.request;
    if (device->control.stage == USB_CONTROL_DATA_IN) {
        device->control.moved += length;
        if (length < device->identity.control_packet_size ||
            device->control.moved == request->length) {
            device->control.stage = USB_CONTROL_STATUS_OUT;
        }
        return;
    }
    device->control.stage = USB_CONTROL_IDLE;
    if (request->code == SET_ADDRESS) {
        device->address = request->value;
        device->deaf_until = now + ADDRESS_RECOVERY;
    }
}

static enum usb_reply control_out(struct usb_device *device, uint64_t now,
                                  const struct usb_packet *packet)
{
    enum usb_control_stage stage = device->control.stage;
    if (stage == USB_CONTROL_DATA_OUT) {
        if (device->control.moved + packet->length <= USB_CONTROL_MAX) {
            memcpy(device->control.data + device->control.moved, packet->data, packet->length);
        }
        device->control.moved += packet->length;
        if (device->control.moved >= device->control.request.length) {
            device->control.stage = USB_CONTROL_STATUS_IN;
            if (device->class->written) {
                device->class->written(device, now, &device->control.request, device->control.data);
            }
        }
        return USB_ACK;
    }
    if ((stage == USB_CONTROL_DATA_IN || stage == USB_CONTROL_STATUS_OUT) && packet->length == 0) {
        device->control.stage = USB_CONTROL_IDLE;
        return USB_ACK;
    }
    usb_violation(device->referee, now, "usb-protocol",
                  "an OUT of %u bytes fits no stage of request %04Xh", packet->length,
                  device->control.request.code);
    return USB_STALL;
}

static bool toggle_matches(struct usb_device *device, uint64_t now, const struct usb_packet *packet)
{
    struct usb_endpoint *endpoint = usb_device_endpoint(device, packet);
    if (packet->data1 != endpoint->data1 && !endpoint->out_of_step) {
        usb_violation(device->referee, now, "usb-toggle",
                      "the host uses DATA%d on %s endpoint %u of device %u, where DATA%d is due",
                      packet->data1, packet->token == USB_IN ? "IN" : "OUT", packet->endpoint,
                      packet->address, endpoint->data1);
    }
    return packet->data1 == endpoint->data1;
}

static enum usb_reply send(struct usb_device *device, uint64_t now, struct usb_packet *packet)
{
    enum usb_reply reply =
        packet->endpoint == 0 ? control_in(device, packet) : device->class->in(device, now, packet);
    if (reply == USB_DATA && !toggle_matches(device, now, packet)) {
        packet->data1 = !packet->data1;
    }
    return reply;
}

static enum usb_reply receive(struct usb_device *device, uint64_t now,
                              const struct usb_packet *packet)
{
    if (!toggle_matches(device, now, packet)) {
        return USB_ACK; /* taken for a repeat, and dropped */
    }
    enum usb_reply reply = packet->endpoint == 0 ? control_out(device, now, packet)
                                                 : device->class->out(device, now, packet);
    if (reply == USB_ACK) {
        device->out[packet->endpoint].data1 = !packet->data1;
    }
    return reply;
}

enum usb_reply usb_device_transact(struct usb_device *device, uint64_t now,
                                   struct usb_packet *packet)
{
    if (packet->token == USB_SETUP) {
        return setup(device, now, packet);
    }
    if (packet->endpoint == 0 && now < device->control.busy_until) {
        return USB_NAK;
    }
    struct usb_endpoint *endpoint = usb_device_endpoint(device, packet);
    if (endpoint->halted) {
        return USB_STALL;
    }
    enum usb_reply reply =
        packet->token == USB_IN ? send(device, now, packet) : receive(device, now, packet);
    endpoint->halted |= reply == USB_STALL;
    return reply;
}

void usb_device_acknowledge(struct usb_device *device, uint64_t now,
                            const struct usb_packet *packet)
{
    device->in[packet->endpoint].data1 = !packet->data1;
    if (packet->endpoint == 0) {
        control_sent(device, now, packet->length);
    } else if (device->class->sent) {
        device->class->sent(device, now);
    }
}
