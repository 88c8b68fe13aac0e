/* What makes one stick or card reader differ from another, and what it counts. */
#ifndef CARTSIM_USB_STICK_CONFIG_H
#define CARTSIM_USB_STICK_CONFIG_H

#include <stdio.h>

#include "cartsim/usb/medium.h"
#include "cartsim/usb/packet.h"

enum {
    STICK_SECTOR_SIZE = 512,
    STICK_BLOCK_MAX = 4096,
    STICK_LUNS_MAX = 16,
};

enum stick_quirk {
    /* Unusual, but a host should cope. */
    STICK_STALLS_MAX_LUN = 1 << 0,
    STICK_PADS = 1 << 1, /* fills a failed data stage with junk, where others stall */
    STICK_HAS_NO_SERIAL = 1 << 2,
    STICK_HAS_NO_FLUSH = 1 << 3,
    STICK_HAS_NO_MODE_SENSE = 1 << 4,
    STICK_HAS_SMALL_EP0 = 1 << 5,
    STICK_IS_COMPOSITE = 1 << 6, /* storage is its second interface, with OUT listed first */
    STICK_HAS_JUNK_STRINGS = 1 << 7,
    STICK_HAS_SHORT_INQUIRY = 1 << 8,
    STICK_CLAIMS_255_LUNS = 1 << 9,
    STICK_SKIPS_STALL = 1 << 10,       /* sends its status in place of missing data */
    STICK_ADDS_EMPTY_PACKET = 1 << 11, /* after data that ends with a full one */
    STICK_MISCOUNTS_RESIDUE = 1 << 12, /* it is always the whole length */
    STICK_IS_SFF_8070 = 1 << 13,       /* an older command set: 12 bytes each, no MODE SENSE(6) */
    STICK_HAS_HUGE_RESIDUE = 1 << 14,  /* it is always above the length */
    STICK_MISCOUNTS_WRITES = 1 << 15,  /* the residue of a write is its whole length */
    STICK_MISCOUNTS_READS = 1 << 16,
    STICK_HAS_CONSTANT_TAG = 1 << 17,
    STICK_HAS_ODD_SIGNATURE = 1 << 18,
    STICK_IGNORES_RESET = 1 << 19,   /* acknowledges the class reset, and carries on */
    STICK_HAS_WRITE_CACHE = 1 << 20, /* which it loses at a port reset, or with its power */
    STICK_FAILS_FLUSH = 1 << 21,     /* claims a cache, and fails its flush with NO SENSE */
    STICK_NEEDS_DEBOUNCE = 1 << 22,  /* misses a reset in its first 100 ms with power */
    /* Nonsense, which a host need only survive. */
    STICK_HAS_EMPTY_DESCRIPTOR = 1 << 23,
    STICK_CLAIMS_LONG_CONFIGURATION = 1 << 24,
    STICK_HAS_NO_ENDPOINTS = 1 << 25,
    STICK_CLAIMS_HUGE_PACKETS = 1 << 26,
    STICK_CLAIMS_EMPTY_PACKETS = 1 << 27,
    STICK_CLAIMS_EMPTY_EP0 = 1 << 28,
    STICK_CLAIMS_ODD_BLOCKS = 1 << 29,
    STICK_CLAIMS_EMPTY_BLOCKS = 1 << 30,
};

struct stick_config {
    uint32_t block_size;
    uint8_t luns, card_lun; /* the other LUNs are empty slots */
    uint32_t quirks;
    uint64_t ready_after;   /* from getting power */
    uint64_t read_latency;  /* before a read's data */
    uint64_t write_latency; /* after a write's data */
    FILE *log;              /* a line for each command, or NULL */
};

/* The latencies are assumed. */
#define STICK_DEFAULTS                                                                             \
    {                                                                                              \
        .block_size = STICK_SECTOR_SIZE, .luns = 1, .read_latency = 1 * MILLISECOND,               \
        .write_latency = 3 * MILLISECOND                                                           \
    }

/* Sectors are of 512 bytes, whatever the block size. */
struct stick_statistics {
    uint64_t commands, failed_commands, reads, writes, flushes;
    uint64_t sectors_read, sectors_written;
    uint64_t longest_read, longest_write; /* in sectors asked for */
    uint64_t bytes_in, bytes_out;         /* in data stages */
    uint64_t reset_recoveries;
    uint64_t resets_while_busy; /* of either kind, during a pause or a write's latency */
};

#endif
