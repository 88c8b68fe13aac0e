#include "saves/save_format.h"

#include <assert.h>
#include <string.h>

#include "image/bytes.h"

#define FNV_PRIME 0x01000193u

enum header_field {
    HEADER_VERSION = 8,
    HEADER_MEDIUM = 9,
    HEADER_RECORDS_BEFORE = 10,
    HEADER_SHA1 = 12,
    HEADER_SERIAL = 32,
    HEADER_PARENT_SERIAL = 36,
    HEADER_PARENT_END = 40,
    HEADER_PARENT = 42,
    HEADER_HASH = 44,
};

enum info_field {
    INFO_TYPE = 0,
    INFO_ROM_SIZE = 4,
    INFO_PACKED_CRC = 8,
    INFO_FILE_TIME = 12,
    INFO_SYNCED = 16,
    INFO_TEXT = 32,
};

_Static_assert(INFO_TEXT + SAVE_TEXT_SIZE == SAVE_MOST_DATA, "the info fits in one record");

const uint8_t save_magic[SAVE_MARK_SIZE] = {'S', 'a', 'v', 'e'};

bool save_is_all(const void *bytes, uint32_t size, uint8_t value)
{
    const uint8_t *next = bytes;
    while (size > 0 && *next++ == value) {
        size--;
    }
    return size == 0;
}

uint32_t save_hash(uint32_t hash, const void *bytes, uint32_t size)
{
    for (const uint8_t *next = bytes, *end = next + size; next != end; next++) {
        hash = (hash ^ *next) * FNV_PRIME;
    }
    return hash;
}

static uint32_t header_hash(const uint8_t *bytes)
{
    return save_hash(SAVE_HASH_START, bytes + HEADER_VERSION, HEADER_HASH - HEADER_VERSION);
}

void save_header_encode(uint8_t bytes[SAVE_HEADER_SIZE], const struct save_header *header)
{
    memset(bytes, 0xFF, SAVE_HEADER_SIZE);
    memcpy(bytes + SAVE_MAGIC_OFFSET, save_magic, SAVE_MARK_SIZE);
    bytes[HEADER_VERSION] = SAVE_FORMAT_VERSION;
    bytes[HEADER_MEDIUM] = header->key.medium;
    put_le16(bytes + HEADER_RECORDS_BEFORE, header->records_before);
    memcpy(bytes + HEADER_SHA1, header->key.sha1, SAVE_SHA1_SIZE);
    put_le32(bytes + HEADER_SERIAL, header->serial);
    put_le32(bytes + HEADER_PARENT_SERIAL, header->parent_serial);
    put_le16(bytes + HEADER_PARENT_END, header->parent_end);
    bytes[HEADER_PARENT] = header->parent;
    put_le32(bytes + HEADER_HASH, header_hash(bytes));
}

enum save_header_status save_header_decode(const uint8_t bytes[SAVE_HEADER_SIZE],
                                           struct save_header *header)
{
    bool has_magic = get_le32(bytes + SAVE_MAGIC_OFFSET) == get_le32(save_magic);
    if (!has_magic) {
        return save_is_all(bytes, SAVE_HEADER_SIZE, 0xFF) ? SAVE_HEADER_BLANK : SAVE_HEADER_JUNK;
    }
    if (save_is_all(bytes + SAVE_MARK_SIZE, SAVE_HEADER_SIZE - SAVE_MARK_SIZE, 0xFF)) {
        return SAVE_HEADER_ERASED;
    }
    if (get_le32(bytes + HEADER_HASH) != header_hash(bytes)) {
        return SAVE_HEADER_JUNK;
    }
    header->key.medium = bytes[HEADER_MEDIUM];
    memcpy(header->key.sha1, bytes + HEADER_SHA1, SAVE_SHA1_SIZE);
    header->records_before = get_le16(bytes + HEADER_RECORDS_BEFORE);
    header->serial = get_le32(bytes + HEADER_SERIAL);
    header->parent_serial = get_le32(bytes + HEADER_PARENT_SERIAL);
    header->parent_end = get_le16(bytes + HEADER_PARENT_END);
    header->parent = bytes[HEADER_PARENT];
    if (get_le32(bytes + SAVE_RETIRED_OFFSET) != UINT32_MAX) {
        return SAVE_HEADER_RETIRED;
    }
    return bytes[HEADER_VERSION] == SAVE_FORMAT_VERSION ? SAVE_HEADER_GOOD : SAVE_HEADER_TOO_NEW;
}

