#include "storage/scsi.h"

#include <string.h>

#include "image/bytes.h"

enum {
    SHORT_CDB = 6,
    LONG_CDB = 10,
    OPCODE_READ = 0x28,
    OPCODE_WRITE = 0x2A,
    ALL_PAGES = 0x3F,
    START = 1,
    CAPACITY_SIZE = 8,
    MODE_SIZE = 192,
};

enum sense_key {
    KEY_NO_SENSE = 0,
    KEY_NOT_READY = 2,
    KEY_MEDIUM_ERROR = 3,
    KEY_HARDWARE_ERROR = 4,
    KEY_ILLEGAL_REQUEST = 5,
    KEY_UNIT_ATTENTION = 6,
    KEY_DATA_PROTECT = 7,
};

enum sense_code {
    CODE_NOT_READY = 0x04,
    CODE_OUT_OF_RANGE = 0x21,
    CODE_WRITE_PROTECTED = 0x27,
    CODE_NO_MEDIUM = 0x3A,
    QUALIFIER_NEEDS_START = 0x02,
};

struct bot_command scsi_query(enum scsi_query query)
{
    /* The lengths are those that desktop systems ask for: many sticks were tested with no other. */
    static const struct {
        uint8_t cdb[SHORT_CDB], cdb_size, length;
    } queries[] = {
        [SCSI_TEST_UNIT_READY] = {{0x00}, SHORT_CDB, 0},
        [SCSI_REQUEST_SENSE] = {{0x03, 0, 0, 0, SCSI_SENSE_SIZE}, SHORT_CDB, SCSI_SENSE_SIZE},
        [SCSI_INQUIRY] = {{0x12, 0, 0, 0, SCSI_INQUIRY_SIZE}, SHORT_CDB, SCSI_INQUIRY_SIZE},
        [SCSI_MODE_SENSE] = {{0x1A, 0, ALL_PAGES, 0, MODE_SIZE}, SHORT_CDB, MODE_SIZE},
        [SCSI_START_UNIT] = {{0x1B, 0, 0, 0, START}, SHORT_CDB, 0},
        [SCSI_READ_CAPACITY] = {{0x25}, LONG_CDB, CAPACITY_SIZE},
        [SCSI_SYNCHRONIZE_CACHE] = {{0x35}, LONG_CDB, 0},
    };
    struct bot_command command = {
        .cdb_size = queries[query].cdb_size,
        .direction = queries[query].length ? PIPE_IN : PIPE_OUT,
        .length = queries[query].length,
    };
    memcpy(command.cdb, queries[query].cdb, SHORT_CDB);
    return command;
}

struct bot_command scsi_transfer(enum pipe_direction direction, uint32_t block, uint16_t blocks,
                                 uint8_t shift)
{
    struct bot_command command = {
        .cdb = {direction == PIPE_IN ? OPCODE_READ : OPCODE_WRITE},
        .cdb_size = LONG_CDB,
        .direction = direction,
        .length = ((uint32_t)blocks << shift) * DISK_SECTOR_SIZE,
    };
    put_be32(command.cdb + 2, block);
    put_be16(command.cdb + 7, blocks);
    return command;
}

static enum scsi_problem classify(uint8_t key, uint8_t code, uint8_t qualifier)
{
    if (code == CODE_NO_MEDIUM) {
        return SCSI_NO_MEDIUM;
    }
    switch (key) {
    case KEY_NO_SENSE:
        return SCSI_NO_SENSE;
    case KEY_NOT_READY:
        return code == CODE_NOT_READY && qualifier == QUALIFIER_NEEDS_START ? SCSI_NEEDS_START
                                                                            : SCSI_BECOMING_READY;
    case KEY_MEDIUM_ERROR:
    case KEY_HARDWARE_ERROR:
        return code == CODE_WRITE_PROTECTED ? SCSI_DATA_PROTECT : SCSI_MEDIUM_ERROR;
    case KEY_ILLEGAL_REQUEST:
        return code == CODE_OUT_OF_RANGE ? SCSI_OUT_OF_RANGE : SCSI_ILLEGAL_REQUEST;
    case KEY_UNIT_ATTENTION:
        return SCSI_UNIT_ATTENTION;
    case KEY_DATA_PROTECT:
        return SCSI_DATA_PROTECT;
    default:
        return SCSI_UNKNOWN;
    }
}

