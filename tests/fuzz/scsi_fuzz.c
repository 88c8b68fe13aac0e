/*
 * The input is all that a stick ever says, to the whole transport: Bulk-Only Transport, the SCSI
 * parsers, mounting and transfers. A byte picks what kind of answer each transfer gets.
 */
#include <string.h>

#include "image/bytes.h"
#include "storage/scsi_disk.h"
#include "tests/fuzz/fuzz.h"

enum answer {
    SOUND,      /* all that was asked for; for a status, "passed" */
    FAILED,     /* the same, but a status says "failed" */
    ODD_LENGTH, /* the next byte says how much; a status has that residue */
    RAW,        /* even a status comes from the input */
    STALL,
    SILENCE,
    ENDLESS_NAK,
    ANSWERS,
};

enum {
    AT_OPCODE = 15,
    AT_PARTITIONS = 0x1BE, /* with the signature, the last 66 bytes of a sector */
    WRITE = 0x2A,
    READ = 0x28,
    INQUIRY = 0x12,
    READ_CAPACITY = 0x25,
    LONGEST_PREFIX = 24, /* of a reply that the input gives; zeroes follow */
    POLL_MS = 100,
};

static const uint8_t *input, *input_end;
static struct scsi_disk disk;
static struct disk_transfer transfer;
static uint8_t command[BOT_CBW_SIZE];
static enum pipe_status outcome;
static uint16_t outcome_size;
static bool is_lost, is_transfer_confirmed, may_miscount;
static uint32_t sectors_given;

static uint8_t next(void)
{
    return input < input_end ? *input++ : 0;
}

static bool moves_sectors(void)
{
    return command[AT_OPCODE] == READ || command[AT_OPCODE] == WRITE;
}

static bool has_fixed_reply(void)
{
    return command[AT_OPCODE] == INQUIRY || command[AT_OPCODE] == READ_CAPACITY;
}

static void check_write_command(void)
{
    const uint64_t first = (uint64_t)get_be32(command + AT_OPCODE + 2) << disk.mount.shift;
    const uint64_t count = (uint64_t)get_be16(command + AT_OPCODE + 7) << disk.mount.shift;
    const uint64_t slack = (1u << disk.mount.shift) - 1;
    require(transfer.operation == DISK_WRITE && transfer.result == DISK_PENDING);
    require(transfer.medium == disk.disk.info.medium);
    require(first + slack >= transfer.lba);
    require(first + count <= (uint64_t)transfer.lba + transfer.count + slack);
    require(first + count <= disk.disk.info.sectors);
}

static enum answer respond(uint8_t *data, uint16_t size)
{
    const enum answer answer = next() % ANSWERS;
    require(!is_lost);
    outcome = answer == STALL         ? PIPE_STALLED
              : answer == SILENCE     ? PIPE_FAILED
              : answer == ENDLESS_NAK ? PIPE_BUSY
                                      : PIPE_DONE;
    outcome_size = outcome == PIPE_DONE ? size : 0;
    if (data && outcome == PIPE_DONE && (size != BOT_CSW_SIZE || answer == RAW)) {
        outcome_size = answer == ODD_LENGTH ? next() % (size + 1) : size;
        memset(data, 0, outcome_size);
        const unsigned given = next() % LONGEST_PREFIX;
        for (unsigned i = 0; i < given && i < outcome_size; i++) {
            const unsigned at = outcome_size < DISK_SECTOR_SIZE ? i : AT_PARTITIONS + next() % 66u;
            data[at] = next();
        }
    }
    return answer;
}

static void control(struct pipes *pipes, const uint8_t setup[PIPES_SETUP_SIZE], uint8_t *data)
{
    (void)pipes;
    respond(get_le16(setup + 6) ? data : NULL, get_le16(setup + 6));
}

