#include "cart/ide/ata_drive.h"

#include <assert.h>
#include <stddef.h>

#include "storage/block_server.h"

enum {
    IDENTIFY_TIMEOUT_MS = 5000,
    POWER_MODE_STANDBY = 0x00,
    POWER_MODE_ACTIVE = 0xFF,
    /* These two commands ignore their low four bits. */
    RECALIBRATE_CODES = 0x10,
    SEEK_CODES = 0x70,
    STEP_RATE_MASK = 0x0F,
};

enum action {
    READ,
    WRITE,
    VERIFY,
    SEEK,
    FLUSH,
    IDENTIFY,
    READ_MAX_ADDRESS,
    DIAGNOSE,
    RESET,
    SET_GEOMETRY,
    SET_MULTIPLE,
    READ_MULTIPLE,
    WRITE_MULTIPLE,
    STAND_BY,
    WAKE_UP,
    CHECK_POWER_MODE,
    ACCEPT,
    ABORT,
};

static const struct {
    uint8_t code, action;
} commands[] = {
    {0x20, READ},             /* READ SECTORS */
    {0x30, WRITE},            /* WRITE SECTORS */
    {0x21, READ},             /* READ SECTORS, no retry */
    {0x31, WRITE},            /* WRITE SECTORS, no retry */
    {0x3C, WRITE},            /* WRITE VERIFY */
    {0x40, VERIFY},           /* READ VERIFY SECTORS */
    {0x41, VERIFY},           /* READ VERIFY SECTORS, no retry */
    {0xC4, READ_MULTIPLE},    /* READ MULTIPLE */
    {0xC5, WRITE_MULTIPLE},   /* WRITE MULTIPLE */
    {0xC6, SET_MULTIPLE},     /* SET MULTIPLE MODE */
    {0x08, RESET},            /* DEVICE RESET */
    {0x10, ACCEPT},           /* RECALIBRATE */
    {0x70, SEEK},             /* SEEK */
    {0x90, DIAGNOSE},         /* EXECUTE DEVICE DIAGNOSTIC */
    {0x91, SET_GEOMETRY},     /* INITIALIZE DEVICE PARAMETERS */
    {0xE7, FLUSH},            /* FLUSH CACHE */
    {0xEC, IDENTIFY},         /* IDENTIFY DEVICE */
    {0xEF, ACCEPT},           /* SET FEATURES */
    {0xF8, READ_MAX_ADDRESS}, /* READ NATIVE MAX ADDRESS */
    {0xE0, STAND_BY},         /* STANDBY IMMEDIATE */
    {0xE1, WAKE_UP},          /* IDLE IMMEDIATE */
    {0xE2, STAND_BY},         /* STANDBY */
    {0xE3, WAKE_UP},          /* IDLE */
    {0xE5, CHECK_POWER_MODE}, /* CHECK POWER MODE */
    {0xE6, STAND_BY},         /* SLEEP */
    {0x94, STAND_BY},         /* the same six, by their ATA-1 codes */
    {0x95, WAKE_UP},
    {0x96, STAND_BY},
    {0x97, WAKE_UP},
    {0x98, CHECK_POWER_MODE},
    {0x99, STAND_BY},
};

static const uint8_t error_bits[] = {
    [BLOCK_NO_DISK] = ATA_ERROR_ABRT,
    [BLOCK_OUT_OF_RANGE] = ATA_ERROR_IDNF,
    [BLOCK_UNREADABLE] = ATA_ERROR_UNC,
    [BLOCK_UNWRITABLE] = ATA_ERROR_ABRT,
    [BLOCK_WRITE_PROTECTED] = ATA_ERROR_WP | ATA_ERROR_ABRT,
    [BLOCK_OTHER_MEDIUM] = ATA_ERROR_MC | ATA_ERROR_ABRT,
    [BLOCK_FAULT] = ATA_ERROR_ABRT,
};

/* One call's worth of work on a request. `registers` and `sector` become the reply. */
struct job {
    struct ata_drive *drive;
    struct block_server *server;
    struct block_stream *stream;
    uint8_t *registers;
    uint8_t *sector;
};

void ata_drive_init(struct ata_drive *drive)
{
    *drive = (struct ata_drive){
        .has_multiple = true,
        .geometry = {ATA_DEFAULT_HEADS, ATA_DEFAULT_TRACK_SECTORS},
    };
}

static bool takes_address(enum action action)
{
    return action == READ || action == WRITE || action == VERIFY || action == SEEK;
}

static bool uses_stream(enum action action)
{
    return takes_address(action) || action == FLUSH;
}

static enum action look_up(uint8_t code)
{
    uint8_t family = code & ~STEP_RATE_MASK;
    if (family == RECALIBRATE_CODES || family == SEEK_CODES) {
        code = family;
    }
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (commands[i].code == code) {
            return commands[i].action;
        }
    }
    return ABORT;
}

