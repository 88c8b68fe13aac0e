#include "cart/bridge/bridge.h"

#include <string.h>

#include "cart/bridge/bridge_request.h"

enum {
    NO_DATA = 0xFF
};

static const uint8_t sector_size[4] = {DISK_SECTOR_SIZE & 0xFF, DISK_SECTOR_SIZE >> 8};

/* Core 1 may be rewriting the facts about a disk that has just come. */
BUS_INLINE uint8_t fetch(const uint8_t *byte)
{
    return atomic_load_explicit((const _Atomic uint8_t *)byte, memory_order_relaxed);
}

BUS_INLINE void offer(struct bridge *bridge, const void *bytes, size_t length)
{
    bridge->cursor = (uint8_t *)bytes;
    bridge->end = (const uint8_t *)bytes + length;
    bridge->is_last = true;
    bridge->data = fetch(bytes);
    bridge_enter(bridge, BRIDGE_OFFERING, BRIDGE_READY);
}

BUS_INLINE void take(struct bridge *bridge, uint8_t *bytes, size_t length,
                     void (*when_full)(struct bridge *))
{
    bridge->cursor = bytes;
    bridge->end = bytes + length;
    bridge->when_full = when_full;
    bridge_enter(bridge, BRIDGE_TAKING, BRIDGE_BUSY);
}

BUS_INLINE uint8_t *operands(struct bridge *bridge)
{
    return (uint8_t *)&bridge->request + offsetof(union bridge_message, lba);
}

BUS_INLINE uint32_t disk_sectors(const struct bridge *bridge)
{
    return atomic_load_explicit(&bridge->queue->facts.sectors, memory_order_relaxed);
}

BUS_INLINE bool may_repeat(const struct bridge *bridge)
{
    return bridge->repeat > BRIDGE_REPEAT_SEEN;
}

/* The fence that goes with it is in write_data: a command's hook has no time for one. */
BUS_INLINE bool is_block_lent(const struct bridge *bridge)
{
    return bridge->blocks_lent !=
           atomic_load_explicit(&bridge->drive.blocks_returned, memory_order_relaxed);
}

/* What happens when the client has sent enough. */

static void block_is_full(struct bridge *bridge)
{
    bridge->can_write_next = false;
    bridge->request.block_offset = 0;
    bridge_ask(bridge, false);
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
    bridge_ask(bridge, false);
}

BUS_INLINE void start_read(struct bridge *bridge)
{
    uint32_t sectors = disk_sectors(bridge);
    if (bridge->request.lba < sectors) {
        bridge_ask(bridge, false);
    } else {
        bridge_fail(bridge, sectors ? BRIDGE_OUT_OF_RANGE : BRIDGE_NO_DISK);
    }
}

