#include "cart/bridge/bridge_drive.h"

#include <string.h>

#include "storage/block_server.h"

static const uint8_t causes[] = {
    [BLOCK_OK] = BRIDGE_NO_FAILURE,
    [BLOCK_NO_DISK] = BRIDGE_NO_DISK,
    [BLOCK_OUT_OF_RANGE] = BRIDGE_OUT_OF_RANGE,
    [BLOCK_UNREADABLE] = BRIDGE_UNREADABLE,
    [BLOCK_UNWRITABLE] = BRIDGE_UNWRITABLE,
    [BLOCK_WRITE_PROTECTED] = BRIDGE_WRITE_PROTECTED,
    [BLOCK_OTHER_MEDIUM] = BRIDGE_OTHER_MEDIUM,
    [BLOCK_FAULT] = BRIDGE_DISK_FAULT,
};

static uint32_t adopted_medium(const struct bridge_drive *drive, const struct block_server *server)
{
    return drive->medium ? drive->medium : server->first_medium;
}

static enum bridge_medium check_medium(const struct bridge_drive *drive,
                                       const struct block_server *server)
{
    const struct disk_info *disk = block_server_disk(server);
    if (disk->state != DISK_READY) {
        return BRIDGE_MEDIUM_ABSENT;
    }
    /* A stick that has been away may have been in a PC. */
    uint32_t epoch = drive->medium ? drive->epoch : server->first_epoch;
    bool is_same = disk->medium == adopted_medium(drive, server) && disk->epoch == epoch;
    return is_same ? BRIDGE_MEDIUM_SAME : BRIDGE_MEDIUM_CHANGED;
}

static void adopt_medium(struct bridge_drive *drive, const struct disk_info *disk)
{
    if (disk->state == DISK_READY) {
        drive->medium = disk->medium;
        drive->epoch = disk->epoch;
    }
}

static bool awaits_medium(uint8_t command)
{
    return command == BRIDGE_START || command == BRIDGE_ADOPT_MEDIUM ||
           command == BRIDGE_CHECK_MEDIUM;
}

static bool takes_count(uint8_t command)
{
    return command == BRIDGE_READ_MANY || command == BRIDGE_WRITE_MANY;
}

static enum block_result move_sector(struct bridge_drive *drive, struct block_server *server,
                                     const union bridge_message *request, uint8_t **sector)
{
    struct block_stream *stream = &server->stream;
    uint8_t command = request->command;
    bool is_read = command == BRIDGE_READ || command == BRIDGE_READ_MANY;
    if (!drive->is_open) {
        enum block_result ready = block_stream_disk_ready(stream);
        if (ready != BLOCK_OK) {
            return ready;
        }
        uint32_t count = request->count ? request->count : BLOCK_LONGEST_RUN;
        block_stream_open(stream, is_read ? DISK_READ : DISK_WRITE, request->lba,
                          takes_count(command) ? count : 1, adopted_medium(drive, server));
        drive->is_open = true;
    }
    if (is_read) {
        return block_stream_read(stream, sector);
    }

    enum block_result result = block_stream_write(stream, sector);
    if (command == BRIDGE_WRITE && *sector) {
        memcpy(*sector, drive->block + request->block_offset, DISK_SECTOR_SIZE);
        block_stream_commit(stream);
        return BLOCK_WAIT;
    }
    return result;
}

static void return_block(struct bridge_drive *drive)
{
    uint32_t count = atomic_load_explicit(&drive->blocks_returned, memory_order_relaxed);
    atomic_store_explicit(&drive->blocks_returned, count + 1, memory_order_release);
}

static bool serve_sectors(struct bridge_drive *drive, struct block_server *server,
                          const union bridge_message *request, struct block_reply *reply)
{
    const struct block_stream *stream = &server->stream;
    uint8_t *sector = NULL;
    enum block_result result = block_server_time_out(
        server, move_sector(drive, server, request, &sector), BLOCK_TIMEOUT_MS);
    if (result == BLOCK_WAIT) {
        return false;
    }

    union bridge_message answer = {.cause = causes[result], .length = DISK_SECTOR_SIZE};
    if (drive->is_open) {
        answer.good_sectors = (uint8_t)(block_stream_failed_lba(stream) - request->lba);
        answer.is_last = stream->next == stream->end;
    }
    if (request->command == BRIDGE_WRITE) {
        return_block(drive);
    }
    *reply = (struct block_reply){answer.message, result == BLOCK_OK ? sector : NULL};
    return true;
}

bool bridge_drive_serve(struct bridge_drive *drive, struct block_server *server,
                        const struct block_message *message, bool is_new, struct block_reply *reply)
{
    const union bridge_message request = {*message};
    uint8_t command = request.command;
    if (is_new && !request.continues) {
        drive->is_open = false;
        server->must_finish = command == BRIDGE_WRITE;
    } else if (is_new && command == BRIDGE_WRITE_MANY) {
        block_stream_commit(&server->stream);
    }
    if (!awaits_medium(command)) {
        return serve_sectors(drive, server, &request, reply);
    }

    if (!block_server_has_settled(server)) {
        return false;
    }
    const union bridge_message answer = {.is_last = true, .length = sizeof drive->medium_answer};
    *reply = (struct block_reply){answer.message, NULL};
    if (command != BRIDGE_START) {
        drive->medium_answer = check_medium(drive, server);
        reply->sector = &drive->medium_answer;
    }
    if (command == BRIDGE_ADOPT_MEDIUM) {
        adopt_medium(drive, block_server_disk(server));
    }
    return true;
}