static bool has_data(const struct save_record *record)
{
    return record->kind == SAVE_WRITE || record->kind == SAVE_INFO;
}

uint32_t save_record_length(const struct save_record *record)
{
    return SAVE_RECORD_SIZE + (has_data(record) ? (record->size + 3) & ~3u : 0);
}

uint32_t save_record_encode(uint8_t *bytes, struct save_record record, const void *data)
{
    assert(record.size > 0 && record.size <= (has_data(&record) ? SAVE_MOST_DATA : SAVE_MOST_FILL));
    assert(record.offset < SAVE_MOST_OFFSET);
    if (record.kind == SAVE_WRITE && save_is_all(data, record.size, *(const uint8_t *)data)) {
        record.kind = SAVE_FILL;
        record.value = *(const uint8_t *)data;
    }
    uint32_t length = save_record_length(&record);
    if (has_data(&record)) {
        put_le32(bytes + length - 4, UINT32_MAX);
        memcpy(bytes + SAVE_RECORD_SIZE, data, record.size);
    }
    put_le32(bytes, record.kind | record.offset << 8);
    put_le32(bytes + 4, record.size | (uint32_t)record.value << 24);
    return length;
}

bool save_record_decode(const uint8_t bytes[SAVE_RECORD_SIZE], struct save_record *record)
{
    *record = (struct save_record){
        .kind = bytes[0],
        .offset = get_le32(bytes) >> 8,
        .size = get_le32(bytes + 4) & 0xFFFFFF,
        .value = bytes[7],
    };
    return has_data(record) ? record->size <= SAVE_MOST_DATA
                            : record->kind == SAVE_FILL || record->kind == SAVE_COMMIT;
}

void save_commit_encode(uint8_t bytes[SAVE_RECORD_SIZE], uint32_t serial, uint32_t position)
{
    put_le32(bytes, SAVE_COMMIT | position << 8);
    put_le32(bytes + 4, serial);
    put_le32(bytes + 4, save_hash(SAVE_HASH_START, bytes, SAVE_RECORD_SIZE));
}

uint32_t save_info_encode(uint8_t *bytes, const struct save_info *info)
{
    uint32_t length = (uint32_t)strlen(info->text);
    put_le32(bytes + INFO_TYPE, info->type);
    put_le32(bytes + INFO_ROM_SIZE, info->rom_size);
    put_le32(bytes + INFO_PACKED_CRC, info->packed_crc);
    put_le32(bytes + INFO_FILE_TIME, info->file_time);
    for (size_t i = 0; i < SAVE_SYNC_HISTORY; i++) {
        put_le32(bytes + INFO_SYNCED + 4 * i, info->synced[i]);
    }
    memcpy(bytes + INFO_TEXT, info->text, length);
    return INFO_TEXT + length;
}

void save_info_decode(const uint8_t *bytes, uint32_t size, struct save_info *info)
{
    memset(info, 0, sizeof *info);
    if (size < INFO_TEXT || size >= INFO_TEXT + SAVE_TEXT_SIZE) {
        return;
    }
    info->type = bytes[INFO_TYPE];
    info->rom_size = get_le32(bytes + INFO_ROM_SIZE);
    info->packed_crc = get_le32(bytes + INFO_PACKED_CRC);
    info->file_time = get_le32(bytes + INFO_FILE_TIME);
    for (size_t i = 0; i < SAVE_SYNC_HISTORY; i++) {
        info->synced[i] = get_le32(bytes + INFO_SYNCED + 4 * i);
    }
    memcpy(info->text, bytes + INFO_TEXT, size - INFO_TEXT);
}
