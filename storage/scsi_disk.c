#include "storage/scsi_disk.h"

#include <assert.h>
#include <string.h>

enum phase {
    PHASE_DETACHED,
    PHASE_MOUNTING,
    PHASE_IDLE,
    PHASE_MEDIA_CHECK, /* TEST UNIT READY, to see whether the card is still there */
    PHASE_FETCHING,    /* reads a block that is to be written in part */
    PHASE_MOVING,
    PHASE_VERIFYING, /* reads a write back, since its residue is in doubt */
    PHASE_FLUSHING,
};

enum {
    MOST_BLOCKS = UINT16_MAX
};

static void finish(struct scsi_disk *disk, enum disk_result result)
{
    if (disk->transfer) {
        disk->transfer->result = disk->is_cancelled && result != DISK_OK ? DISK_CANCELLED : result;
        disk->transfer = NULL;
    }
}

/* A stick reports its own reset in the same way as a change of medium. */
static void note_attention(struct scsi_disk *disk)
{
    disk->was_away |= disk->link.sense.problem == SCSI_UNIT_ATTENTION && !disk->expects_reset;
}

static void leave_ready(struct scsi_disk *disk, enum disk_state state)
{
    disk->was_away |= state != DISK_STARTING;
    disk->disk.info.state = state;
    finish(disk, state == DISK_STARTING ? DISK_TRY_AGAIN : DISK_GONE);
}

static void revalidate(struct scsi_disk *disk)
{
    disk->phase = PHASE_MOUNTING;
    mount_again(&disk->mount);
}

/* The fault may have hidden a change of medium, so the medium is identified again first. */
static void retry_after_revalidation(struct scsi_disk *disk)
{
    note_attention(disk);
    leave_ready(disk, DISK_STARTING);
    revalidate(disk);
}

/* After a time-out, a card may have been out of its reader for long enough to be changed. */
static void await_port_reset(struct scsi_disk *disk)
{
    disk->phase = PHASE_DETACHED;
    disk->expects_reset = true;
    disk->was_away |= disk->link.bot.has_timed_out;
    leave_ready(disk, DISK_STARTING);
}

static void end_transfer(struct scsi_disk *disk, enum disk_result result)
{
    finish(disk, result);
    disk->phase = PHASE_IDLE;
    if (disk->has_written_fingerprint) {
        revalidate(disk);
    }
}

static void take_medium(struct scsi_disk *disk)
{
    struct disk_info *info = &disk->disk.info;
    const uint32_t medium = fingerprint_recognise(&disk->memory, &disk->mount.print);
    const uint32_t epoch = info->epoch + (disk->was_away || medium != info->medium);
    *info = disk->mount.info;
    info->state = DISK_READY;
    info->medium = medium;
    info->epoch = epoch;
    disk->has_written_fingerprint = disk->was_away = disk->expects_reset = false;
    disk->phase = PHASE_IDLE;
}

static bool poll_mount(struct scsi_disk *disk, uint32_t now_ms)
{
    note_attention(disk);
    const bool has_worked = mount_poll(&disk->mount, now_ms);
    if (disk->mount.disk_state != DISK_READY) {
        leave_ready(disk, disk->mount.disk_state);
    }
    if (disk->mount.step == MOUNT_FOUND) {
        take_medium(disk);
    }
    return has_worked;
}

static void query(struct scsi_disk *disk, enum phase phase, enum scsi_query query)
{
    disk->phase = phase;
    link_start(&disk->link, scsi_query(query), disk->mount.lun, NULL);
}

static void count_moved_sector(struct scsi_disk *disk)
{
    disk->transfer->moved += disk->is_moving_for_client;
    disk->is_moving_for_client = false;
}

static void send_command(struct scsi_disk *disk, enum phase phase)
{
    const bool is_write = phase == PHASE_MOVING && disk->transfer->operation == DISK_WRITE;
    const uint8_t shift = disk->mount.shift;
    disk->phase = phase;
    disk->next = disk->first;
    *(is_write ? &disk->sent_hash : &disk->read_back_hash) = 0;
    count_moved_sector(disk);
    link_start(&disk->link,
               scsi_transfer(is_write ? PIPE_OUT : PIPE_IN, disk->first >> shift,
                             (disk->end - disk->first) >> shift, shift),
               disk->mount.lun, phase == PHASE_FETCHING ? disk->block : NULL);
}

/* Sends the command for as much of the rest of the transfer as one command may carry. */
static void begin_part(struct scsi_disk *disk)
{
    const struct disk_transfer *transfer = disk->transfer;
    const uint32_t block = 1u << disk->mount.shift, mask = block - 1;
    const uint32_t from = transfer->lba + transfer->moved;
    uint32_t count = transfer->count - transfer->moved;
    if (count > MOST_BLOCKS) {
        count = MOST_BLOCKS;
        count -= (from + count) & mask;
    }

    bool is_partial = false;
    if (transfer->operation == DISK_WRITE) {
        const uint32_t to_hashed = fingerprint_distance(&disk->memory, from);
        is_partial = (from & mask) || count < block;
        count = is_partial ? 1 : count & ~mask;
        count = to_hashed < count ? to_hashed + 1 : count;
    }
    disk->first = from & ~mask;
    disk->end = (from + count + mask) & ~mask;
    send_command(disk, is_partial ? PHASE_FETCHING : PHASE_MOVING);
}

