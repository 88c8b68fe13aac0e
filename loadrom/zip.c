#include "loadrom/zip.h"

#include <string.h>
#include <zlib.h>

#include "image/bytes.h"
#include "loadrom/inflate.h"

#define MAGIC_LOCAL   "PK\3\4"
#define MAGIC_ENTRY   "PK\1\2"
#define MAGIC_END     "PK\5\6"
#define MAGIC_END64   "PK\6\6"
#define MAGIC_LOCATOR "PK\6\7"

/* Offsets in each kind of record. */
enum {
    LOCAL_NAME_LENGTH = 26,
    LOCAL_EXTRA_LENGTH = 28,
    LOCAL_SIZE = 30,

    ENTRY_FLAGS = 8,
    ENTRY_METHOD = 10,
    ENTRY_CRC = 16,
    ENTRY_PACKED_SIZE = 20,
    ENTRY_FULL_SIZE = 24,
    ENTRY_NAME_LENGTH = 28,
    ENTRY_EXTRA_LENGTH = 30,
    ENTRY_COMMENT_LENGTH = 32,
    ENTRY_OFFSET = 42,
    ENTRY_SIZE = 46,

    END_COUNT = 10,
    END_DIRECTORY = 16,
    END_SIZE = 22,

    LOCATOR_END64 = 8,
    LOCATOR_SIZE = 20,

    END64_COUNT = 32,
    END64_DIRECTORY = 48,
    END64_SIZE = 56,

    EXTRA_LENGTH = 2,
    EXTRA_DATA = 4,

    UNICODE_CRC = 1,
    UNICODE_NAME = 5,
};

enum {
    FLAG_ENCRYPTED = 1,
    METHOD_STORED = 0,
    METHOD_DEFLATED = 8,
    EXTRA_ZIP64 = 0x0001,
    EXTRA_UNICODE_NAME = 0x7075,
};

static uint64_t get_le64(const uint8_t *bytes)
{
    return get_le32(bytes) | (uint64_t)get_le32(bytes + 4) << 32;
}

/* Returns NULL unless the file has `size` bytes at `offset`, and they start with `magic`. */
static uint8_t *record_at(struct blob file, uint64_t offset, uint64_t size, const char *magic)
{
    bool inside = offset <= file.size && size <= file.size - offset;
    return inside && memcmp(file.bytes + offset, magic, strlen(magic)) == 0 ? file.bytes + offset
                                                                            : NULL;
}

bool zip_has_magic(struct blob file)
{
    /* An archive that was meant for several disks, and fitted on one, starts with a marker. */
    return blob_starts_with(file, MAGIC_LOCAL) || blob_starts_with(file, MAGIC_END) ||
           blob_starts_with(file, "PK00" MAGIC_LOCAL);
}

bool zip_open(struct zip *zip, struct blob file)
{
    /* A comment may follow the end record, so it has to be searched for. */
    size_t at = file.size;
    const uint8_t *end = NULL;
    while (!end && at > 0) {
        end = record_at(file, --at, END_SIZE, MAGIC_END);
    }
    if (!end) {
        return false;
    }
    *zip = (struct zip){file, get_le32(end + END_DIRECTORY), get_le16(end + END_COUNT)};
    const uint8_t *locator = record_at(file, at - LOCATOR_SIZE, LOCATOR_SIZE, MAGIC_LOCATOR);
    if (!locator) {
        return true;
    }
    end = record_at(file, get_le64(locator + LOCATOR_END64), END64_SIZE, MAGIC_END64);
    if (end) {
        *zip = (struct zip){file, get_le64(end + END64_DIRECTORY), get_le64(end + END64_COUNT)};
    }
    return end;
}

static void take_wide_fields(struct zip_member *member, const uint8_t *data, size_t length)
{
    uint64_t *fields[] = {&member->size, &member->packed_size, &member->offset};
    for (size_t i = 0, at = 0; i < sizeof fields / sizeof *fields; i++) {
        if (*fields[i] == UINT32_MAX && at + sizeof(uint64_t) <= length) {
            *fields[i] = get_le64(data + at);
            at += sizeof(uint64_t);
        }
    }
}