static enum action decode(const struct ata_drive *drive, struct ata_command command)
{
    enum action action = look_up(command.code);
    if (drive->has_multiple && (action == READ_MULTIPLE || action == WRITE_MULTIPLE)) {
        action = action == READ_MULTIPLE ? READ : WRITE;
    }
    /* The task file does not hold the address that the host believes it wrote. */
    return takes_address(action) && (command.ignored_writes & ATA_ADDRESS_REGISTERS) ? ABORT
                                                                                     : action;
}

/* Returns false if the address is not on the disk. `limit` is where its kind of address ends. */
static bool get_address(const struct job *job, uint32_t *lba, uint32_t *limit)
{
    const uint8_t *registers = job->registers;
    const struct disk_info *disk = block_server_disk(job->server);
    struct ata_geometry geometry = job->drive->geometry;
    uint32_t cylinder = registers[ATA_CYLINDER_HIGH] << 8 | registers[ATA_CYLINDER_LOW];
    uint32_t head = registers[ATA_HEAD] & ATA_HEAD_NUMBER;
    uint32_t sector = registers[ATA_SECTOR];

    if (registers[ATA_HEAD] & ATA_HEAD_LBA) {
        *lba = head << 24 | cylinder << 8 | sector;
        *limit = ata_lba_sectors(disk);
        return *lba < *limit;
    }
    *lba = (cylinder * geometry.heads + head) * geometry.track_sectors + sector - 1;
    *limit = ata_chs_sectors(disk, geometry);
    return sector >= 1 && sector <= geometry.track_sectors && head < geometry.heads &&
           *lba < *limit;
}

static void put_address(const struct job *job, uint32_t lba)
{
    uint8_t *registers = job->registers;
    uint32_t sector = lba;
    uint32_t cylinder = lba >> 8;
    uint32_t head = lba >> 24;
    if (!job->drive->is_lba) {
        struct ata_geometry geometry = job->drive->geometry;
        uint32_t track = lba / geometry.track_sectors;
        sector = lba - track * geometry.track_sectors + 1;
        cylinder = track / geometry.heads;
        head = track - cylinder * geometry.heads;
    }
    registers[ATA_SECTOR] = (uint8_t)sector;
    registers[ATA_CYLINDER_LOW] = (uint8_t)cylinder;
    registers[ATA_CYLINDER_HIGH] = (uint8_t)(cylinder >> 8);
    registers[ATA_HEAD] = (registers[ATA_HEAD] & ~ATA_HEAD_NUMBER) | (head & ATA_HEAD_NUMBER);
}

static enum block_result open_run(struct job *job, enum action action)
{
    struct ata_drive *drive = job->drive;
    enum block_result ready = block_stream_disk_ready(job->stream);
    if (ready != BLOCK_OK) {
        return ready;
    }
    if (action == FLUSH) {
        block_stream_open(job->stream, DISK_FLUSH, 0, 0, 0);
        return BLOCK_OK;
    }

    uint32_t lba, limit;
    uint32_t count = job->registers[ATA_COUNT] ? job->registers[ATA_COUNT] : BLOCK_LONGEST_RUN;
    drive->is_lba = job->registers[ATA_HEAD] & ATA_HEAD_LBA;
    drive->is_standing_by = false;
    if (!get_address(job, &lba, &limit)) {
        return BLOCK_OUT_OF_RANGE;
    }
    if (action == SEEK) {
        return BLOCK_OK;
    }
    if (count > limit - lba) {
        put_address(job, limit);
        return BLOCK_OUT_OF_RANGE;
    }
    /* The Sunrise driver never reports a change of disk, so Nextor writes for the first one. */
    block_stream_open(job->stream, action == WRITE ? DISK_WRITE : DISK_READ, lba, count,
                      job->server->first_medium);
    return BLOCK_OK;
}

static enum block_result verify(struct job *job)
{
    enum block_result result = BLOCK_OK;
    while (result == BLOCK_OK && job->stream->next != job->stream->end) {
        uint8_t *unseen;
        result = block_stream_read(job->stream, &unseen);
        if (result == BLOCK_OK) {
            job->server->waiting_since_ms = job->server->now_ms;
        }
    }
    return result;
}

/* Leaves the address of the current sector, or of the one that failed, and how many remain. */
static enum block_result move_sector(struct job *job, enum action action)
{
    struct block_stream *stream = job->stream;
    enum block_result result;
    if (action == VERIFY) {
        result = verify(job);
    } else if (action == READ) {
        result = block_stream_read(stream, &job->sector);
    } else {
        result = block_stream_write(stream, &job->sector);
    }
    result = block_server_time_out(job->server, result, BLOCK_TIMEOUT_MS);
    if (result == BLOCK_WAIT || action == FLUSH) {
        return result;
    }