BUS_INLINE void start_write(struct bridge *bridge)
{
    uint32_t sectors = disk_sectors(bridge);
    if (bridge->request.lba < sectors) {
        take(bridge, bridge->drive.block, DISK_SECTOR_SIZE, block_is_full);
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

BUS_INLINE bool admit(struct bridge *bridge, enum bridge_command command)
{
    bridge->request.order.command = command;
    if (!disk_sectors(bridge)) {
        bridge_fail(bridge, BRIDGE_NO_DISK);
        return false;
    }
    return true;
}

BUS_INLINE void offer_fact(struct bridge *bridge, const void *bytes, size_t length)
{
    if (atomic_load_explicit(&bridge->queue->facts.state, memory_order_acquire) == DISK_READY) {
        offer(bridge, bytes, length);
    } else {
        bridge_fail(bridge, BRIDGE_NO_DISK);
    }
}

BUS_INLINE void begin_read(struct bridge *bridge)
{
    bridge->can_read_next = false;
    if (admit(bridge, BRIDGE_READ)) {
        take(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE, read_address_has_come);
    }
}

BUS_INLINE void read_next(struct bridge *bridge)
{
    if (!bridge->can_read_next) {
        bridge_fail(bridge, BRIDGE_MISUSE);
        return;
    }
    bridge->can_read_next = false;
    bridge->request.order.command = BRIDGE_READ;
    bridge->request.lba = bridge->next_read;
    start_read(bridge);
}

BUS_INLINE void begin_write(struct bridge *bridge)
{
    bridge->can_write_next = false;
    if (is_block_lent(bridge)) {
        bridge_fail(bridge, BRIDGE_MISUSE);
    } else if (admit(bridge, BRIDGE_WRITE)) {
        take(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE, write_address_has_come);
    }
}

/* can_write_next is never set while the block is lent. */
BUS_INLINE void write_next(struct bridge *bridge)
{
    if (!bridge->can_write_next) {
        bridge_fail(bridge, BRIDGE_MISUSE);
        return;
    }
    bridge->request.order.command = BRIDGE_WRITE;
    bridge->request.lba = bridge->next_write;
    start_write(bridge);
}

BUS_INLINE void repeat_command(struct bridge *bridge, uint32_t command)
{
    if (command == BRIDGE_READ) {
        bridge->repeat = BRIDGE_REPEAT_SEEN;
        return;
    }
    if (bridge->phase == BRIDGE_UNSURE) {
        bridge->request.lba = bridge->drive.address;
    }
    bridge->repeat = BRIDGE_REPEAT_NONE;
    take(bridge, bridge->drive.block, BRIDGE_ADDRESS_SIZE, address_may_have_come);
    bridge->phase = BRIDGE_UNSURE;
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

    const struct block_facts *facts = &bridge->queue->facts;
    switch (command) {
    case BRIDGE_ADOPT_MEDIUM:
        bridge->can_read_next = bridge->can_write_next = false;
        /* fall through */
    case BRIDGE_START:
        bridge->request.order.command = (uint8_t)command;
        bridge_ask(bridge, false);
        break;
    case BRIDGE_GET_VENDOR_ID:
        offer_fact(bridge, facts->vendor_id, sizeof facts->vendor_id);
        break;
    case BRIDGE_GET_NAMES:
        offer_fact(bridge, facts->names, sizeof facts->names);
        break;
    case BRIDGE_GET_SECTOR_COUNT:
        offer_fact(bridge, facts->sector_count, sizeof facts->sector_count);
        break;
    case BRIDGE_GET_SECTOR_SIZE:
        offer_fact(bridge, sector_size, sizeof sector_size);
        break;
    case BRIDGE_GET_SERIAL:
        offer_fact(bridge, facts->serial, sizeof facts->serial);
        break;
    case BRIDGE_GET_STATE:
        bridge->state.disk = atomic_load_explicit(&facts->state, memory_order_relaxed);
        offer(bridge, &bridge->state, sizeof bridge->state);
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
        if (admit(bridge, command)) {
            take(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE + 1, count_has_come);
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
        take(bridge, address + 1, BRIDGE_ADDRESS_SIZE - 1, read_address_has_come);
    } else if (bridge->request.order.command == BRIDGE_WRITE_MANY &&
               bridge->phase >= BRIDGE_WAITING) {
        /* To drop it would shift every byte that follows. */
        bridge_fail(bridge, BRIDGE_MISUSE);
    }
    bridge->repeat = BRIDGE_REPEAT_NONE;
}

static void write_data(void *device, uint32_t port, uint32_t value)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->phase < BRIDGE_UNSURE) {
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
        atomic_thread_fence(
            memory_order_acquire); /* an address comes before any use of the block */
    }
}

static void data_was_read(void *device, uint32_t port)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->phase != BRIDGE_OFFERING) {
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
        bridge_ask(bridge, true);
    }
}

/*
 * "08h, address, 08h" is either one command repeated, or one given up and another begun. To guess
 * would put a sector in the wrong place. The number of bytes before the client's poll tells which.
 */
BUS_INLINE void settle_write(struct bridge *bridge)
{
    size_t length = (size_t)(bridge->cursor - bridge->drive.block);
    if (length == BRIDGE_ADDRESS_SIZE) {
        bridge->request.lba = bridge->drive.address;
        write_address_has_come(bridge);
    } else if (length == DISK_SECTOR_SIZE) {
        bridge->request.block_offset = 0;
        bridge_ask(bridge, false);
    } else if (length == BRIDGE_ADDRESS_SIZE + DISK_SECTOR_SIZE) {
        bridge->request.lba = bridge->drive.address;
        bridge->request.block_offset = BRIDGE_ADDRESS_SIZE;
        bridge_ask(bridge, false);
    }
}

static void status_was_read(void *device, uint32_t port)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->phase == BRIDGE_INVITING) {
        bridge_enter(bridge, BRIDGE_TAKING, BRIDGE_BUSY);
    } else if (bridge->phase == BRIDGE_UNSURE) {
        settle_write(bridge);
    } else if (may_repeat(bridge) && bridge->status != BRIDGE_BUSY) {
        /* The client knows how the command has ended, so its next one is new. */
        bridge->repeat = BRIDGE_REPEAT_NONE;
    }
}

static void evict(void *device)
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
    bridge->map = map;
    bridge->queue = queue;
    bridge->client = (struct block_client){evict, serve, bridge};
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
