#include "cart/bridge.h"

#include <string.h>

enum {
    NO_DATA = 0xFF
};

static const uint8_t sector_size[4] = {DISK_SECTOR_SIZE & 0xFF, DISK_SECTOR_SIZE >> 8};

/* Core 1 may be rewriting the facts about a disk that has just come. */
static inline uint8_t fetch(const uint8_t *byte)
{
    return atomic_load_explicit((const _Atomic uint8_t *)byte, memory_order_relaxed);
}

static inline void enter(struct bridge *bridge, enum bridge_phase phase, enum bridge_status status)
{
    bridge->phase = phase;
    bridge->status = status;
}

static inline void fail(struct bridge *bridge, enum bridge_cause cause)
{
    enter(bridge, BRIDGE_IDLE, BRIDGE_FAILED);
    bridge->state.cause = cause;
    bridge->state.good_sectors = 0;
}

static inline void offer(struct bridge *bridge, const void *bytes, size_t length)
{
    bridge->cursor = (uint8_t *)bytes;
    bridge->end = (const uint8_t *)bytes + length;
    bridge->is_last = true;
    bridge->data = fetch(bytes);
    enter(bridge, BRIDGE_OFFERING, BRIDGE_READY);
}

static inline void take(struct bridge *bridge, uint8_t *bytes, size_t length,
                        void (*when_full)(struct bridge *))
{
    bridge->cursor = bytes;
    bridge->end = bytes + length;
    bridge->when_full = when_full;
    enter(bridge, BRIDGE_TAKING, BRIDGE_BUSY);
}

static inline uint8_t *operands(struct bridge *bridge)
{
    return (uint8_t *)&bridge->request + offsetof(union bridge_message, lba);
}

static inline uint32_t disk_sectors(const struct bridge *bridge)
{
    return atomic_load_explicit(&bridge->queue->facts.sectors, memory_order_relaxed);
}

static inline bool is_block_lent(const struct bridge *bridge)
{
    return bridge->blocks_lent !=
           atomic_load_explicit(&bridge->drive.blocks_returned, memory_order_acquire);
}

/* The background steps of a request. A new command may come between any two. */

static inline bool was_abandoned(struct bridge *bridge)
{
    if (bridge->phase == BRIDGE_WAITING) {
        return false;
    }
    bridge->map->background = NULL;
    return true;
}

static void sector_is_full(struct bridge *bridge);

static void adopt_result(void *device)
{
    struct bridge *bridge = device;
    bridge->map->background = NULL;
    if (bridge->phase != BRIDGE_WAITING) {
        return;
    }
    if (!bridge->cursor) {
        enter(bridge, BRIDGE_IDLE, BRIDGE_READY);
    } else if (bridge->request.order.command == BRIDGE_WRITE_MANY) {
        bridge->when_full = sector_is_full;
        enter(bridge, BRIDGE_INVITING, BRIDGE_READY);
    } else {
        bridge->data = *bridge->cursor;
        enter(bridge, BRIDGE_OFFERING, BRIDGE_READY);
    }
}

static void adopt_sequence(void *device)
{
    struct bridge *bridge = device;
    if (was_abandoned(bridge)) {
        return;
    }
    if (bridge->request.order.command == BRIDGE_READ) {
        bridge->next_read = bridge->request.lba + 1;
        bridge->can_read_next = true;
    } else if (bridge->request.order.command == BRIDGE_WRITE) {
        bridge->next_write = bridge->request.lba + 1;
        bridge->can_write_next = true;
    }
    bridge->map->background = adopt_result;
}

static void adopt_reply(void *device)
{
    struct bridge *bridge = device;
    if (was_abandoned(bridge)) {
        return;
    }
    const struct block_reply *reply = &bridge->queue->reply;
    const union bridge_message *message = (const union bridge_message *)&reply->message;
    if (message->cause != BRIDGE_NO_FAILURE) {
        fail(bridge, message->cause);
        bridge->state.good_sectors = message->good_sectors;
        return;
    }
    bridge->is_last = message->is_last;
    bridge->cursor = reply->sector;
    bridge->end = (const uint8_t *)((uintptr_t)reply->sector + message->length);
    bridge->map->background = adopt_sequence;
}

