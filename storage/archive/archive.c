#include "storage/archive/archive.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "storage/archive/zip_format.h"

#define MAGIC_GZIP "\x1F\x8B"

enum {
    GZIP_METHOD = 2,
    GZIP_FLAGS = 3,
    GZIP_HEADER_SIZE = 10,
    GZIP_TRAILER_SIZE = 8,
    GZIP_HAS_CRC = 1 << 1,
    GZIP_HAS_EXTRA = 1 << 2,
    GZIP_HAS_NAME = 1 << 3,
    GZIP_HAS_COMMENT = 1 << 4,

    ZIP_LONGEST_COMMENT = 0xFFFF,
};

static bool has_magic(struct input *input, uint32_t offset, const char *magic)
{
    input->offset = offset;
    for (; *magic; magic++) {
        if (input->offset >= input->file.size || input_byte(input) != (uint8_t)*magic) {
            return false;
        }
    }
    return true;
}

static void read_record(struct input *input, uint32_t offset, const char *magic, uint8_t *record,
                        uint32_t size)
{
    if (!has_magic(input, offset, magic)) {
        input_fail(input, ARCHIVE_DAMAGED);
    }
    input->offset = offset;
    input_read(input, record, size);
}

static uint32_t take_number(struct input *input, uint32_t size)
{
    uint8_t bytes[8] = {0};
    input_read(input, bytes, size);
    return get_le32(bytes + 4) ? UINT32_MAX : get_le32(bytes);
}

static void find_zip_directory(struct archive *archive)
{
    /* A comment may follow the end record, so it has to be searched for. */
    struct input *input = &archive->input;
    uint32_t at = input->file.size - END_SIZE;
    for (uint32_t i = 0; i < ZIP_LONGEST_COMMENT && !has_magic(input, at, MAGIC_END); i++) {
        at--;
    }
    uint8_t record[END64_SIZE];
    read_record(input, at, MAGIC_END, record, END_SIZE);
    archive->first_entry = get_le32(record + END_DIRECTORY);
    archive->entry_count = get_le16(record + END_COUNT);
    if (has_magic(input, at - LOCATOR_SIZE, MAGIC_LOCATOR)) {
        read_record(input, at - LOCATOR_SIZE, MAGIC_LOCATOR, record, LOCATOR_SIZE);
        read_record(input, get_le32(record + LOCATOR_END64), MAGIC_END64, record, END64_SIZE);
        archive->first_entry = get_le32(record + END64_DIRECTORY);
        archive->entry_count = get_le32(record + END64_COUNT);
    }
}

/* A field that is all ones has its value in the Zip64 extra. */
static void take_extras(struct input *input, uint32_t size, uint32_t *const fields[3])
{
    const uint32_t start = input->offset;
    for (uint32_t at = 0; at + EXTRA_DATA <= size;) {
        input->offset = start + at;
        const uint32_t id = take_number(input, 2);
        at += EXTRA_DATA + take_number(input, 2);
        for (int i = 0; i < 3 && id == EXTRA_ZIP64; i++) {
            if (*fields[i] == UINT32_MAX) {
                *fields[i] = take_number(input, 8);
            }
        }
    }
    input->offset = start;
    input_skip(input, size);
}

static void next_zip_member(struct archive *archive, struct archive_member *member)
{
    struct input *input = &archive->input;
    uint8_t entry[ENTRY_SIZE];
    read_record(input, archive->next_entry, MAGIC_ENTRY, entry, ENTRY_SIZE);
    member->flags = get_le16(entry + ENTRY_FLAGS);
    member->method = get_le16(entry + ENTRY_METHOD);
    member->crc = get_le32(entry + ENTRY_CRC);
    member->size = get_le32(entry + ENTRY_FULL_SIZE);
    member->offset = get_le32(entry + ENTRY_OFFSET);

    const uint32_t length = get_le16(entry + ENTRY_NAME_LENGTH);
    const uint32_t kept = length < ARCHIVE_NAME_SIZE ? length : ARCHIVE_NAME_SIZE - 1;
    input_skip(input, length - kept);
    input_read(input, (uint8_t *)member->name, kept);

    uint32_t packed_size = get_le32(entry + ENTRY_PACKED_SIZE);
    take_extras(input, get_le16(entry + ENTRY_EXTRA_LENGTH),
                (uint32_t *const[]){&member->size, &packed_size, &member->offset});
    input_skip(input, get_le16(entry + ENTRY_COMMENT_LENGTH));
    archive->next_entry = input->offset;
}

