#include "tests/unit/transport/socket.h"

#include <string.h>

#include "image/bytes.h"
#include "storage/descriptors.h"

#define PACKET_TIME      (50 * MICROSECOND)
#define REQUEST_TIME     (5 * MILLISECOND)
#define RESET_TIME       (50 * MILLISECOND)
#define ENUMERATION_TIME (500 * MILLISECOND)
#define HUB_INTERVAL     (32 * MILLISECOND)

enum {
    TRIES_FOR_A_PACKET = 8,
    DEVICE_DESCRIPTOR_SIZE = 18,
    ENUMERATION_BUFFER = 255,
    GET_DESCRIPTOR = 0x0680,
    SET_ADDRESS = 0x0500,
    SET_CONFIGURATION = 0x0900,

    HUB_ADDRESS = 2,
    STICK_PORT = 2,
    SET_PORT_FEATURE = 0x0323,
    CLEAR_PORT_FEATURE = 0x0123,
    PORT_RESET = 4,
    PORT_POWER = 8,
    PORT_CONNECTION_CHANGE = 16,
    PORT_RESET_CHANGE = 20,
};

static struct socket *socket_of(struct pipes *pipes)
{
    return (struct socket *)pipes;
}

static void add_stage(struct socket *socket, enum usb_token token, uint8_t endpoint, uint8_t *data,
                      uint16_t size)
{
    socket->stages[socket->stage_count++] =
        (struct socket_transfer){token, endpoint, data, size, 0, 0};
}

static void begin(struct socket *socket)
{
    socket->stage = socket->stage_count = 0;
    socket->status = PIPE_BUSY;
}

static void control(struct pipes *pipes, const uint8_t setup[PIPES_SETUP_SIZE], uint8_t *data)
{
    struct socket *socket = socket_of(pipes);
    const uint16_t length = get_le16(setup + 6);
    memcpy(socket->setup, setup, PIPES_SETUP_SIZE);
    begin(socket);
    socket->control_toggle = false;
    add_stage(socket, USB_SETUP, 0, socket->setup, PIPES_SETUP_SIZE);
    add_stage(socket, USB_IN, 0, length ? data : socket->setup, length);
    if (length) {
        add_stage(socket, USB_OUT, 0, socket->setup, 0);
    }
}

static void bulk(struct pipes *pipes, enum pipe_direction direction, uint8_t *data, uint16_t size)
{
    struct socket *socket = socket_of(pipes);
    if (direction == PIPE_OUT && size == BOT_CBW_SIZE) {
        memcpy(socket->command, data, size);
    }
    begin(socket);
    add_stage(socket, direction == PIPE_IN ? USB_IN : USB_OUT, pipes->endpoints[direction] & 0x0F,
              data, size);
}

static enum pipe_status status(struct pipes *pipes, uint16_t *moved)
{
    const struct socket *socket = socket_of(pipes);
    *moved = socket->stages[socket->stage_count > 1].moved;
    return socket->status;
}

static void abort_transfer(struct pipes *pipes)
{
    socket_of(pipes)->status = PIPE_FAILED;
}

static void reset_toggle(struct pipes *pipes, enum pipe_direction direction)
{
    socket_of(pipes)->toggles[direction] = false;
}

static void reset_port(struct pipes *pipes)
{
    struct socket *socket = socket_of(pipes);
    socket->status = PIPE_FAILED;
    socket->is_enumerating = true;
    socket->address = socket->hub_step = 0;
    socket->enumerate_at = socket->now + ENUMERATION_TIME;
    usb_bus_reset(&socket->bus, socket->now, socket->now + RESET_TIME);
}

static bool receive(struct socket *socket, struct socket_transfer *transfer,
                    struct usb_packet *packet, bool toggle)
{
    usb_bus_acknowledge(&socket->bus, socket->now, packet);
    if (socket->tamper && transfer->endpoint) {
        socket->tamper(packet);
    }
    if (packet->data1 != toggle || packet->length > (unsigned)transfer->size - transfer->moved) {
        return false;
    }
    memcpy(transfer->data + transfer->moved, packet->data, packet->length);
    return true;
}

