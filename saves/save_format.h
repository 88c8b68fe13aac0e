/*
 * The bytes of the save store. docs/programming/save-store.md is the full description.
 *
 *   sector    | header | record | record | commit | record | ... |  erased  |
 *   record    | kind | offset | size | value | data, for some kinds |
 *
 * A sector belongs to one game. A save is a chain of sectors, each naming its parent, and is made
 * by playing their records in order, up to the last commit.
 */
#ifndef SAVES_SAVE_FORMAT_H
#define SAVES_SAVE_FORMAT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SAVE_FORMAT_VERSION = 1,
    SAVE_SHA1_SIZE = 20,

    SAVE_MAGIC_OFFSET = 0,
    SAVE_RETIRED_OFFSET = 4,
    SAVE_MARK_SIZE = 4, /* of each of those two */
    SAVE_HEADER_SIZE = 48,

    SAVE_RECORD_SIZE = 8, /* without its data */
    SAVE_MOST_DATA = 256,
    SAVE_MOST_FILL = 1 << 23,
    SAVE_MOST_OFFSET = 1 << 24,

    SAVE_SYNC_HISTORY = 4,
    SAVE_TEXT_SIZE = 224,
};

/* What a save's offsets count in. */
enum save_medium {
    SAVE_IN_SRAM = 1,       /* starts as FFh */
    SAVE_IN_FLASH_CHIP = 2, /* starts as the ROM, and FFh after it */
};

struct save_key {
    uint8_t sha1[SAVE_SHA1_SIZE]; /* of the ROM */
    uint8_t medium;               /* enum save_medium */
};

struct save_header {
    struct save_key key;
    uint32_t serial;         /* higher than that of every older sector */
    uint32_t parent_serial;  /* 0: this sector starts a chain */
    uint8_t parent;          /* its sector number */
    uint16_t parent_end;     /* the parent's records count up to here */
    uint16_t records_before; /* in the whole chain; stops at FFFFh */
};

enum save_header_status {
    SAVE_HEADER_BLANK,  /* all FFh */
    SAVE_HEADER_ERASED, /* only the magic: an erase has finished */
    SAVE_HEADER_GOOD,
    SAVE_HEADER_RETIRED,
    SAVE_HEADER_TOO_NEW,
    SAVE_HEADER_JUNK,
};

enum save_record_kind {
    SAVE_WRITE = 'W',  /* `size` bytes of data go to `offset` */
    SAVE_FILL = 'F',   /* `size` bytes from `offset` become `value` */
    SAVE_INFO = 'I',   /* the data is a save_info */
    SAVE_COMMIT = 'C', /* the records up to here are a complete save */
};

struct save_record {
    uint8_t kind; /* enum save_record_kind */
    uint8_t value;
    uint32_t offset;
    uint32_t size;
};

/* What the store knows about a save, apart from its bytes. */
struct save_info {
    uint8_t type; /* enum image_type */
    uint32_t rom_size;
    uint32_t packed_crc; /* of the packed save that this one grew from, or 0 */

    /* The copy on a stick: the digests that it had, the latest first, and its date and time. */
    uint32_t synced[SAVE_SYNC_HISTORY];
    uint32_t file_time;

    char text[SAVE_TEXT_SIZE]; /* the game's name, or its path on a stick if that starts with '/' */
};

extern const uint8_t save_magic[SAVE_MARK_SIZE];

bool save_is_all(const void *bytes, uint32_t size, uint8_t value);

/* The 32-bit FNV-1a hash. It takes a quarter of the time of our CRC, which counts at start-up. */
#define SAVE_HASH_START 0x811C9DC5u
uint32_t save_hash(uint32_t hash, const void *bytes, uint32_t size);

void save_header_encode(uint8_t bytes[SAVE_HEADER_SIZE], const struct save_header *header);
/* Fills in `header` if it is good, retired or too new. */
enum save_header_status save_header_decode(const uint8_t bytes[SAVE_HEADER_SIZE],
                                           struct save_header *header);

/* With its data, which is padded to a multiple of 4. */
uint32_t save_record_length(const struct save_record *record);

/* Returns the length. Data that is all one value becomes a SAVE_FILL. */
uint32_t save_record_encode(uint8_t *bytes, struct save_record record, const void *data);
/* False for erased cells, and for most junk. */
bool save_record_decode(const uint8_t bytes[SAVE_RECORD_SIZE], struct save_record *record);

/* A commit names its own place, so neither junk nor a game's data can pass for one. */
void save_commit_encode(uint8_t bytes[SAVE_RECORD_SIZE], uint32_t serial, uint32_t position);

/* Returns the size, which is at most SAVE_MOST_DATA. */
uint32_t save_info_encode(uint8_t *bytes, const struct save_info *info);
void save_info_decode(const uint8_t *bytes, uint32_t size, struct save_info *info);

#endif