static void await_reply(void *device)
{
    struct bridge *bridge = device;
    if (!was_abandoned(bridge) && block_queue_is_answered(bridge->queue)) {
        bridge->map->background = adopt_reply;
    }
}

static void post_request(void *device)
{
    struct bridge *bridge = device;
    if (was_abandoned(bridge)) {
        return;
    }
    bridge->blocks_lent += bridge->request.order.command == BRIDGE_WRITE;
    bridge->map->background = await_reply;
    block_queue_post(bridge->queue);
}

static void fill_request(void *device)
{
    struct bridge *bridge = device;
    if (!was_abandoned(bridge)) {
        bridge->map->background = post_request;
        bridge->queue->request.message = bridge->request.message;
    }
}

static void reserve_queue(void *device)
{
    struct bridge *bridge = device;
    if (!was_abandoned(bridge) && block_queue_reserve(bridge->queue)) {
        bridge->map->background = fill_request;
    }
}

static void claim_queue(void *device)
{
    struct bridge *bridge = device;
    bridge->map->background = reserve_queue;
    block_queue_claim(bridge->queue, &bridge->client);
}

static inline void ask(struct bridge *bridge, bool continues)
{
    struct bus_map *map = bridge->map;
    map->background = continues ? fill_request : claim_queue;
    map->background_device = bridge;
    bridge->request.order.continues = continues;
    enter(bridge, BRIDGE_WAITING, BRIDGE_BUSY);
}

/* What happens when the client has sent enough. */

static void sector_is_full(struct bridge *bridge)
{
    ask(bridge, true);
}

static void block_is_full(struct bridge *bridge)
{
    bridge->can_write_next = false;
    ask(bridge, false);
}

static void block_has_overflowed(struct bridge *bridge)
{
    fail(bridge, BRIDGE_MISUSE);
}

static void count_has_come(struct bridge *bridge)
{
    ask(bridge, false);
}

static inline void start_read(struct bridge *bridge)
{
    if (bridge->request.lba < disk_sectors(bridge)) {
        ask(bridge, false);
    } else {
        fail(bridge, BRIDGE_OUT_OF_RANGE);
    }
}

static inline void start_write(struct bridge *bridge)
{
    bridge->request.block_offset = 0;
    if (bridge->request.lba < disk_sectors(bridge)) {
        take(bridge, bridge->drive.block, DISK_SECTOR_SIZE, block_is_full);
    } else {
        bridge->can_write_next = false;
        fail(bridge, BRIDGE_OUT_OF_RANGE);
    }
}

static void read_address_has_come(struct bridge *bridge)
{
    bridge->repeat = BRIDGE_REPEAT_POSSIBLE;
    start_read(bridge);
}

static void write_address_has_come(struct bridge *bridge)
{
    bridge->repeat = BRIDGE_REPEAT_POSSIBLE;
    start_write(bridge);
}

/* The commands. */

static inline bool admit(struct bridge *bridge, enum bridge_command command)
{
    bridge->request.order.command = command;
    if (!disk_sectors(bridge)) {
        fail(bridge, BRIDGE_NO_DISK);
        return false;
    }
    return true;
}

static inline void await_rest_of_write(struct bridge *bridge)
{
    take(bridge, bridge->drive.block, sizeof bridge->drive.block, block_has_overflowed);
    bridge->phase = BRIDGE_UNSURE;
}

static inline size_t bytes_in_block(const struct bridge *bridge)
{
    return (size_t)(bridge->cursor - bridge->drive.block);
}

static inline void offer_fact(struct bridge *bridge, const void *bytes, size_t length)
{
    if (atomic_load_explicit(&bridge->queue->facts.state, memory_order_acquire) == DISK_READY) {
        offer(bridge, bytes, length);
    } else {
        fail(bridge, BRIDGE_NO_DISK);
    }
}

