#include "storage/files/sectors.h"

#include <string.h>

enum {
    MAX_ATTEMPTS = 8,
    MAX_TRANSFER = 128,  /* sectors; some sticks fail longer commands */
    LOOK_UP_SECTORS = 2, /* a directory entry with its long name may straddle two */
};

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static bool is_aligned(const void *bytes)
{
    return (uintptr_t)bytes % sizeof(uint32_t) == 0;
}

void sectors_init(struct sectors *sectors, struct disk *disk, sectors_wait *wait, void *context)
{
    memset(sectors, 0, sizeof *sectors);
    sectors->disk = disk;
    sectors->wait = wait;
    sectors->context = context;
    sectors->transfer.result = DISK_OK;
}

void sectors_attach(struct sectors *sectors)
{
    if (!sectors_are_attached(sectors)) {
        sectors->medium = sectors->disk->info.medium;
        sectors->epoch = sectors->disk->info.epoch;
        sectors->data_start = sectors->cluster_sectors = 0;
        sectors->data.count = sectors->table.count = 0;
        sectors->filling = NULL;
    }
}

bool sectors_are_attached(const struct sectors *sectors)
{
    const struct disk_info *info = &sectors->disk->info;
    return (info->state == DISK_READY || info->state == DISK_STARTING) && sectors->medium &&
           info->medium == sectors->medium && info->epoch == sectors->epoch;
}

bool sectors_are_busy(const struct sectors *sectors)
{
    return sectors->transfer.result == DISK_PENDING;
}

static uint8_t *sector_buffer(void *context, uint32_t index)
{
    return ((struct sectors *)context)->bytes + index * DISK_SECTOR_SIZE;
}

/* Sees the transfer to its end. Returns false if it is left running. */
static bool settle(struct sectors *sectors, bool may_leave)
{
    while (sectors_are_busy(sectors)) {
        if (!sectors->wait(sectors->context) && may_leave && sectors_are_busy(sectors)) {
            return false;
        }
    }
    if (sectors->filling && sectors->transfer.result == DISK_OK) {
        *sectors->filling = (struct cache_line){sectors->transfer.lba, sectors->transfer.count};
    }
    sectors->filling = NULL;
    return true;
}

/* `line` is the cache line that `bytes` belongs to, or NULL. */
static enum sectors_result transfer(struct sectors *sectors, enum disk_operation operation,
                                    uint32_t lba, uint32_t count, uint8_t *bytes,
                                    struct cache_line *line)
{
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        while (sectors_are_attached(sectors) && sectors->disk->info.state != DISK_READY) {
            if (!sectors->wait(sectors->context) && operation == DISK_READ) {
                return SECTORS_BUSY;
            }
        }
        if (!sectors_are_attached(sectors)) {
            return SECTORS_GONE;
        }
        sectors->bytes = bytes;
        sectors->filling = line;
        sectors->transfer = (struct disk_transfer){.operation = operation,
                                                   .medium = sectors->medium,
                                                   .lba = lba,
                                                   .count = count,
                                                   .buffer = sector_buffer,
                                                   .context = sectors};
        sectors->disk->start(sectors->disk, &sectors->transfer);
        if (!settle(sectors, line != NULL)) {
            return SECTORS_BUSY;
        }
        switch (sectors->transfer.result) {
        case DISK_OK:
            return SECTORS_OK;
        case DISK_TRY_AGAIN:
            break;
        case DISK_GONE:
            return SECTORS_GONE;
        case DISK_WRITE_PROTECTED:
            return SECTORS_PROTECTED;
        default:
            return SECTORS_FAILED;
        }
    }
    return SECTORS_FAILED;
}

/* Reads on to the cluster's end, and past it only where clusters have been following each other. */
static uint32_t read_ahead(const struct sectors *sectors, uint32_t lba)
{
    const bool is_sequential = lba == sectors->data.lba + sectors->data.count;
    const uint32_t into_cluster = (lba - sectors->data_start) % sectors->cluster_sectors;
    if (into_cluster == 0 && is_sequential) {
        return SECTORS_DATA_LINE;
    }
    if (into_cluster == 0 || is_sequential) {
        return least(sectors->cluster_sectors - into_cluster, SECTORS_DATA_LINE);
    }
    return LOOK_UP_SECTORS;
}

static enum sectors_result read_cached(struct sectors *sectors, uint32_t lba, uint8_t *to)
{
    const bool is_data = sectors->cluster_sectors && lba >= sectors->data_start;
    struct cache_line *line = is_data ? &sectors->data : &sectors->table;
    uint8_t *bytes = (uint8_t *)(is_data ? sectors->data_words : sectors->table_words);
    if (lba - line->lba >= line->count) {
        const uint32_t count = least(is_data ? read_ahead(sectors, lba) : SECTORS_TABLE_LINE,
                                     sectors->disk->info.sectors - lba);
        line->count = 0;
        enum sectors_result result = transfer(sectors, DISK_READ, lba, count, bytes, line);
        if (result == SECTORS_FAILED && count > 1) {
            /* The bad sector may be one that nobody asked for. */
            result = transfer(sectors, DISK_READ, lba, 1, bytes, line);
        }
        if (result != SECTORS_OK) {
            return result;
        }
    }
    memcpy(to, bytes + (lba - line->lba) * DISK_SECTOR_SIZE, DISK_SECTOR_SIZE);
    return SECTORS_OK;
}

static enum sectors_result begin(struct sectors *sectors, uint32_t lba, uint32_t count,
                                 bool may_leave)
{
    if (!settle(sectors, may_leave)) {
        return SECTORS_BUSY;
    }
    if (!sectors_are_attached(sectors)) {
        return SECTORS_GONE;
    }
    return (uint64_t)lba + count <= sectors->disk->info.sectors ? SECTORS_OK : SECTORS_FAILED;
}

enum sectors_result sectors_read(struct sectors *sectors, uint32_t lba, uint32_t count, void *to)
{
    uint8_t *bytes = to;
    enum sectors_result result = begin(sectors, lba, count, true);
    while (count && result == SECTORS_OK) {
        uint32_t step = 1;
        if (count >= SECTORS_DATA_LINE && is_aligned(bytes)) {
            step = least(count, MAX_TRANSFER);
            result = transfer(sectors, DISK_READ, lba, step, bytes, NULL);
        } else {
            result = read_cached(sectors, lba, bytes);
        }
        lba += step;
        count -= step;
        bytes += step * DISK_SECTOR_SIZE;
    }
    return result;
}

enum sectors_result sectors_write(struct sectors *sectors, uint32_t lba, uint32_t count,
                                  const void *from)
{
    const uint8_t *bytes = from;
    enum sectors_result result = begin(sectors, lba, count, false);
    sectors->data.count = sectors->table.count = 0;
    while (count && result == SECTORS_OK) {
        const uint32_t step = least(count, is_aligned(bytes) ? MAX_TRANSFER : SECTORS_DATA_LINE);
        uint8_t *aligned = is_aligned(bytes)
                               ? (uint8_t *)bytes
                               : memcpy(sectors->data_words, bytes, step * DISK_SECTOR_SIZE);
        result = transfer(sectors, DISK_WRITE, lba, step, aligned, NULL);
        lba += step;
        count -= step;
        bytes += step * DISK_SECTOR_SIZE;
    }
    return result;
}

enum sectors_result sectors_flush(struct sectors *sectors)
{
    const enum sectors_result result = begin(sectors, 0, 0, false);
    return result == SECTORS_OK ? transfer(sectors, DISK_FLUSH, 0, 0, NULL, NULL) : result;
}