    uint32_t lba = stream->next;
    if (result != BLOCK_OK) {
        lba = block_stream_failed_lba(stream);
    }
    job->registers[ATA_COUNT] = (uint8_t)(stream->end - lba);
    bool is_past_it = result == BLOCK_OK && (action != WRITE || !job->sector);
    put_address(job, lba - is_past_it);
    return result;
}

static enum block_result transfer(struct job *job, enum action action)
{
    if (!job->drive->is_open) {
        enum block_result result = open_run(job, action);
        if (result != BLOCK_OK || action == SEEK) {
            return block_server_time_out(job->server, result, BLOCK_TIMEOUT_MS);
        }
        job->drive->is_open = true;
    }
    return move_sector(job, action);
}

static enum block_result identify(struct job *job)
{
    enum block_result result = block_stream_disk_ready(job->stream);
    if (result == BLOCK_OK) {
        job->sector = block_stream_borrow(job->stream);
        result = job->sector ? BLOCK_OK : BLOCK_WAIT;
    }
    if (result == BLOCK_OK) {
        ata_identify(job->sector, block_server_disk(job->server), job->drive->geometry,
                     job->drive->has_multiple);
    }
    return block_server_time_out(job->server, result, IDENTIFY_TIMEOUT_MS);
}

static enum block_result read_max_address(struct job *job)
{
    enum block_result result = block_stream_disk_ready(job->stream);
    if (result == BLOCK_OK) {
        job->drive->is_lba = true;
        put_address(job, ata_lba_sectors(block_server_disk(job->server)) - 1);
    }
    return block_server_time_out(job->server, result, BLOCK_TIMEOUT_MS);
}

/* The commands that need no disk. */
static enum block_result configure(struct job *job, enum action action)
{
    struct ata_drive *drive = job->drive;
    uint8_t *registers = job->registers;
    block_stream_close(job->stream);

    switch (action) {
    case DIAGNOSE:
    case RESET:
        ata_put_signature(registers);
        /* The diagnostic is the one command for which the Sunrise driver waits long. */
        return action == RESET || block_server_has_settled(job->server) ? BLOCK_OK : BLOCK_WAIT;
    case SET_GEOMETRY:
        drive->geometry.heads = (registers[ATA_HEAD] & ATA_HEAD_NUMBER) + 1;
        drive->geometry.track_sectors = registers[ATA_COUNT];
        return BLOCK_OK;
    case SET_MULTIPLE:
        drive->has_multiple = registers[ATA_COUNT] == ATA_MULTIPLE_SECTORS;
        return registers[ATA_COUNT] <= ATA_MULTIPLE_SECTORS ? BLOCK_OK : BLOCK_FAULT;
    case STAND_BY:
    case WAKE_UP:
        drive->is_standing_by = action == STAND_BY;
        return BLOCK_OK;
    case CHECK_POWER_MODE:
        registers[ATA_COUNT] = drive->is_standing_by ? POWER_MODE_STANDBY : POWER_MODE_ACTIVE;
        return BLOCK_OK;
    case ACCEPT:
        return BLOCK_OK;
    default:
        return BLOCK_FAULT;
    }
}

bool ata_drive_serve(struct ata_drive *drive, struct block_server *server,
                     const struct block_message *request, bool is_new, struct block_reply *reply)
{
    union ata_message message = {*request};
    struct job job = {drive, server, &server->stream, message.registers, NULL};
    if (is_new && !(message.command.flags & ATA_CONTINUES)) {
        drive->action = decode(drive, message.command);
        drive->is_open = false;
    } else if (is_new && drive->action == WRITE) {
        assert(drive->is_open);
        block_stream_commit(job.stream);
    }

    enum action action = drive->action;
    enum block_result result;
    message.registers[ATA_ERROR] = 0;
    if (uses_stream(action)) {
        result = transfer(&job, action);
    } else if (action == IDENTIFY) {
        result = identify(&job);
    } else if (action == READ_MAX_ADDRESS) {
        result = read_max_address(&job);
    } else {
        result = configure(&job, action);
    }
    if (result == BLOCK_WAIT) {
        return false;
    }

    message.registers[ATA_DATA] = ATA_UNDRIVEN;
    message.registers[ATA_STATUS] = ATA_STATUS_READY;
    message.phase = ATA_IDLE;
    message.is_last = false;
    if (result != BLOCK_OK) {
        message.registers[ATA_STATUS] |= ATA_STATUS_ERR;
        message.registers[ATA_ERROR] = error_bits[result];
    } else if (job.sector && action == WRITE) {
        message.registers[ATA_STATUS] |= ATA_STATUS_DRQ;
        message.phase = ATA_WRITING;
    } else if (job.sector) {
        message.registers[ATA_STATUS] |= ATA_STATUS_DRQ;
        message.registers[ATA_DATA] = job.sector[0];
        message.phase = ATA_READING;
        message.is_last = action == IDENTIFY || job.stream->next == job.stream->end;
    }
    reply->message = message.message;
    reply->sector = job.sector;
    return true;
}
