#include "storage/mapped_disk.h"

#include <assert.h>
#include <stddef.h>

static bool is_stale(const struct mapped_disk *disk)
{
    return disk->absent_ms > MAPPED_DISK_LONGEST_ABSENCE_MS;
}

static void follow_the_stick(struct mapped_disk *disk, uint32_t now_ms)
{
    const struct disk_info *stick = &disk->stick->info;
    struct disk_info *info = &disk->disk.info;
    const bool is_ours = stick->state == DISK_READY && stick->fingerprint == disk->map->fingerprint;

    /* Time in DISK_STARTING counts neither way: a busy stick may spend 30 s there. */
    if (info->state == DISK_NO_DEVICE || info->state == DISK_NO_MEDIUM) {
        disk->absent_ms += is_stale(disk) ? 0 : now_ms - disk->last_poll_ms;
    }
    disk->last_poll_ms = now_ms;

    if (is_stale(disk) || (stick->state == DISK_READY && !is_ours)) {
        info->state = DISK_NO_MEDIUM;
    } else if (!is_ours) {
        info->state = stick->state;
    } else if (info->state != DISK_READY || info->epoch != stick->epoch) {
        *info = *stick;
        info->sectors = disk_map_size(disk->map);
        info->write_protected |= !disk->map->floppy_count && disk->map->read_only;
        disk->absent_ms = 0;
    }
}

static void finish(struct mapped_disk *disk, enum disk_result result)
{
    disk->transfer->result = result;
    disk->transfer = NULL;
}

static uint8_t *part_buffer(void *context, uint32_t index)
{
    const struct mapped_disk *disk = context;
    return disk->transfer->buffer(disk->transfer->context, disk->done + index);
}

static void start_part(struct mapped_disk *disk)
{
    const struct disk_transfer *transfer = disk->transfer;
    disk->part = (struct disk_transfer){.operation = transfer->operation,
                                        .medium = transfer->medium,
                                        .buffer = part_buffer,
                                        .context = disk};
    if (transfer->operation != DISK_FLUSH) {
        const uint32_t left = transfer->count - disk->done;
        const uint32_t run = disk_map_find(disk->map, transfer->lba + disk->done, &disk->part.lba);
        disk->part.count = run < left ? run : left;
    }
    disk->is_part_running = true;
    disk->stick->start(disk->stick, &disk->part);
}

static bool poll_part(struct mapped_disk *disk)
{
    struct disk_transfer *transfer = disk->transfer;
    const struct disk_transfer *part = &disk->part;
    const bool has_moved = transfer->moved != disk->done + part->moved;
    transfer->moved = disk->done + part->moved;
    if (part->result == DISK_PENDING) {
        return has_moved;
    }
    disk->is_part_running = false;
    if (part->result != DISK_OK) {
        const uint32_t into_part = part->failed_lba - part->lba;
        transfer->failed_lba += disk->done + (into_part < part->count ? into_part : 0);
        finish(disk, part->result);
        return true;
    }
    disk->done += part->count;
    if (disk->done == transfer->count) {
        finish(disk, DISK_OK);
    }
    return true;
}

static bool read_made_up_sector(struct mapped_disk *disk)
{
    struct disk_transfer *transfer = disk->transfer;
    uint8_t *sector = part_buffer(disk, 0);
    if (!sector) {
        return false;
    }
    disk_map_make_up_sector(disk->map, transfer->lba + disk->done, sector);
    transfer->moved = ++disk->done;
    if (disk->done == transfer->count) {
        finish(disk, DISK_OK);
    }
    return true;
}

/* Returns DISK_PENDING if the transfer may go on. */
static enum disk_result check(const struct mapped_disk *disk)
{
    const struct disk_transfer *transfer = disk->transfer;
    const struct disk_info *info = &disk->disk.info;
    if (disk->is_cancelled) {
        return DISK_CANCELLED;
    }
    if (info->state != DISK_READY || transfer->medium != info->medium) {
        return info->state == DISK_STARTING ? DISK_TRY_AGAIN : DISK_GONE;
    }
    if (transfer->operation == DISK_FLUSH) {
        return DISK_PENDING;
    }
    if (transfer->lba >= info->sectors || transfer->count > info->sectors - transfer->lba) {
        return DISK_OUT_OF_RANGE;
    }
    if (transfer->operation == DISK_WRITE &&
        !disk_map_may_write(disk->map, transfer->lba, transfer->count)) {
        return DISK_WRITE_PROTECTED;
    }
    return transfer->count ? DISK_PENDING : DISK_OK;
}

static bool go_on(struct mapped_disk *disk)
{
    const struct disk_transfer *transfer = disk->transfer;
    const enum disk_result result = check(disk);
    if (result != DISK_PENDING) {
        finish(disk, result);
    } else if (transfer->operation == DISK_READ &&
               transfer->lba + disk->done < disk_map_made_up_sectors(disk->map)) {
        return read_made_up_sector(disk);
    } else {
        start_part(disk);
    }
    return true;
}

static bool poll(struct disk *base, uint32_t now_ms)
{
    struct mapped_disk *disk = (struct mapped_disk *)base;
    follow_the_stick(disk, now_ms);
    if (!disk->transfer) {
        return false;
    }
    return disk->is_part_running ? poll_part(disk) : go_on(disk);
}

static void start(struct disk *base, struct disk_transfer *transfer)
{
    struct mapped_disk *disk = (struct mapped_disk *)base;
    assert(!disk->transfer);
    transfer->moved = 0;
    transfer->result = DISK_PENDING;
    transfer->failed_lba = transfer->lba;
    disk->transfer = transfer;
    disk->done = 0;
    disk->is_cancelled = false;
}

static void cancel(struct disk *base)
{
    struct mapped_disk *disk = (struct mapped_disk *)base;
    disk->is_cancelled = true;
    if (disk->is_part_running && disk->part.result == DISK_PENDING) {
        disk->stick->cancel(disk->stick);
    }
}

void mapped_disk_init(struct mapped_disk *disk, struct disk *stick, const struct disk_map *map,
                      uint32_t now_ms)
{
    *disk = (struct mapped_disk){
        .disk = {.start = start, .cancel = cancel, .poll = poll},
        .stick = stick,
        .map = map,
        .last_poll_ms = now_ms,
    };
    follow_the_stick(disk, now_ms);
}
