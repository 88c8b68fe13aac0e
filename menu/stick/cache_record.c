#include "menu/stick/cache_record.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"

enum {
    CANDIDATE_TYPE = 0,
    CANDIDATE_MIRRORED = 1,
    CANDIDATE_START = 2,
    CANDIDATE_ROM_SIZE = 4,
    CANDIDATE_SIZE = 8,
};

_Static_assert(CACHE_AT_CANDIDATES + MENU_MOST_CANDIDATES * CANDIDATE_SIZE == CACHE_AT_NAME &&
                   CACHE_AT_NAME + MENU_NAME_SIZE == CACHE_AT_PATH &&
                   CACHE_AT_PATH + CACHE_PATH_SIZE == CACHE_AT_CHECK,
               "other sizes need a new version of the catalogue");

/* It leaves out the state, which changes. */
static uint32_t check_of(const uint8_t *bytes)
{
    return crc32_add(CRC32_START, bytes + CACHE_AT_KIND, CACHE_AT_CHECK - CACHE_AT_KIND);
}

void cache_record_encode(const struct cache_record *record, uint8_t bytes[CACHE_RECORD_SIZE])
{
    memset(bytes, 0, CACHE_RECORD_SIZE);
    bytes[CACHE_AT_STATE] = CACHE_RECORD_LIVE;
    bytes[CACHE_AT_KIND] = (uint8_t)record->kind;
    bytes[CACHE_AT_CANDIDATE_COUNT] = record->candidate_count;
    put_le32(bytes + CACHE_AT_OFFSET, record->place.offset);
    put_le32(bytes + CACHE_AT_SIZE, record->place.size);
    put_le32(bytes + CACHE_AT_CRC, record->crc);
    put_le32(bytes + CACHE_AT_SAMPLE_CRC, record->sample_crc);
    put_le32(bytes + CACHE_AT_STAMP, record->stamp);
    put_le32(bytes + CACHE_AT_ORIGIN, record->origin);
    put_le32(bytes + CACHE_AT_MEMBER, record->member);
    memcpy(bytes + CACHE_AT_KEY, record->key, sizeof record->key);
    memcpy(bytes + CACHE_AT_SHA1, record->sha1, sizeof record->sha1);
    for (int i = 0; i < record->candidate_count; i++) {
        const struct menu_candidate *candidate = &record->candidates[i];
        uint8_t *to = bytes + CACHE_AT_CANDIDATES + i * CANDIDATE_SIZE;
        to[CANDIDATE_TYPE] = candidate->type;
        to[CANDIDATE_MIRRORED] = candidate->mirrored;
        put_le16(to + CANDIDATE_START, candidate->plain_start);
        put_le32(to + CANDIDATE_ROM_SIZE, candidate->size);
    }
    memcpy(bytes + CACHE_AT_NAME, record->name, strlen(record->name) + 1);
    memcpy(bytes + CACHE_AT_PATH, record->path, strlen(record->path) + 1);
    put_le32(bytes + CACHE_AT_CHECK, check_of(bytes));
}

bool cache_record_is_valid(const uint8_t bytes[CACHE_RECORD_SIZE])
{
    for (int i = 0; i < MENU_MOST_CANDIDATES; i++) {
        const uint8_t *candidate = bytes + CACHE_AT_CANDIDATES + i * CANDIDATE_SIZE;
        if (get_le32(candidate + CANDIDATE_ROM_SIZE) > get_le32(bytes + CACHE_AT_SIZE)) {
            return false;
        }
    }
    return bytes[CACHE_AT_STATE] == CACHE_RECORD_LIVE && bytes[CACHE_AT_KIND] >= CACHE_ROM &&
           bytes[CACHE_AT_KIND] <= CACHE_WORN &&
           bytes[CACHE_AT_CANDIDATE_COUNT] <= MENU_MOST_CANDIDATES &&
           get_le32(bytes + CACHE_AT_CHECK) == check_of(bytes);
}

void cache_record_decode(struct cache_record *record, const uint8_t bytes[CACHE_RECORD_SIZE])
{
    *record = (struct cache_record){
        .kind = bytes[CACHE_AT_KIND],
        .place = {get_le32(bytes + CACHE_AT_OFFSET), get_le32(bytes + CACHE_AT_SIZE)},
        .crc = get_le32(bytes + CACHE_AT_CRC),
        .sample_crc = get_le32(bytes + CACHE_AT_SAMPLE_CRC),
        .stamp = get_le32(bytes + CACHE_AT_STAMP),
        .origin = get_le32(bytes + CACHE_AT_ORIGIN),
        .member = get_le32(bytes + CACHE_AT_MEMBER),
        .candidate_count = bytes[CACHE_AT_CANDIDATE_COUNT],
    };
    memcpy(record->key, bytes + CACHE_AT_KEY, sizeof record->key);
    memcpy(record->sha1, bytes + CACHE_AT_SHA1, sizeof record->sha1);
    memcpy(record->name, bytes + CACHE_AT_NAME, sizeof record->name - 1);
    memcpy(record->path, bytes + CACHE_AT_PATH, sizeof record->path - 1);
    for (int i = 0; i < MENU_MOST_CANDIDATES; i++) {
        const uint8_t *from = bytes + CACHE_AT_CANDIDATES + i * CANDIDATE_SIZE;
        record->candidates[i] = (struct menu_candidate){
            from[CANDIDATE_TYPE], from[CANDIDATE_MIRRORED] != 0, get_le16(from + CANDIDATE_START),
            get_le32(from + CANDIDATE_ROM_SIZE)};
    }
}