struct scsi_sense scsi_parse_sense(const uint8_t *reply, size_t size)
{
    enum {
        FORMAT_MASK = 0x7E, /* without the bit that tells a deferred error from a current one */
        FORMAT_FIXED = 0x70,
        FORMAT_DESCRIPTORS = 0x72,
        INFORMATION_VALID = 0x80,
        KEY_MASK = 0x0F,
    };
    /* What the stick left out counts as zero. */
    uint8_t sense[SCSI_SENSE_SIZE] = {0};
    memcpy(sense, reply, size < sizeof sense ? size : sizeof sense);

    switch (sense[0] & FORMAT_MASK) {
    case FORMAT_FIXED:
        return (struct scsi_sense){
            .problem = classify(sense[2] & KEY_MASK, sense[12], sense[13]),
            .has_block = sense[0] & INFORMATION_VALID,
            .block = get_be32(sense + 3),
        };
    case FORMAT_DESCRIPTORS:
        return (struct scsi_sense){.problem = classify(sense[1] & KEY_MASK, sense[2], sense[3])};
    default:
        return (struct scsi_sense){.problem = SCSI_UNKNOWN};
    }
}

bool scsi_parse_capacity(const uint8_t *reply, size_t size, struct scsi_capacity *capacity)
{
    if (size < CAPACITY_SIZE) {
        return false;
    }
    const uint32_t last_block = get_be32(reply);
    for (uint8_t shift = 0; DISK_SECTOR_SIZE << shift <= SCSI_BLOCK_MAX; shift++) {
        if (get_be32(reply + 4) == (uint32_t)DISK_SECTOR_SIZE << shift) {
            const uint32_t most = UINT32_MAX >> shift;
            capacity->sectors = (last_block < most ? last_block + 1 : most) << shift;
            capacity->shift = shift;
            return last_block != 0; /* which is how some readers describe an empty slot */
        }
    }
    return false;
}

struct scsi_mode scsi_parse_mode(const uint8_t *reply, size_t size)
{
    enum {
        HEADER_SIZE = 4,
        WRITE_PROTECTED = 0x80,
        PAGE_MASK = 0x7F, /* keeps the bit that marks a subpage */
        PAGE_CACHING = 0x08,
        WRITE_CACHE_ENABLED = 0x04,
    };
    struct scsi_mode mode = {.is_cut_short = size == 0 || (size <= reply[0] && size < MODE_SIZE)};
    if (size < HEADER_SIZE) {
        return mode;
    }
    mode.write_protected = reply[2] & WRITE_PROTECTED;
    const size_t end = reply[0] < size ? reply[0] + 1u : size;
    for (size_t at = HEADER_SIZE + reply[3]; at + 2 < end; at += 2u + reply[at + 1]) {
        if ((reply[at] & PAGE_MASK) == PAGE_CACHING) {
            mode.write_cache = reply[at + 2] & WRITE_CACHE_ENABLED;
        }
    }
    return mode;
}

static char printable(uint16_t character)
{
    return character >= ' ' && character <= '~' ? (char)character : ' ';
}

static void take_text(char *text, size_t length, const uint8_t *reply, size_t size, size_t at)
{
    for (size_t i = 0; i < length; i++) {
        text[i] = printable(at + i < size ? reply[at + i] : 0);
    }
}

enum scsi_unit scsi_parse_inquiry(const uint8_t *reply, size_t size, struct disk_info *info)
{
    enum {
        TYPE_CD_ROM = 5,
        REMOVABLE = 0x80,
        AT_VENDOR = 8,
        AT_PRODUCT = 16,
        AT_REVISION = 32,
    };
    take_text(info->vendor, sizeof info->vendor, reply, size, AT_VENDOR);
    take_text(info->product, sizeof info->product, reply, size, AT_PRODUCT);
    take_text(info->revision, sizeof info->revision, reply, size, AT_REVISION);
    if (size > 0 && reply[0] == TYPE_CD_ROM) {
        return SCSI_CD_ROM;
    }
    return size < 2 || reply[1] & REMOVABLE ? SCSI_REMOVABLE_DISK : SCSI_FIXED_DISK;
}

size_t scsi_parse_serial(const uint8_t *reply, size_t size, struct disk_info *info)
{
    enum {
        HEADER_SIZE = 2,
        TYPE_STRING = 3,
    };
    memset(info->serial, ' ', sizeof info->serial);
    if (size < HEADER_SIZE || reply[0] < HEADER_SIZE || reply[1] != TYPE_STRING) {
        return 0;
    }
    const size_t length = reply[0] < size ? reply[0] : size;
    const size_t characters = (length - HEADER_SIZE) / 2;
    const size_t first = characters > sizeof info->serial ? characters - sizeof info->serial : 0;
    for (size_t i = first; i < characters; i++) {
        info->serial[i - first] = printable(get_le16(reply + HEADER_SIZE + 2 * i));
    }
    return length;
}
