/*
 * A disk of 512-byte sectors, as core 1 sees it. Nothing blocks: poll moves things on.
 * storage/scsi_disk.h is the real one; tests have others.
 */
#ifndef STORAGE_DISK_H
#define STORAGE_DISK_H

#include <stdbool.h>
#include <stdint.h>

enum {
    DISK_SECTOR_SIZE = 512
};

enum disk_state {
    DISK_NO_DEVICE, /* nothing that could become a disk is plugged in */
    DISK_STARTING,  /* something is being enumerated, spun up or recovered: worth waiting for */
    DISK_NO_MEDIUM, /* a card reader with no card */
    DISK_READY,
};

enum disk_result {
    DISK_PENDING,
    DISK_OK,        /* the stick has confirmed all of it */
    DISK_TRY_AGAIN, /* a transport fault or UNIT ATTENTION. Nothing of this transfer is confirmed,
                       and sectors already read may be junk. Start it again once DISK_READY. */
    DISK_MEDIUM_ERROR, /* unreadable or unwritable; nothing is confirmed */
    DISK_WRITE_PROTECTED,
    DISK_OUT_OF_RANGE,
    DISK_GONE, /* unplugged, or no longer the medium that the transfer names */
    DISK_CANCELLED,
};

/* All but `state` describe the medium last seen ready. */
struct disk_info {
    enum disk_state state;
    uint32_t medium;  /* never 0; the same when the same stick or card returns */
    uint32_t epoch;   /* goes up whenever the contents may have changed behind our back */
    uint32_t sectors; /* at most FFFFFFFFh */
    /* Knows the medium after a restart too. It changes with sector 0 and the boot sector. */
    uint32_t fingerprint;
    uint16_t vendor_id;
    bool write_protected;
    char vendor[8], product[16], revision[4], serial[20]; /* printable ASCII, padded with spaces */
};

enum disk_operation {
    DISK_READ,
    DISK_WRITE,
    DISK_FLUSH
};

/* One SCSI command, streamed. The caller owns it until `result` is no longer DISK_PENDING. */
struct disk_transfer {
    enum disk_operation operation;
    uint32_t medium; /* nothing is sent to any other */
    uint32_t lba, count;

    /* The word-aligned buffer of sector `index` of this transfer, asked for in order. NULL means
     * "not yet": the stream waits, with no time-out, and asks again. */
    uint8_t *(*buffer)(void *context, uint32_t index);
    void *context;

    /* Set by the disk. */
    uint32_t moved; /* sectors that have crossed the wire, confirmed or not */
    enum disk_result result;
    uint32_t failed_lba; /* with DISK_MEDIUM_ERROR: from the sense data, or else `lba` */
};

struct disk {
    struct disk_info info;
    /* One transfer at a time. */
    void (*start)(struct disk *disk, struct disk_transfer *transfer);
    /* Ends the transfer soon, without inventing data; its result tells when. */
    void (*cancel)(struct disk *disk);
    /* Returns true if it did something, and should be called again before the core sleeps. */
    bool (*poll)(struct disk *disk, uint32_t now_ms);
};

#endif
