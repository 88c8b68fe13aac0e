#include "loadrom/zip.h"

#include <string.h>
#include <zlib.h>

#include "image/bytes.h"
#include "loadrom/inflate.h"
#include "storage/archive/zip_format.h"

enum {
    /* Offsets in the extra that holds a Unicode name. */
    UNICODE_CRC = 1,
    UNICODE_NAME = 5,

    FIRST_SEARCH_SIZE = 256,
    LAST_SEARCH_SIZE = 16 * MB,
};

static uint64_t get_le64(const uint8_t *bytes)
{
    return get_le32(bytes) | (uint64_t)get_le32(bytes + 4) << 32;
}

/* Returns false unless the file has `size` bytes at `offset`, and they start with `magic`. */
static bool read_record(struct source *file, uint64_t offset, uint8_t *record, size_t size,
                        const char *magic)
{
    return source_read(file, offset, record, size) && memcmp(record, magic, strlen(magic)) == 0;
}

bool zip_has_magic(struct source *file)
{
    return source_has_at(file, 0, MAGIC_LOCAL) || source_has_at(file, 0, MAGIC_END) ||
           source_has_at(file, 0, MAGIC_SPANNED MAGIC_LOCAL);
}

/* A comment or padding may follow the end record. Returns the file's size if there is none. */
static uint64_t find_end(struct source *file)
{
    struct blob tail = {0};
    uint64_t found = file->size;
    for (uint64_t size = FIRST_SEARCH_SIZE; found == file->size && size <= LAST_SEARCH_SIZE;
         size *= 16) {
        uint64_t start = file->size > size ? file->size - size : 0;
        if (!source_load(file, start, file->size - start, &tail)) {
            break;
        }
        for (size_t at = 0; at + END_SIZE <= tail.size; at++) {
            found = memcmp(tail.bytes + at, MAGIC_END, strlen(MAGIC_END)) == 0 ? start + at : found;
        }
    }
    blob_free(&tail);
    return found;
}

bool zip_open(struct zip *zip, struct source *file)
{
    *zip = (struct zip){.file = file};
    uint8_t record[END64_SIZE];
    uint64_t end = find_end(file);
    if (!read_record(file, end, record, END_SIZE, MAGIC_END)) {
        return false;
    }
    zip->next_entry = get_le32(record + END_DIRECTORY);
    zip->entries_left = get_le16(record + END_COUNT);
    if (!read_record(file, end - LOCATOR_SIZE, record, LOCATOR_SIZE, MAGIC_LOCATOR)) {
        return true;
    }
    if (!read_record(file, get_le64(record + LOCATOR_END64), record, END64_SIZE, MAGIC_END64)) {
        return false;
    }
    zip->next_entry = get_le64(record + END64_DIRECTORY);
    zip->entries_left = get_le64(record + END64_COUNT);
    return true;
}

void zip_close(struct zip *zip)
{
    blob_free(&zip->name_and_extras);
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
    uint8_t entry[ENTRY_SIZE];
    if (zip->entries_left == 0 ||
        !read_record(zip->file, zip->next_entry, entry, sizeof entry, MAGIC_ENTRY)) {
        return false;
    }
    size_t name_length = get_le16(entry + ENTRY_NAME_LENGTH);
    size_t extra_length = get_le16(entry + ENTRY_EXTRA_LENGTH);
    size_t size = ENTRY_SIZE + name_length + extra_length + get_le16(entry + ENTRY_COMMENT_LENGTH);
    if (!source_load(zip->file, zip->next_entry + ENTRY_SIZE, name_length + extra_length,
                     &zip->name_and_extras)) {
        return false;
    }
    *member = (struct zip_member){
        .name = {(const char *)zip->name_and_extras.bytes, name_length},
        .flags = get_le16(entry + ENTRY_FLAGS),
        .method = get_le16(entry + ENTRY_METHOD),
        .crc = get_le32(entry + ENTRY_CRC),
        .size = get_le32(entry + ENTRY_FULL_SIZE),
        .packed_size = get_le32(entry + ENTRY_PACKED_SIZE),
        .offset = get_le32(entry + ENTRY_OFFSET),
    };
    take_extras(member, zip->name_and_extras.bytes + name_length, extra_length);
    zip->next_entry += size;
    zip->entries_left--;
    return true;
}

static bool read_data(struct source *file, const struct zip_member *member, struct blob *contents)
{
    uint8_t local[LOCAL_SIZE];
    if (!read_record(file, member->offset, local, sizeof local, MAGIC_LOCAL)) {
        return false;
    }
    uint64_t offset = member->offset + LOCAL_SIZE + zip_local_tail_size(local);
    return member->method == METHOD_DEFLATED
               ? inflate_raw(file, offset, (size_t)member->size, contents)
               : source_load(file, offset, member->size, contents);
}

enum zip_status zip_extract(struct source *file, const struct zip_member *member, size_t limit,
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
    bool whole = read_data(file, member, contents) && contents->size == member->size &&
                 crc32_z(0, contents->bytes, contents->size) == member->crc;
    return whole ? ZIP_OK : ZIP_DAMAGED;
}
