#include "cart/bridge/bridge.h"

#include <string.h>

#include "cart/bridge/bridge_request.h"

enum {
    NO_DATA = 0xFF
};

static const uint8_t sector_size[4] = {DISK_SECTOR_SIZE & 0xFF, DISK_SECTOR_SIZE >> 8};

/* Core 1 may be rewriting the description of a disk that has just been plugged in. */
BUS_INLINE uint8_t fetch(const uint8_t *byte)
{
    return atomic_load_explicit((const _Atomic uint8_t *)byte, memory_order_relaxed);
}

BUS_INLINE void send(struct bridge *bridge, const void *bytes, size_t length)
{
    bridge->cursor = (uint8_t *)bytes;
    bridge->end = (const uint8_t *)bytes + length;
    bridge->is_last = true;
    bridge->data = fetch(bytes);
    bridge_enter(bridge, BRIDGE_SENDING, BRIDGE_READY);
}

BUS_INLINE void receive(struct bridge *bridge, uint8_t *bytes, size_t length,
                        void (*when_full)(struct bridge *))
{
    bridge->cursor = bytes;
    bridge->end = bytes + length;
    bridge->when_full = when_full;
    bridge_enter(bridge, BRIDGE_RECEIVING, BRIDGE_BUSY);
}

BUS_INLINE uint8_t *operands(struct bridge *bridge)
{
    return (uint8_t *)&bridge->message + offsetof(union bridge_message, lba);
}

BUS_INLINE uint32_t disk_sectors(const struct bridge *bridge)
{
    return atomic_load_explicit(&bridge->request.queue->description.sectors, memory_order_relaxed);
}

BUS_INLINE bool may_repeat(const struct bridge *bridge)
{
    return bridge->repeat != BRIDGE_REPEAT_NONE && bridge->repeat != BRIDGE_REPEAT_SEEN;
}

BUS_INLINE bool accepts_data(const struct bridge *bridge)
{
    return bridge->phase & BRIDGE_ACCEPTS_DATA;
}

BUS_INLINE bool is_data_premature(const struct bridge *bridge)
{
    return bridge->phase & BRIDGE_MAY_NEED_DATA;
}

/* The fence that goes with it is in write_data: a command's hook has no time for one. */
BUS_INLINE bool is_block_lent(const struct bridge *bridge)
{
    return bridge->request.buffers_lent !=
           atomic_load_explicit(&bridge->drive.blocks_returned, memory_order_relaxed);
}

/* What happens when the client has sent enough. */

static void block_is_full(struct bridge *bridge)
{
    bridge->can_write_next = false;
    bridge->message.block_offset = 0;
    bridge_start_request(bridge);
}

static void block_has_overflowed(struct bridge *bridge)
{
    bridge_fail(bridge, BRIDGE_MISUSE);
}

static void address_may_have_come(struct bridge *bridge)
{
    bridge->repeat = BRIDGE_WRITE_MAY_REPEAT;
    bridge->end = bridge->drive.block + sizeof bridge->drive.block;
    bridge->when_full = block_has_overflowed;
}

static void count_has_come(struct bridge *bridge)
{
    bridge_start_request(bridge);
}

BUS_INLINE void start_read(struct bridge *bridge)
{
    uint32_t sectors = disk_sectors(bridge);
    if (bridge->message.lba < sectors) {
        bridge_start_request(bridge);
    } else {
        bridge_fail(bridge, sectors ? BRIDGE_OUT_OF_RANGE : BRIDGE_NO_DISK);
    }
}

BUS_INLINE void start_write(struct bridge *bridge)
{
    uint32_t sectors = disk_sectors(bridge);
    if (bridge->message.lba < sectors) {
        receive(bridge, bridge->drive.block, DISK_SECTOR_SIZE, block_is_full);
    } else {
        bridge->can_write_next = false;
        bridge_fail(bridge, sectors ? BRIDGE_OUT_OF_RANGE : BRIDGE_NO_DISK);
    }
}

static void read_address_has_come(struct bridge *bridge)
{
    bridge->repeat = BRIDGE_READ_MAY_REPEAT;
    start_read(bridge);
}

static void write_address_has_come(struct bridge *bridge)
{
    bridge->repeat = BRIDGE_WRITE_MAY_REPEAT;
    start_write(bridge);
}

/* The commands. */

BUS_INLINE bool select_disk_command(struct bridge *bridge, enum bridge_command command)
{
    bridge->message.command = command;
    if (!disk_sectors(bridge)) {
        bridge_fail(bridge, BRIDGE_NO_DISK);
        return false;
    }
    return true;
}