/* Returns false after a NAK. */
static bool transact(struct socket *socket)
{
    struct socket_transfer *transfer = &socket->stages[socket->stage];
    const unsigned packet_size = transfer->endpoint ? USB_PACKET_MAX : socket->control_packet_size;
    bool *toggle =
        transfer->endpoint ? &socket->toggles[transfer->token == USB_IN] : &socket->control_toggle;
    struct usb_packet packet = {.token = transfer->token,
                                .address = socket->address,
                                .endpoint = transfer->endpoint,
                                .data1 = *toggle};
    if (transfer->token != USB_IN) {
        packet.length = (unsigned)earlier(transfer->size - transfer->moved, packet_size);
        memcpy(packet.data, transfer->data + transfer->moved, packet.length);
    }

    const enum usb_reply reply = usb_bus_transact(&socket->bus, socket->now, &packet);
    if (reply == USB_SILENCE || reply == USB_GARBLED) {
        socket->status = ++transfer->failures < TRIES_FOR_A_PACKET ? PIPE_BUSY : PIPE_FAILED;
    } else if (reply == USB_STALL) {
        socket->status = PIPE_STALLED;
    } else if (reply == USB_DATA && !receive(socket, transfer, &packet, *toggle)) {
        socket->status = PIPE_FAILED;
    } else if (reply != USB_NAK) {
        *toggle = !*toggle;
        transfer->failures = 0;
        transfer->moved += packet.length;
        if (packet.length < packet_size || transfer->moved == transfer->size) {
            socket->control_toggle = true;
            socket->status = ++socket->stage < socket->stage_count ? PIPE_BUSY : PIPE_DONE;
        }
    }
    return reply != USB_NAK;
}

/* Returns the length of the reply, or -1. */
static int request(struct socket *socket, uint16_t code, uint16_t value, uint8_t *data,
                   uint16_t size)
{
    uint8_t setup[PIPES_SETUP_SIZE] = {0};
    put_le16(setup, code);
    put_le16(setup + 2, value);
    put_le16(setup + 4, code == SET_PORT_FEATURE || code == CLEAR_PORT_FEATURE ? STICK_PORT : 0);
    put_le16(setup + 6, size);
    control(&socket->pipes, setup, data);
    for (const uint64_t limit = socket->now + REQUEST_TIME;
         socket->status == PIPE_BUSY && socket->now < limit; socket->now += PACKET_TIME) {
        transact(socket);
    }
    uint16_t moved;
    return status(&socket->pipes, &moved) == PIPE_DONE ? moved : -1;
}

static bool describe(struct socket *socket, struct usb_function *function)
{
    uint8_t reply[ENUMERATION_BUFFER];
    socket->control_packet_size = socket->bus.stick->device.identity.control_packet_size;
    int size = request(socket, GET_DESCRIPTOR, 0x0100, reply, DEVICE_DESCRIPTOR_SIZE);
    if (size < 0) {
        return false;
    }
    descriptors_take_device(reply, size, sizeof reply, function);
    size = request(socket, GET_DESCRIPTOR, 0x0200, reply, sizeof reply);
    if (size < 0) {
        return false;
    }
    descriptors_take_configuration(reply, size, sizeof reply, USB_FUNCTION_STICK, function);
    socket->pipes.vendor_id = function->vendor_id;
    socket->pipes.product_id = function->product_id;
    socket->pipes.serial_index = function->serial_index;
    socket->pipes.interface = function->interface;
    socket->pipes.pads_commands = function->pads_commands;
    memcpy(socket->pipes.endpoints, function->endpoints, sizeof function->endpoints);
    return function->kind == USB_FUNCTION_STICK && request(socket, SET_ADDRESS, 1, NULL, 0) == 0;
}

/* Takes a hub one step towards the reset of the stick's port. Returns false when none is left. */
static bool set_hub_up(struct socket *socket)
{
    static const struct {
        uint16_t code, value, wait_ms;
    } steps[] = {
        {SET_ADDRESS, HUB_ADDRESS, 3},       {SET_CONFIGURATION, 1, 0},
        {SET_PORT_FEATURE, PORT_POWER, 110}, {CLEAR_PORT_FEATURE, PORT_CONNECTION_CHANGE, 0},
        {SET_PORT_FEATURE, PORT_RESET, 30},  {CLEAR_PORT_FEATURE, PORT_RESET_CHANGE, 0},
    };
    if (!socket->bus.config.has_hub || socket->hub_step == sizeof steps / sizeof *steps) {
        return false;
    }
    const unsigned step = socket->hub_step++;
    socket->address = step ? HUB_ADDRESS : 0;
    socket->control_packet_size = USB_PACKET_MAX;
    const bool has_worked = request(socket, steps[step].code, steps[step].value, NULL, 0) == 0;
    socket->address = 0;
    socket->enumerate_at = socket->now + steps[step].wait_ms * MILLISECOND;
    if (!has_worked) {
        reset_port(&socket->pipes);
    }
    return true;
}