static void begin_transfer(struct scsi_disk *disk)
{
    const struct disk_transfer *transfer = disk->transfer;
    const struct disk_info *info = &disk->disk.info;
    if (transfer->medium != info->medium) {
        finish(disk, DISK_GONE);
    } else if (disk->is_cancelled) {
        finish(disk, DISK_CANCELLED);
    } else if (transfer->operation == DISK_FLUSH) {
        query(disk, PHASE_FLUSHING, SCSI_SYNCHRONIZE_CACHE);
    } else if (transfer->lba >= info->sectors || transfer->count > info->sectors - transfer->lba) {
        finish(disk, DISK_OUT_OF_RANGE);
    } else if (transfer->count == 0) {
        finish(disk, DISK_OK);
    } else {
        begin_part(disk);
    }
}

/* Sectors of a block that are outside the transfer go to and from our own copy of it. */
static bool move_sector(struct scsi_disk *disk)
{
    struct disk_transfer *transfer = disk->transfer;
    const bool is_write = transfer->operation == DISK_WRITE;
    const bool has_counted = disk->is_moving_for_client;
    count_moved_sector(disk);
    if (disk->is_cancelled && is_write) {
        link_abort(&disk->link);
        await_port_reset(disk);
        return true;
    }

    /* A cancelled read runs on into our own block, which spares the stick a reset. */
    const uint32_t index = disk->next - transfer->lba;
    const uint32_t within_block = disk->next & ((1u << disk->mount.shift) - 1);
    uint8_t *sector = disk->block + within_block * DISK_SECTOR_SIZE;
    if (index < transfer->count && !disk->is_cancelled) {
        sector = transfer->buffer(transfer->context, index);
        if (!sector) {
            return has_counted;
        }
        disk->is_moving_for_client = true;
    }
    if (is_write) {
        disk->has_written_fingerprint |= fingerprint_note_write(&disk->memory, disk->next, sector);
        if (disk->link.residues[PIPE_OUT] == LINK_RESIDUES_UNKNOWN) {
            disk->sent_hash = fingerprint_hash(disk->sent_hash, sector, DISK_SECTOR_SIZE);
        }
    }
    disk->next++;
    link_move(&disk->link, sector, DISK_SECTOR_SIZE);
    return true;
}

static void hash_sector_read_back(struct scsi_disk *disk)
{
    disk->read_back_hash = fingerprint_hash(disk->read_back_hash, disk->block, DISK_SECTOR_SIZE);
}

static void read_sector_back(struct scsi_disk *disk)
{
    if (disk->next++ != disk->first) {
        hash_sector_read_back(disk);
    }
    link_move(&disk->link, disk->block, DISK_SECTOR_SIZE);
}

static void note_failed_sector(struct scsi_disk *disk)
{
    const struct scsi_sense *sense = &disk->link.sense;
    struct disk_transfer *transfer = disk->transfer;
    const uint8_t shift = disk->mount.shift;
    uint32_t lba = transfer->lba;
    if (disk->phase != PHASE_FLUSHING) {
        const bool is_ours = sense->has_block && sense->block >= disk->first >> shift &&
                             sense->block < disk->end >> shift;
        lba = is_ours ? sense->block << shift : disk->first;
    }
    transfer->failed_lba = lba > transfer->lba ? lba : transfer->lba;
}

static void command_failed(struct scsi_disk *disk)
{
    switch (disk->link.sense.problem) {
    case SCSI_MEDIUM_ERROR:
        note_failed_sector(disk);
        end_transfer(disk, DISK_MEDIUM_ERROR);
        break;
    case SCSI_DATA_PROTECT:
        end_transfer(disk, DISK_WRITE_PROTECTED);
        break;
    case SCSI_OUT_OF_RANGE:
        end_transfer(disk, DISK_OUT_OF_RANGE);
        break;
    default:
        retry_after_revalidation(disk);
        break;
    }
}

static void part_passed(struct scsi_disk *disk)
{
    const struct disk_transfer *transfer = disk->transfer;
    count_moved_sector(disk);
    const bool is_whole = transfer->moved == transfer->count;
    if (!is_whole && disk->is_cancelled) {
        end_transfer(disk, DISK_CANCELLED);
    } else if (!is_whole && disk->phase == PHASE_FETCHING) {
        send_command(disk, PHASE_MOVING);
    } else if (!is_whole) {
        begin_part(disk);
    } else if (transfer->operation == DISK_WRITE && disk->mount.has_write_cache) {
        query(disk, PHASE_FLUSHING, SCSI_SYNCHRONIZE_CACHE);
    } else {
        end_transfer(disk, DISK_OK);
    }
}