static inline void begin_read(struct bridge *bridge)
{
    bridge->can_read_next = false;
    if (admit(bridge, BRIDGE_READ)) {
        take(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE, read_address_has_come);
    }
}

static inline void read_next(struct bridge *bridge)
{
    if (!bridge->can_read_next) {
        fail(bridge, BRIDGE_MISUSE);
        return;
    }
    bridge->can_read_next = false;
    if (admit(bridge, BRIDGE_READ)) {
        bridge->request.lba = bridge->next_read;
        start_read(bridge);
    }
}

static inline void begin_write(struct bridge *bridge)
{
    bridge->can_write_next = false;
    if (bridge->phase == BRIDGE_UNSURE && bytes_in_block(bridge) == BRIDGE_ADDRESS_SIZE) {
        bridge->request.lba = bridge->drive.address;
        await_rest_of_write(bridge);
    } else if (is_block_lent(bridge)) {
        fail(bridge, BRIDGE_MISUSE);
    } else if (admit(bridge, BRIDGE_WRITE)) {
        take(bridge, operands(bridge), BRIDGE_ADDRESS_SIZE, write_address_has_come);
    }
}

/* can_write_next is never set while the block is lent. */
static inline void write_next(struct bridge *bridge)
{
    if (!bridge->can_write_next) {
        fail(bridge, BRIDGE_MISUSE);
    } else if (admit(bridge, BRIDGE_WRITE)) {
        bridge->request.lba = bridge->next_write;
        start_write(bridge);
    } else {
        bridge->can_write_next = false;
    }
}

static inline void repeat_command(struct bridge *bridge, uint32_t command)
{
    if (command == BRIDGE_READ) {
        bridge->repeat = BRIDGE_REPEAT_SEEN;
    } else {
        bridge->repeat = BRIDGE_REPEAT_NONE;
        await_rest_of_write(bridge);
    }
}

/* The hooks. */

static void write_command(void *device, uint32_t port, uint32_t command)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->repeat == BRIDGE_REPEAT_POSSIBLE && command == bridge->request.order.command) {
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
        ask(bridge, false);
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
        fail(bridge, BRIDGE_MISUSE);
    }
}

static inline void take_stray_byte(struct bridge *bridge, uint32_t value)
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
        fail(bridge, BRIDGE_MISUSE);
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
        enter(bridge, BRIDGE_IDLE, BRIDGE_READY);
    } else {
        ask(bridge, true);
    }
}

/*
 * "08h, address, 08h" is either one command repeated, or one given up and another begun. To guess
 * would put a sector in the wrong place. The number of bytes before the client's poll tells which.
 */
static inline void settle_write(struct bridge *bridge)
{
    size_t length = bytes_in_block(bridge);
    if (length == BRIDGE_ADDRESS_SIZE) {
        bridge->request.lba = bridge->drive.address;
        write_address_has_come(bridge);
    } else if (length == DISK_SECTOR_SIZE) {
        ask(bridge, false);
    } else if (length == BRIDGE_ADDRESS_SIZE + DISK_SECTOR_SIZE) {
        bridge->request.lba = bridge->drive.address;
        bridge->request.block_offset = BRIDGE_ADDRESS_SIZE;
        ask(bridge, false);
    }
}

static void status_was_read(void *device, uint32_t port)
{
    (void)port;
    struct bridge *bridge = device;
    if (bridge->phase == BRIDGE_INVITING) {
        enter(bridge, BRIDGE_TAKING, BRIDGE_BUSY);
    } else if (bridge->phase == BRIDGE_UNSURE) {
        settle_write(bridge);
    } else if (bridge->repeat == BRIDGE_REPEAT_POSSIBLE && bridge->status != BRIDGE_BUSY) {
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
        fail(bridge, BRIDGE_MISUSE);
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