static void enumerate(struct socket *socket)
{
    struct usb_function function;
    if (set_hub_up(socket)) {
        return;
    }
    if (socket->address == 0 && describe(socket, &function)) {
        socket->address = 1;
        socket->enumerate_at = socket->now + 3 * MILLISECOND;
    } else if (socket->address == 1 && request(socket, SET_CONFIGURATION, 1, NULL, 0) == 0) {
        socket->is_enumerating = false;
        socket->toggles[PIPE_IN] = socket->toggles[PIPE_OUT] = false;
        scsi_disk_attach(&socket->disk, &socket->pipes);
    } else {
        reset_port(&socket->pipes);
    }
}

/* What happens at a hub's port is seen only at the next poll, and never if the hub is dead.
 * Returns true if the stick needs a reset. */
static bool poll_hub(struct socket *socket)
{
    const struct usb_hub *hub = &socket->bus.hub;
    const bool is_dead = hub->hangs || !hub->device.configured;
    if (!socket->bus.config.has_hub || socket->now < socket->hub_poll_at ||
        (is_dead && !socket->is_port_empty)) {
        return false;
    }
    const bool was_empty = socket->is_port_empty;
    socket->hub_poll_at = socket->now + HUB_INTERVAL;
    socket->is_port_empty = !socket->bus.stick_plugged;
    return was_empty || (!socket->is_enumerating && hub->ports[STICK_PORT - 1].changes);
}

static void watch_port(struct socket *socket)
{
    const bool has_changed = poll_hub(socket);
    if (usb_bus_speed(&socket->bus) == USB_DISCONNECTED || socket->is_port_empty) {
        socket->is_enumerating = false;
        scsi_disk_detach(&socket->disk, false);
    } else if (has_changed || socket->connections != socket->bus.connections) {
        socket->connections = socket->bus.connections;
        scsi_disk_detach(&socket->disk, true);
        reset_port(&socket->pipes);
    } else if (socket->is_enumerating && socket->now >= socket->enumerate_at) {
        enumerate(socket);
    }
}

bool socket_poll(struct socket *socket, uint64_t now)
{
    socket->now = now = later(now, socket->now); /* enumeration runs ahead */
    if (now >= socket->bus.next_event) {
        usb_bus_run(&socket->bus, now);
    }
    watch_port(socket);
    bool is_at_work = now < socket->wire_free_at;
    if (socket->status == PIPE_BUSY && !is_at_work && transact(socket)) {
        socket->wire_free_at = now + PACKET_TIME;
        is_at_work = true;
    }
    return socket->disk.disk.poll(&socket->disk.disk, (uint32_t)(now / MILLISECOND)) || is_at_work;
}

static void note_violation(void *context, uint64_t time, const char *rule, const char *detail)
{
    struct socket *socket = context;
    if (!socket->violation[0]) {
        snprintf(socket->violation, sizeof socket->violation, "%.6f %s: %s", in_seconds(time), rule,
                 detail);
    }
}

void socket_reboot(struct socket *socket)
{
    scsi_disk_init(&socket->disk);
    socket->status = PIPE_FAILED;
    socket->connections = socket->bus.connections - 1;
}

void socket_init(struct socket *socket, struct usb_bus_config config)
{
    memset(socket, 0, sizeof *socket);
    socket->pipes = (struct pipes){.control = control,
                                   .bulk = bulk,
                                   .status = status,
                                   .abort = abort_transfer,
                                   .reset_toggle = reset_toggle,
                                   .reset_port = reset_port};
    config.referee = (struct usb_referee){note_violation, socket};
    usb_bus_init(&socket->bus, &config, &socket->faults);
    socket_reboot(socket);
}