BUS_INLINE void send_description(struct bridge *bridge, const void *bytes, size_t length)
{
    if (atomic_load_explicit(&bridge->request.queue->description.state, memory_order_acquire) ==
        DISK_READY) {
        send(bridge, bytes, length);
    } else {
        bridge_fail(bridge, BRIDGE_NO_DISK);
    }
}

BUS_INLINE void begin_read(struct bridge *bridge)
{
    bridge->can_read_next = false;
    if (select_disk_command(bridge, BRIDGE_READ)) {
        receive(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE, read_address_has_come);
    }
}

BUS_INLINE void read_next(struct bridge *bridge)
{
    if (!bridge->can_read_next) {
        bridge_fail(bridge, BRIDGE_MISUSE);
        return;
    }
    bridge->can_read_next = false;
    bridge->message.command = BRIDGE_READ;
    bridge->message.lba = bridge->next_read;
    start_read(bridge);
}

BUS_INLINE void begin_write(struct bridge *bridge)
{
    bridge->can_write_next = false;
    if (is_block_lent(bridge)) {
        bridge_fail(bridge, BRIDGE_MISUSE);
    } else if (select_disk_command(bridge, BRIDGE_WRITE)) {
        receive(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE, write_address_has_come);
    }
}

/* can_write_next is never set while the block is lent. */
BUS_INLINE void write_next(struct bridge *bridge)
{
    if (!bridge->can_write_next) {
        bridge_fail(bridge, BRIDGE_MISUSE);
        return;
    }
    bridge->message.command = BRIDGE_WRITE;
    bridge->message.lba = bridge->next_write;
    start_write(bridge);
}

BUS_INLINE void repeat_command(struct bridge *bridge, uint32_t command)
{
    if (command == BRIDGE_READ) {
        bridge->repeat = BRIDGE_REPEAT_SEEN;
        return;
    }
    if (bridge->phase == BRIDGE_RECEIVING_REPEAT) {
        bridge->message.lba = bridge->drive.address;
    }
    bridge->repeat = BRIDGE_REPEAT_NONE;
    receive(bridge, bridge->drive.block, BRIDGE_ADDRESS_SIZE, address_may_have_come);
    bridge->phase = BRIDGE_RECEIVING_REPEAT;
}

/* The hooks. */

static void write_command(void *device, uint32_t port, uint32_t command)
{
    (void)port;
    struct bridge *bridge = device;
    if (command == bridge->repeat && may_repeat(bridge)) {
        repeat_command(bridge, command);
        return;
    }
    bridge->repeat = BRIDGE_REPEAT_NONE;
    bridge->data = NO_DATA;

    const struct block_description *description = &bridge->request.queue->description;
    switch (command) {
    case BRIDGE_ADOPT_MEDIUM:
        bridge->can_read_next = bridge->can_write_next = false;
        /* fall through */
    case BRIDGE_CHECK_MEDIUM:
    case BRIDGE_START:
        bridge->message.command = (uint8_t)command;
        bridge_start_request(bridge);
        break;
    case BRIDGE_GET_VENDOR_ID:
        send_description(bridge, description->vendor_id, sizeof description->vendor_id);
        break;
    case BRIDGE_GET_NAMES:
        send_description(bridge, description->names, sizeof description->names);
        break;
    case BRIDGE_GET_SECTOR_COUNT:
        send_description(bridge, description->sector_count, sizeof description->sector_count);
        break;
    case BRIDGE_GET_SECTOR_SIZE:
        send_description(bridge, sector_size, sizeof sector_size);
        break;
    case BRIDGE_GET_SERIAL:
        send_description(bridge, description->serial, sizeof description->serial);
        break;
    case BRIDGE_GET_STATE:
        bridge->state.disk = atomic_load_explicit(&description->state, memory_order_relaxed);
        send(bridge, &bridge->state, sizeof bridge->state);
        break;
    case BRIDGE_READ:
        begin_read(bridge);
        break;
    case BRIDGE_READ_NEXT:
        read_next(bridge);
        break;
    case BRIDGE_WRITE:
        begin_write(bridge);
        break;
    case BRIDGE_WRITE_NEXT:
        write_next(bridge);
        break;
    case BRIDGE_READ_MANY:
    case BRIDGE_WRITE_MANY:
        if (select_disk_command(bridge, command)) {
            receive(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE + 1, count_has_come);
        }
        break;
    default:
        bridge_fail(bridge, BRIDGE_MISUSE);
    }
}

BUS_INLINE void take_stray_byte(struct bridge *bridge, uint32_t value)
{
    if (bridge->repeat == BRIDGE_REPEAT_SEEN) {
        bridge->data = NO_DATA;
        bridge->can_read_next = false;
        uint8_t *address = operands(bridge);
        address[0] = (uint8_t)value;
        receive(bridge, address + 1, BRIDGE_ADDRESS_SIZE - 1, read_address_has_come);
    } else if (bridge->message.command == BRIDGE_WRITE_MANY && is_data_premature(bridge)) {
        /* To drop it would shift every byte that follows. */
        bridge_fail(bridge, BRIDGE_MISUSE);
    }
    bridge->repeat = BRIDGE_REPEAT_NONE;
}

