/*
 * A run of sectors between a client, which takes them one at a time, and the disk, which moves
 * them in one command. Core 1 only.
 *
 *              confirmed              next                end
 *     read   ------|--- handed over ---|---- arriving -----|-- read ahead --|
 *     write  ------|--- kept, to be sent again if need be -|
 *
 * Sector n lives in slot n % slot_count of a ring. A read hands sectors over as they arrive, but
 * its last only when the disk has confirmed them all. If the disk fails first, what was handed
 * over is read again and compared. A write is done when the disk has confirmed all of it.
 *
 * A write that is longer than the ring goes in parts, and no slot is used again before its part is
 * confirmed. So any write can be sent again.
 */
#ifndef STORAGE_BLOCK_STREAM_H
#define STORAGE_BLOCK_STREAM_H

#include "storage/disk.h"

enum {
    BLOCK_LONGEST_RUN = 256,
    /* Sizes of the ring. The largest holds DOS 2's longest write, which is then one command. */
    BLOCK_SLOTS = 32,
    BLOCK_FEWEST_STREAMED_SLOTS = 8,
    BLOCK_FEWEST_SLOTS = 2,
    /* Covers the disk's latency, at the 2.6 ms that a Z80 needs for a sector. More would only
     * keep an unrelated command waiting. */
    BLOCK_READ_AHEAD = 4,
    BLOCK_ATTEMPTS = 8, /* transfers that may fail in a row */
};

enum block_pace {
    BLOCK_STREAMED,
    BLOCK_ONE_AT_A_TIME, /* one sector a transfer, and none ahead of the client */
};

typedef uint32_t block_slot[DISK_SECTOR_SIZE / sizeof(uint32_t)];

struct block_ring {
    block_slot *slots;
    uint32_t slot_count; /* a power of two */
    enum block_pace pace;
};

enum block_result {
    BLOCK_WAIT,
    BLOCK_OK,
    BLOCK_NO_DISK,
    BLOCK_OUT_OF_RANGE,
    BLOCK_UNREADABLE,
    BLOCK_UNWRITABLE,
    BLOCK_WRITE_PROTECTED,
    BLOCK_OTHER_MEDIUM, /* not the one that the write was meant for */
    BLOCK_FAULT,        /* the disk kept failing, or took too long */
};

enum block_purpose {
    BLOCK_NO_TRANSFER,
    BLOCK_FOR_CLIENT,
    BLOCK_FOR_READ_AHEAD,
    BLOCK_FOR_VERIFICATION,
    BLOCK_ABANDONED,
};

struct block_stream {
    bool is_open;
    bool is_lent;          /* the client has a sector */
    bool is_single_sector; /* one sector a transfer; after a medium error, that finds which */
    bool reads_ahead;      /* until a transfer fails */
    bool is_stale;         /* what was read ahead is too old for another run */
    uint8_t failures;      /* since the last transfer that worked */
    struct block_ring ring;
    enum disk_operation operation;
    enum block_result failure;  /* BLOCK_OK so far */
    enum block_purpose purpose; /* of `transfer`, which starts at `confirmed` */
    uint32_t medium, epoch;
    uint32_t confirmed, next, end;
    uint32_t granted; /* how many of the transfer's sectors have a slot */
    struct disk *disk;
    struct disk_transfer transfer;

    uint32_t digests[BLOCK_LONGEST_RUN]; /* of the sectors handed over unconfirmed */
};

void block_stream_init(struct block_stream *stream, struct disk *disk, struct block_ring ring);

/* Before a new command; it abandons a run that is unfinished. BLOCK_OK, BLOCK_NO_DISK, or
 * BLOCK_WAIT while the disk starts. */
enum block_result block_stream_disk_ready(struct block_stream *stream);

/* Starts a run on the disk that is ready, and abandons the last. A write goes only to `medium`.
 * A flush has no sectors. Failures show in the calls below. */
void block_stream_open(struct block_stream *stream, enum disk_operation operation, uint32_t lba,
                       uint32_t count, uint32_t medium);

/* Takes back the sector last read and, with BLOCK_OK, gives the next. */
enum block_result block_stream_read(struct block_stream *stream, uint8_t **sector);

/* With BLOCK_OK, gives the next sector to fill, or NULL when the run is confirmed. */
enum block_result block_stream_write(struct block_stream *stream, uint8_t **sector);
/* That sector is full. */
void block_stream_commit(struct block_stream *stream);

/* After a failure: the first sector of the run that is not known to be good. */
static inline uint32_t block_stream_failed_lba(const struct block_stream *stream)
{
    return stream->confirmed < stream->next ? stream->confirmed : stream->next;
}

/* The next run will use nothing that this one has read. */
static inline void block_stream_expire(struct block_stream *stream)
{
    stream->is_stale = true;
}

/* Abandons the run. Sectors already committed may or may not be written. */
void block_stream_close(struct block_stream *stream);

/* Abandons the run and lends a slot until the next one opens. NULL: not yet. */
uint8_t *block_stream_borrow(struct block_stream *stream);

/* Starts transfers and deals with their results. Returns true if it did something. */
bool block_stream_poll(struct block_stream *stream);

#endif
