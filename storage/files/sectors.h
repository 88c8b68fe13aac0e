/*
 * Blocking reads and writes of one medium, over storage/disk.h.
 *
 * A file system asks for one sector at a time, and each USB command costs as much as a sector or
 * two. So short reads go through a cache that reads ahead. Writes go straight to the disk.
 */
#ifndef STORAGE_FILES_SECTORS_H
#define STORAGE_FILES_SECTORS_H

#include "storage/disk.h"

enum {
    SECTORS_DATA_LINE = 16,
    SECTORS_TABLE_LINE = 2,
};

enum sectors_result {
    SECTORS_OK,
    SECTORS_BUSY, /* `wait` gave up. A read into the cache goes on, so asking again is cheap. */
    SECTORS_GONE, /* pulled, or perhaps changed behind our back */
    SECTORS_FAILED,
    SECTORS_PROTECTED,
};

/* Polls the disk, and all that it needs. Returns false to give up a read; writes are seen out. */
typedef bool sectors_wait(void *context);

struct cache_line {
    uint32_t lba, count;
};

struct sectors {
    struct disk *disk;
    sectors_wait *wait;
    void *context;
    uint32_t medium, epoch;

    /* Where the clusters are, once that is known. Read-ahead follows them. */
    uint32_t data_start, cluster_sectors;

    struct disk_transfer transfer;
    uint8_t *bytes;
    struct cache_line *filling; /* the line that `transfer` reads into, or NULL */
    struct cache_line data, table;
    uint32_t data_words[SECTORS_DATA_LINE * DISK_SECTOR_SIZE / 4];
    uint32_t table_words[SECTORS_TABLE_LINE * DISK_SECTOR_SIZE / 4];
};

void sectors_init(struct sectors *sectors, struct disk *disk, sectors_wait *wait, void *context);

/* Binds to the medium that is in the disk now. */
void sectors_attach(struct sectors *sectors);
bool sectors_are_attached(const struct sectors *sectors);
/* Whether a read that was given up still occupies the disk. */
bool sectors_are_busy(const struct sectors *sectors);

/* Buffers may have any alignment. */
enum sectors_result sectors_read(struct sectors *sectors, uint32_t lba, uint32_t count, void *to);
enum sectors_result sectors_write(struct sectors *sectors, uint32_t lba, uint32_t count,
                                  const void *from);
enum sectors_result sectors_flush(struct sectors *sectors);

#endif