static void write_data(void *device, uint32_t port, uint32_t value)
{
    (void)port;
    struct bridge *bridge = device;
    if (!accepts_data(bridge)) {
        take_stray_byte(bridge, value);
        return;
    }
    uint8_t *cursor = bridge->cursor;
    const uint8_t *end = bridge->end;
    bridge->repeat = BRIDGE_REPEAT_NONE;
    bridge->cursor = cursor + 1;
    *cursor = (uint8_t)value;
    if (cursor + 1 == end) {
        bridge->when_full(bridge);
    } else {
        /* Pairs with core 1's return of the block. An address always comes before its use. */
        atomic_thread_fence(memory_order_acquire);
    }
}

static void data_was_read(void *device, uint32_t port)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->phase != BRIDGE_SENDING) {
        return;
    }
    bridge->repeat = BRIDGE_REPEAT_NONE;
    uint8_t *cursor = bridge->cursor + 1;
    if (cursor != bridge->end) {
        bridge->cursor = cursor;
        bridge->data = fetch(cursor);
        return;
    }
    bridge->data = NO_DATA;
    if (bridge->is_last) {
        bridge_enter(bridge, BRIDGE_IDLE, BRIDGE_READY);
    } else {
        bridge_continue_request(bridge);
    }
}

/*
 * "08h, address, 08h" is either one command repeated, or one given up and another begun. To guess
 * would put a sector in the wrong place. The number of bytes before the client's poll tells which.
 */
BUS_INLINE void resolve_repeated_write(struct bridge *bridge)
{
    size_t length = (size_t)(bridge->cursor - bridge->drive.block);
    if (length == BRIDGE_ADDRESS_SIZE) {
        bridge->message.lba = bridge->drive.address;
        write_address_has_come(bridge);
    } else if (length == DISK_SECTOR_SIZE) {
        bridge->message.block_offset = 0;
        bridge_start_request(bridge);
    } else if (length == BRIDGE_ADDRESS_SIZE + DISK_SECTOR_SIZE) {
        bridge->message.lba = bridge->drive.address;
        bridge->message.block_offset = BRIDGE_ADDRESS_SIZE;
        bridge_start_request(bridge);
    }
}

static void status_was_read(void *device, uint32_t port)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->phase == BRIDGE_REQUESTING_DATA) {
        bridge_enter(bridge, BRIDGE_RECEIVING, BRIDGE_BUSY);
    } else if (bridge->phase == BRIDGE_RECEIVING_REPEAT) {
        resolve_repeated_write(bridge);
    } else if (may_repeat(bridge) && bridge->status != BRIDGE_BUSY) {
        /* The client knows how the command has ended, so its next one is new. */
        bridge->repeat = BRIDGE_REPEAT_NONE;
    }
}

static void preempt(void *device)
{
    struct bridge *bridge = device;
    if (bridge->phase != BRIDGE_IDLE) {
        bridge->data = NO_DATA;
        bridge->repeat = BRIDGE_REPEAT_NONE;
        bridge_fail(bridge, BRIDGE_MISUSE);
    }
}

static bool serve(void *device, struct block_server *server, const struct block_message *request,
                  bool is_new, struct block_reply *reply)
{
    struct bridge *bridge = device;
    return bridge_drive_serve(&bridge->drive, server, request, is_new, reply);
}

void bridge_init(struct bridge *bridge, struct bus_map *map, struct block_queue *queue)
{
    memset(bridge, 0, sizeof *bridge);
    bridge->data = NO_DATA;
    bridge->request = (struct disk_request){.map = map,
                                            .queue = queue,
                                            .phase = &bridge->phase,
                                            .fill = bridge_fill_request,
                                            .take_reply = bridge_take_reply,
                                            .client = {preempt, serve, bridge}};
    bridge->status_window =
        (struct bus_window){(bus_location)&bridge->status, 0, status_was_read, bridge};
    bridge->data_window =
        (struct bus_window){(bus_location)&bridge->data, 0, data_was_read, bridge};
    bridge->command_writer = (struct bus_writer){write_command, bridge};
    bridge->data_writer = (struct bus_writer){write_data, bridge};
    map->ports[BRIDGE_CONTROL_PORT] = &bridge->status_window;
    map->ports[BRIDGE_DATA_PORT] = &bridge->data_window;
    map->port_writers[BRIDGE_CONTROL_PORT] = &bridge->command_writer;
    map->port_writers[BRIDGE_DATA_PORT] = &bridge->data_writer;
}