static void skip_text(struct input *input)
{
    while (input_byte(input)) {
    }
}

static void read_gzip_member(struct input *input, struct archive_member *member)
{
    uint8_t header[GZIP_HEADER_SIZE];
    read_record(input, 0, MAGIC_GZIP, header, sizeof header);
    if (header[GZIP_FLAGS] & GZIP_HAS_EXTRA) {
        input_skip(input, take_number(input, 2));
    }
    if (header[GZIP_FLAGS] & GZIP_HAS_NAME) {
        skip_text(input);
    }
    if (header[GZIP_FLAGS] & GZIP_HAS_COMMENT) {
        skip_text(input);
    }
    input_skip(input, header[GZIP_FLAGS] & GZIP_HAS_CRC ? 2 : 0);
    member->method = header[GZIP_METHOD];
    member->offset = input->offset;

    input->offset = input->file.size - GZIP_TRAILER_SIZE;
    member->crc = take_number(input, 4);
    member->size = take_number(input, 4);
}

void archive_open(struct archive *archive, struct input_file file)
{
    struct input *input = &archive->input;
    input_init(input, file);
    archive->entry_count = 1;
    if (has_magic(input, 0, MAGIC_LOCAL) || has_magic(input, 0, MAGIC_END) ||
        has_magic(input, 0, MAGIC_SPANNED MAGIC_LOCAL)) {
        archive->format = ARCHIVE_ZIP;
        find_zip_directory(archive);
    } else {
        archive->format = has_magic(input, 0, MAGIC_GZIP) ? ARCHIVE_GZIP : ARCHIVE_PLAIN;
    }
    archive_rewind(archive);
}

void archive_rewind(struct archive *archive)
{
    archive->next_entry = archive->first_entry;
    archive->entries_left = archive->entry_count;
}

bool archive_next(struct archive *archive, struct archive_member *member)
{
    if (archive->entries_left == 0) {
        return false;
    }
    archive->entries_left--;
    *member = (struct archive_member){.size = archive->input.file.size};
    if (archive->format == ARCHIVE_ZIP) {
        next_zip_member(archive, member);
    } else if (archive->format == ARCHIVE_GZIP) {
        read_gzip_member(&archive->input, member);
    }
    return input_is_good(&archive->input);
}

void archive_begin(struct archive *archive, const struct archive_member *member)
{
    struct input *input = &archive->input;
    if (member->flags & FLAG_ENCRYPTED) {
        input_fail(input, ARCHIVE_ENCRYPTED);
    } else if (member->method != METHOD_STORED && member->method != METHOD_DEFLATED) {
        input_fail(input, ARCHIVE_OTHER_METHOD);
    }
    input->offset = member->offset;
    if (archive->format == ARCHIVE_ZIP) {
        uint8_t local[LOCAL_SIZE];
        read_record(input, member->offset, MAGIC_LOCAL, local, sizeof local);
        input_skip(input, zip_local_tail_size(local));
    }
    archive->is_deflated = member->method == METHOD_DEFLATED;
    archive->left = member->size;
    archive->crc = 0;
    archive->expected_crc = member->crc;
    inflate_init(&archive->inflate, input);
}

void archive_read(struct archive *archive, uint8_t *window, uint32_t size)
{
    if (archive->is_deflated) {
        inflate_next(&archive->inflate, window, size);
    } else {
        input_read(&archive->input, window, size);
    }
    archive->left -= size;
    if (archive->format != ARCHIVE_PLAIN) {
        archive->crc = crc32_zip_add(archive->crc, window, size);
        if (archive->left == 0 && archive->crc != archive->expected_crc) {
            input_fail(&archive->input, ARCHIVE_DAMAGED);
        }
    }
}