static void verification_passed(struct scsi_disk *disk)
{
    hash_sector_read_back(disk);
    if (disk->read_back_hash == disk->sent_hash) {
        disk->link.residues[PIPE_OUT] = LINK_RESIDUES_WRONG;
        part_passed(disk);
    } else {
        retry_after_revalidation(disk);
    }
}

/* Some sticks that claim a cache fail this command without saying that they lack it. */
static bool cannot_flush(const struct scsi_disk *disk)
{
    const enum scsi_problem problem = disk->link.sense.problem;
    return !disk->has_flushed && (problem == SCSI_ILLEGAL_REQUEST || problem == SCSI_NO_SENSE);
}

static void command_ended(struct scsi_disk *disk)
{
    const struct link *link = &disk->link;
    const bool has_passed = link->status == BOT_PASSED && link->size == link->bot.length;
    if (disk->phase == PHASE_MEDIA_CHECK) {
        if (has_passed) {
            disk->phase = PHASE_IDLE;
        } else {
            retry_after_revalidation(disk);
        }
    } else if (disk->phase == PHASE_FLUSHING && cannot_flush(disk)) {
        disk->mount.has_write_cache = false;
        end_transfer(disk, DISK_OK);
    } else if (link->bot.direction == PIPE_OUT && link_has_doubtful_residue(link)) {
        send_command(disk, PHASE_VERIFYING);
    } else if (!has_passed) {
        command_failed(disk);
    } else if (disk->phase == PHASE_VERIFYING) {
        verification_passed(disk);
    } else if (disk->phase == PHASE_FLUSHING) {
        disk->has_flushed = true;
        end_transfer(disk, DISK_OK);
    } else {
        part_passed(disk);
    }
}

static bool poll_idle(struct scsi_disk *disk, uint32_t now_ms)
{
    if (disk->transfer) {
        begin_transfer(disk);
        return true;
    }
    if (disk->mount.is_removable && now_ms - disk->last_command_ms >= SCSI_DISK_MEDIA_CHECK_MS) {
        query(disk, PHASE_MEDIA_CHECK, SCSI_TEST_UNIT_READY);
        return true;
    }
    return false;
}

static bool poll(struct disk *base, uint32_t now_ms)
{
    struct scsi_disk *disk = (struct scsi_disk *)base;
    if (disk->phase == PHASE_DETACHED) {
        return false;
    }
    if (disk->phase == PHASE_IDLE) {
        return poll_idle(disk, now_ms);
    }

    const bool has_worked = link_poll(&disk->link, now_ms);
    disk->last_command_ms = now_ms;
    if (disk->link.is_port_reset) {
        await_port_reset(disk);
        return true;
    }
    if (disk->link.status == BOT_BUSY) {
        return has_worked;
    }
    if (disk->phase == PHASE_MOUNTING) {
        return poll_mount(disk, now_ms) || has_worked;
    }
    if (disk->link.status == BOT_WANTS_DATA && disk->phase == PHASE_VERIFYING) {
        read_sector_back(disk);
        return true;
    }
    if (disk->link.status == BOT_WANTS_DATA) {
        return move_sector(disk) || has_worked;
    }
    command_ended(disk);
    return true;
}

static void start(struct disk *base, struct disk_transfer *transfer)
{
    struct scsi_disk *disk = (struct scsi_disk *)base;
    assert(!disk->transfer);
    assert(transfer->operation == DISK_FLUSH || transfer->buffer);
    transfer->moved = 0;
    transfer->result = DISK_PENDING;
    transfer->failed_lba = transfer->lba;
    disk->transfer = transfer;
    disk->is_cancelled = disk->is_moving_for_client = false;
    if (base->info.state != DISK_READY) {
        leave_ready(disk, base->info.state);
    }
}

static void cancel(struct disk *base)
{
    ((struct scsi_disk *)base)->is_cancelled = true;
}

void scsi_disk_init(struct scsi_disk *disk)
{
    memset(disk, 0, sizeof *disk);
    disk->disk.start = start;
    disk->disk.cancel = cancel;
    disk->disk.poll = poll;
}

void scsi_disk_attach(struct scsi_disk *disk, struct pipes *pipes)
{
    scsi_disk_detach(disk, true);
    disk->was_away |= !disk->expects_reset;
    disk->has_flushed = false;
    disk->phase = PHASE_MOUNTING;
    link_open(&disk->link, pipes);
    mount_begin(&disk->mount, &disk->link, disk->block);
}

void scsi_disk_detach(struct scsi_disk *disk, bool is_expected)
{
    if (disk->phase != PHASE_DETACHED) {
        disk->phase = PHASE_DETACHED;
        disk->link.bot.pipes->abort(disk->link.bot.pipes);
    }
    leave_ready(disk, is_expected ? DISK_STARTING : DISK_NO_DEVICE);
}

bool scsi_disk_is_empty(const struct scsi_disk *disk)
{
    return disk->phase == PHASE_MOUNTING && disk->mount.step == MOUNT_WAITING &&
           disk->mount.disk_state == DISK_NO_MEDIUM;
}
