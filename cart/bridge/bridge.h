/*
 * The I/O-port bridge, as core 0 sees it. docs/programming/bridge.md is the protocol.
 *
 *     9Eh   write: a command      read: the status
 *     9Fh   write: its operands   read: its answer, then FFh
 *
 * What needs no disk is answered here, before the Z80 can look. The rest goes to core 1, in
 * bridge_drive.c. Any command ends the one before.
 */
#ifndef CART_BRIDGE_BRIDGE_H
#define CART_BRIDGE_BRIDGE_H

#include "cart/bridge/bridge_drive.h"
#include "cart/disk_request.h"

enum {
    BRIDGE_CONTROL_PORT = 0x9E,
    BRIDGE_DATA_PORT = 0x9F,
};

enum bridge_status {
    BRIDGE_READY = 0x00,
    BRIDGE_BUSY = 0x01,
    BRIDGE_FAILED = 0xFF,
};

/* Bits of a phase, so that a hook tests for a group of phases in one instruction. */
enum {
    BRIDGE_ACCEPTS_DATA = 0x10,
    BRIDGE_MAY_NEED_DATA = DISK_REQUEST_WAITING, /* but has not asked the client for it yet */
};

enum bridge_phase {
    BRIDGE_IDLE,
    BRIDGE_SENDING,                                    /* has bytes for the client to read */
    BRIDGE_WAITING = DISK_REQUEST_WAITING,             /* for core 1 */
    BRIDGE_REQUESTING_DATA = BRIDGE_MAY_NEED_DATA | 1, /* the client has yet to read the status */
    BRIDGE_RECEIVING = BRIDGE_ACCEPTS_DATA,            /* takes bytes until `when_full` */
    /* After a repeated BRIDGE_WRITE: takes bytes, which may or may not begin with an address,
     * until the status is read. */
    BRIDGE_RECEIVING_REPEAT = BRIDGE_ACCEPTS_DATA | 1,
};

/* The published Nextor driver sends a command again after its address. */
enum bridge_repeat {
    BRIDGE_REPEAT_NONE = 0,
    BRIDGE_REPEAT_SEEN = 1, /* of a read; if bytes follow, it was a new command after all */
    /* The address has just come. With these values, one comparison recognises the repeat. */
    BRIDGE_READ_MAY_REPEAT = BRIDGE_READ,
    BRIDGE_WRITE_MAY_REPEAT = BRIDGE_WRITE,
};

/* Small fields first: a Cortex-M0+ reaches only the first 32 bytes in one instruction. */
struct bridge {
    uint8_t status, data; /* what the ports read */
    uint8_t phase;        /* enum bridge_phase */
    uint8_t repeat;       /* enum bridge_repeat */
    bool is_last;         /* no sector follows this one */
    bool can_read_next, can_write_next;
    struct {
        uint8_t disk, cause, good_sectors;
    } state;                      /* BRIDGE_GET_STATE's answer */
    union bridge_message message; /* the request being put together */

    uint8_t *cursor;
    const uint8_t *end;
    void (*when_full)(struct bridge *bridge);
    uint32_t next_read, next_write;
    struct disk_request request;
    struct bridge_drive drive;

    struct bus_window status_window, data_window;
    struct bus_writer command_writer, data_writer;
};

/* Takes the two ports in `map`. */
void bridge_init(struct bridge *bridge, struct bus_map *map, struct block_queue *queue);

#endif
