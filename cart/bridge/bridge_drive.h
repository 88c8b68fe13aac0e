/* The bridge's commands that need the disk, run on core 1, and its messages to and from core 0. */
#ifndef CART_BRIDGE_BRIDGE_DRIVE_H
#define CART_BRIDGE_BRIDGE_DRIVE_H

#include "storage/block_queue.h"
#include "storage/disk.h"

/* docs/programming/bridge.md describes them. */
enum bridge_command {
    BRIDGE_START = 0x01,
    BRIDGE_GET_VENDOR_ID = 0x02,
    BRIDGE_GET_NAMES = 0x03,
    BRIDGE_GET_SECTOR_COUNT = 0x04,
    BRIDGE_GET_SECTOR_SIZE = 0x05,
    BRIDGE_READ = 0x06,
    BRIDGE_READ_NEXT = 0x07,
    BRIDGE_WRITE = 0x08,
    BRIDGE_WRITE_NEXT = 0x09,
    BRIDGE_GET_STATE = 0x10,
    BRIDGE_READ_MANY = 0x11,
    BRIDGE_WRITE_MANY = 0x12,
    BRIDGE_ADOPT_MEDIUM = 0x13,
    BRIDGE_GET_SERIAL = 0x14,
    BRIDGE_CHECK_MEDIUM = 0x15,
    BRIDGE_COMMANDS,
};

/* Why the status last became BRIDGE_FAILED. */
enum bridge_cause {
    BRIDGE_NO_FAILURE,
    BRIDGE_NO_DISK,
    BRIDGE_OUT_OF_RANGE,
    BRIDGE_UNREADABLE,
    BRIDGE_UNWRITABLE,
    BRIDGE_WRITE_PROTECTED,
    BRIDGE_OTHER_MEDIUM,
    BRIDGE_DISK_FAULT,
    BRIDGE_MISUSE,
};

/* The answer of BRIDGE_ADOPT_MEDIUM and BRIDGE_CHECK_MEDIUM, in Nextor's numbers. */
enum bridge_medium {
    BRIDGE_MEDIUM_ABSENT,
    BRIDGE_MEDIUM_SAME,
    BRIDGE_MEDIUM_CHANGED,
};

union bridge_message {
    struct block_message message;
    struct {             /* a request */
        uint8_t command; /* BRIDGE_READ and BRIDGE_WRITE stand for their NEXT forms too */
        bool continues;  /* not a new command: the client has finished a sector */
        uint32_t lba;
        uint8_t count;        /* 0 is 256; follows `lba`, as it does on the port */
        uint8_t block_offset; /* BRIDGE_WRITE: where in `block` the sector starts */
    };
    struct { /* a reply */
        uint8_t cause;
        uint8_t good_sectors; /* before the one that failed */
        bool is_last;         /* no sector follows this one */
        uint32_t length;      /* of the reply's sector */
    };
};

enum {
    BRIDGE_ADDRESS_SIZE = 4
};

struct bridge_drive {
    bool is_open; /* the command's sectors are a block_stream */
    uint8_t medium_answer;
    uint32_t medium, epoch; /* adopted last; medium 0 stands for the first since reset */
    _Atomic uint32_t blocks_returned;

    /* BRIDGE_WRITE's sector, which a client sends without waiting. Core 0 fills it, and lends it
     * to core 1 until blocks_returned goes up. It has room for an address before the sector, and
     * for one byte too many. */
    union {
        uint8_t block[BRIDGE_ADDRESS_SIZE + DISK_SECTOR_SIZE + 1];
        uint32_t address; /* both machines are little-endian */
    };
};

/* As block_client's serve. */
bool bridge_drive_serve(struct bridge_drive *drive, struct block_server *server,
                        const struct block_message *request, bool is_new,
                        struct block_reply *reply);

#endif
