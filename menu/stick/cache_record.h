/* One record of the ROM cache's catalogue. docs/programming/rom-cache.md has every byte. */
#ifndef MENU_STICK_CACHE_RECORD_H
#define MENU_STICK_CACHE_RECORD_H

#include "image/flash_device.h"
#include "menu/source.h"

enum {
    CACHE_RECORD_SIZE = 512,
    CACHE_PATH_SIZE = 268,
    CACHE_RECORD_LIVE = 0xFF,
};

/* Offsets in a stored record. */
enum cache_field {
    CACHE_AT_STATE = 0,
    CACHE_AT_KIND = 1,
    CACHE_AT_CANDIDATE_COUNT = 2,
    CACHE_AT_OFFSET = 4,
    CACHE_AT_SIZE = 8,
    CACHE_AT_CRC = 12,
    CACHE_AT_SAMPLE_CRC = 16,
    CACHE_AT_STAMP = 20,
    CACHE_AT_ORIGIN = 24,
    CACHE_AT_MEMBER = 28,
    CACHE_AT_KEY = 32,
    CACHE_AT_SHA1 = 52,
    CACHE_AT_CANDIDATES = 72,
    CACHE_AT_NAME = 112,
    CACHE_AT_PATH = 240,
    CACHE_AT_CHECK = 508,
};

/* Stored: a number never changes its meaning. */
enum cache_kind {
    CACHE_ROM = 1,
    CACHE_BOOKMARK = 2, /* where a disk image is on the stick; it has no bytes */
    CACHE_WORN = 3,     /* a block that did not keep its bytes, and is avoided for a while */
};

struct cache_record {
    enum cache_kind kind;
    struct flash_region place;
    uint32_t crc, sample_crc;

    uint32_t stamp;               /* see file_stamp */
    uint32_t origin;              /* a hash of the path and `member` */
    uint32_t member;              /* of the archive, counted from 0 */
    uint8_t key[IMAGE_SHA1_SIZE]; /* changes whenever the file or its patch does */
    uint8_t sha1[IMAGE_SHA1_SIZE];
    struct menu_candidate candidates[MENU_MOST_CANDIDATES];
    uint8_t candidate_count;
    char name[MENU_NAME_SIZE];
    char path[CACHE_PATH_SIZE]; /* empty if it is too long */
};

void cache_record_encode(const struct cache_record *record, uint8_t bytes[CACHE_RECORD_SIZE]);

/* False if the record was removed, is damaged, or is of a kind that is not known. */
bool cache_record_is_valid(const uint8_t bytes[CACHE_RECORD_SIZE]);
void cache_record_decode(struct cache_record *record, const uint8_t bytes[CACHE_RECORD_SIZE]);

#endif