/* Its CRC of the ordinary name shows whether a tool that does not know it has renamed the file. */
static void take_unicode_name(struct zip_member *member, const uint8_t *data, size_t length)
{
    if (length > UNICODE_NAME &&
        get_le32(data + UNICODE_CRC) ==
            crc32_z(0, (const uint8_t *)member->name.start, member->name.length)) {
        member->name = (struct span){(const char *)data + UNICODE_NAME, length - UNICODE_NAME};
    }
}

static void take_extras(struct zip_member *member, const uint8_t *extras, size_t size)
{
    for (size_t at = 0, length; at + EXTRA_DATA <= size; at += EXTRA_DATA + length) {
        length = get_le16(extras + at + EXTRA_LENGTH);
        uint16_t id = at + EXTRA_DATA + length <= size ? get_le16(extras + at) : 0;
        if (id == EXTRA_ZIP64) {
            take_wide_fields(member, extras + at + EXTRA_DATA, length);
        } else if (id == EXTRA_UNICODE_NAME) {
            take_unicode_name(member, extras + at + EXTRA_DATA, length);
        }
    }
}

bool zip_next(struct zip *zip, struct zip_member *member)
{
    const uint8_t *entry = record_at(zip->file, zip->next_entry, ENTRY_SIZE, MAGIC_ENTRY);
    if (!entry || zip->entries_left == 0) {
        return false;
    }
    size_t name_length = get_le16(entry + ENTRY_NAME_LENGTH);
    size_t extra_length = get_le16(entry + ENTRY_EXTRA_LENGTH);
    size_t size = ENTRY_SIZE + name_length + extra_length + get_le16(entry + ENTRY_COMMENT_LENGTH);
    if (!record_at(zip->file, zip->next_entry, size, MAGIC_ENTRY)) {
        return false;
    }
    *member = (struct zip_member){
        .name = {(const char *)entry + ENTRY_SIZE, name_length},
        .flags = get_le16(entry + ENTRY_FLAGS),
        .method = get_le16(entry + ENTRY_METHOD),
        .crc = get_le32(entry + ENTRY_CRC),
        .size = get_le32(entry + ENTRY_FULL_SIZE),
        .packed_size = get_le32(entry + ENTRY_PACKED_SIZE),
        .offset = get_le32(entry + ENTRY_OFFSET),
    };
    take_extras(member, entry + ENTRY_SIZE + name_length, extra_length);
    zip->next_entry += size;
    zip->entries_left--;
    return true;
}

static uint8_t *find_data(struct blob file, const struct zip_member *member)
{
    const uint8_t *local = record_at(file, member->offset, LOCAL_SIZE, MAGIC_LOCAL);
    if (!local) {
        return NULL;
    }
    uint64_t offset = member->offset + LOCAL_SIZE + get_le16(local + LOCAL_NAME_LENGTH) +
                      get_le16(local + LOCAL_EXTRA_LENGTH);
    return record_at(file, offset, member->packed_size, "");
}

enum zip_status zip_extract(struct blob file, const struct zip_member *member, size_t limit,
                            struct blob *contents)
{
    if (member->flags & FLAG_ENCRYPTED) {
        return ZIP_ENCRYPTED;
    }
    if (member->size > limit) {
        return ZIP_TOO_LARGE;
    }
    if (member->method != METHOD_STORED && member->method != METHOD_DEFLATED) {
        return ZIP_OTHER_METHOD;
    }
    struct blob data = {find_data(file, member), member->packed_size};
    if (!data.bytes) {
        return ZIP_DAMAGED;
    }
    if (member->method == METHOD_DEFLATED) {
        if (!inflate_blob(data, WRAPPING_NONE, member->size, contents)) {
            return ZIP_DAMAGED;
        }
    } else if (data.size == member->size) {
        *contents = blob_copy(data.bytes, data.size);
    }
    bool whole = contents->size == member->size &&
                 crc32_z(0, contents->bytes, contents->size) == member->crc;
    return whole ? ZIP_OK : ZIP_DAMAGED;
}
