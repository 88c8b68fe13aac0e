/* The SCSI commands that we send, and what we take from their replies. No reply is trusted. */
#ifndef STORAGE_SCSI_H
#define STORAGE_SCSI_H

#include <stddef.h>

#include "storage/bot.h"
#include "storage/disk.h"

enum {
    SCSI_BLOCK_MAX = 4096,
    SCSI_INQUIRY_SIZE = 36,
    SCSI_SENSE_SIZE = 18,
};

/* The commands with no address. */
enum scsi_query {
    SCSI_TEST_UNIT_READY,
    SCSI_REQUEST_SENSE,
    SCSI_INQUIRY,
    SCSI_MODE_SENSE,
    SCSI_START_UNIT,
    SCSI_READ_CAPACITY,
    SCSI_SYNCHRONIZE_CACHE,
};

/* Sense keys and codes, sorted by what there is to do about them. */
enum scsi_problem {
    SCSI_UNKNOWN,  /* no sense data, or a key that calls for nothing special */
    SCSI_NO_SENSE, /* the stick fails the command, and says that nothing is wrong */
    SCSI_BECOMING_READY,
    SCSI_NEEDS_START,
    SCSI_NO_MEDIUM,
    SCSI_UNIT_ATTENTION, /* a reset, a new medium, new settings */
    SCSI_MEDIUM_ERROR,
    SCSI_DATA_PROTECT,
    SCSI_OUT_OF_RANGE,
    SCSI_ILLEGAL_REQUEST,
};

struct scsi_sense {
    enum scsi_problem problem;
    bool has_block;
    uint32_t block;
};

struct scsi_capacity {
    uint32_t sectors; /* of 512 bytes; whole blocks, and as many as 32 bits can count */
    uint8_t shift;    /* a block is 1 << shift sectors */
};

struct scsi_mode {
    bool write_protected, write_cache;
    bool is_cut_short; /* the reply is shorter than it says, and than we allowed */
};

enum scsi_unit {
    SCSI_FIXED_DISK,
    SCSI_REMOVABLE_DISK,
    SCSI_CD_ROM, /* which some sticks pretend to have beside their disk */
};

struct bot_command scsi_query(enum scsi_query query);
/* READ(10) or WRITE(10), which reach all of the first 2 TiB. */
struct bot_command scsi_transfer(enum pipe_direction direction, uint32_t block, uint16_t blocks,
                                 uint8_t shift);

struct scsi_sense scsi_parse_sense(const uint8_t *reply, size_t size);
/* Returns false if there are no blocks, or none of a size that we can show as sectors. */
bool scsi_parse_capacity(const uint8_t *reply, size_t size, struct scsi_capacity *capacity);
struct scsi_mode scsi_parse_mode(const uint8_t *reply, size_t size);
/* Fills in the vendor, product and revision. */
enum scsi_unit scsi_parse_inquiry(const uint8_t *reply, size_t size, struct disk_info *info);
/* Fills in the serial number from a USB string descriptor: its end, if it is too long. Returns
 * the length of the descriptor, or 0 if it is none. */
size_t scsi_parse_serial(const uint8_t *reply, size_t size, struct disk_info *info);

#endif