static void bulk(struct pipes *pipes, enum pipe_direction direction, uint8_t *data, uint16_t size)
{
    (void)pipes;
    const enum answer answer = respond(direction == PIPE_IN ? data : NULL, size);
    if (direction == PIPE_OUT && size == sizeof command) {
        memcpy(command, data, size);
        is_transfer_confirmed &= !moves_sectors();
        if (command[AT_OPCODE] == WRITE) {
            check_write_command();
        }
    } else if (direction == PIPE_IN && size == BOT_CSW_SIZE && outcome == PIPE_DONE) {
        if (answer != RAW) {
            memcpy(data, (uint8_t[]){'U', 'S', 'B', 'S'}, 4);
            memcpy(data + 4, command + 4, 4);
            put_le32(data + 8, answer == ODD_LENGTH ? next() : 0);
            data[12] = answer == FAILED;
        }
        const bool has_passed =
            memcmp(data, "USBS", 4) == 0 && memcmp(data + 4, command + 4, 4) == 0 && data[12] == 0;
        const bool has_residue = get_le32(data + 8) != 0;
        may_miscount |= has_passed && has_residue && has_fixed_reply();
        is_transfer_confirmed |= moves_sectors() && has_passed && (!has_residue || may_miscount);
    }
}

static enum pipe_status status(struct pipes *pipes, uint16_t *moved)
{
    (void)pipes;
    *moved = outcome_size;
    return outcome;
}

static void do_nothing(struct pipes *pipes)
{
    (void)pipes;
}

static void reset_toggle(struct pipes *pipes, enum pipe_direction direction)
{
    (void)pipes;
    (void)direction;
}

static void reset_port(struct pipes *pipes)
{
    (void)pipes;
    is_lost = true;
}

static uint8_t *buffer(void *context, uint32_t index)
{
    static uint8_t sector[DISK_SECTOR_SIZE];
    (void)context;
    require(index == sectors_given++ && index < transfer.count);
    return sector;
}

static void require_printable(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        require(text[i] >= ' ' && text[i] <= '~');
    }
}

static void check_result(void)
{
    if (transfer.result == DISK_OK && transfer.count) {
        require(transfer.moved == transfer.count);
        require(is_transfer_confirmed);
    } else if (transfer.result == DISK_MEDIUM_ERROR && transfer.count) {
        require(transfer.failed_lba - transfer.lba < transfer.count);
    }
}

static void start_transfer(void)
{
    const struct disk_info *info = &disk.disk.info;
    require(info->sectors > 0 && info->medium != 0);
    require_printable(info->vendor, sizeof info->vendor);
    require_printable(info->product, sizeof info->product);
    require_printable(info->revision, sizeof info->revision);
    require_printable(info->serial, sizeof info->serial);

    transfer = (struct disk_transfer){.medium = info->medium, .buffer = buffer};
    transfer.operation = next() % (DISK_FLUSH + 1);
    transfer.count = transfer.operation == DISK_FLUSH ? 0 : next() % 20;
    const int8_t place = (int8_t)next();
    transfer.lba = place + (place < 0 ? info->sectors : 0);
    sectors_given = 0;
    disk.disk.start(&disk.disk, &transfer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct pipes pipes = {.serial_index = 1,
                          .control = control,
                          .bulk = bulk,
                          .status = status,
                          .abort = do_nothing,
                          .reset_toggle = reset_toggle,
                          .reset_port = reset_port};
    input = data;
    input_end = data + size;
    scsi_disk_init(&disk);
    transfer = (struct disk_transfer){.result = DISK_CANCELLED};
    is_lost = true;
    for (uint32_t now_ms = -10000u; input < input_end;) {
        if (is_lost) {
            is_lost = may_miscount = false;
            scsi_disk_attach(&disk, &pipes);
        }
        const bool was_pending = transfer.result == DISK_PENDING;
        now_ms += disk.disk.poll(&disk.disk, now_ms) ? 0 : POLL_MS;
        if (transfer.result != DISK_PENDING && was_pending) {
            check_result();
        } else if (transfer.result != DISK_PENDING && disk.disk.info.state == DISK_READY) {
            start_transfer();
        }
    }
    return 0;
}
