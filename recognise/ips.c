/*
 * IPS. Numbers are big-endian, and of records that overlap the later one counts.
 *
 *   "PATCH"  records  "EOF"  [the target's size, 3 bytes]
 *   record:  offset, 3 bytes | size, 2 bytes | the bytes
 *   or:      offset, 3 bytes | 0, 2 bytes    | size, 2 bytes | a byte to repeat
 */
#include <string.h>

#include "recognise/patch_formats.h"

enum {
    OFFSET_SIZE = 3,
    LENGTH_SIZE = 2,
    END_MARK = 'E' << 16 | 'O' << 8 | 'F',
    SHORTEST_RECORD_AND_END = LENGTH_SIZE + 1 + OFFSET_SIZE,
};

struct record {
    uint32_t start;
    uint32_t end;
    uint32_t next; /* the offset of the next record in the patch */
    bool repeats;
};

static uint32_t read_number(struct patch_reader *reader, size_t size)
{
    uint32_t number = 0;
    while (size-- > 0) {
        number = number << 8 | patch_read_byte(reader);
    }
    return number;
}

/* Leaves the reader at the record's data. */
static struct record read_record(struct patch_reader *reader)
{
    uint32_t start = read_number(reader, OFFSET_SIZE);
    uint32_t size = read_number(reader, LENGTH_SIZE);
    bool repeats = size == 0;
    size = repeats ? read_number(reader, LENGTH_SIZE) : size;
    return (struct record){start, start + size, reader->offset + (repeats ? 1 : size), repeats};
}

/* "EOF" is also the offset 454F46h. It is that only if the ROM is so large and a record follows. */
static bool take_end_mark(struct patch *patch)
{
    struct patch_reader *reader = &patch->reader;
    uint32_t offset = reader->offset;
    if (read_number(reader, OFFSET_SIZE) == END_MARK &&
        (patch->target_size < END_MARK || reader->end - reader->offset < SHORTEST_RECORD_AND_END)) {
        return true;
    }
    reader->offset = offset;
    return false;
}

void ips_open(struct patch *patch)
{
    struct patch_reader *reader = &patch->reader;
    struct ips_state *ips = &patch->ips;
    *ips = (struct ips_state){reader->offset, reader->offset, true};
    patch->target_size = (uint32_t)patch->source.size;
    for (uint32_t last_start = 0; !take_end_mark(patch) && patch_is_good(reader);) {
        struct record record = read_record(reader);
        patch_skip(reader, record.next - reader->offset);
        ips->records_end = record.next;
        ips->ascending &= record.start >= last_start;
        last_start = record.start;
        if (record.end > patch->target_size && record.end > record.start) {
            patch->target_size = record.end;
        }
    }
    /* Anything else after the end is a comment, or padding from a transfer. */
    if (reader->end - reader->offset == OFFSET_SIZE) {
        uint32_t size = read_number(reader, OFFSET_SIZE);
        patch->target_size = size < patch->target_size ? size : patch->target_size;
    }
}

/* Past the source's end, what no record covers is 0. */
static void copy_source(const struct patch *patch, uint8_t *to, uint32_t size)
{
    size_t left = patch->made < patch->source.size ? patch->source.size - patch->made : 0;
    size_t copied = size < left ? size : left;
    if (copied > 0) {
        memcpy(to, patch->source.data + patch->made, copied);
    }
    memset(to + copied, 0, size - copied);
}

void ips_next(struct patch *patch, uint8_t *to, uint32_t size)
{
    struct patch_reader *reader = &patch->reader;
    struct ips_state *ips = &patch->ips;
    uint32_t piece_end = patch->made + size;
    copy_source(patch, to, size);
    for (uint32_t at = ips->first_record; at < ips->records_end && patch_is_good(reader);) {
        reader->offset = at;
        struct record record = read_record(reader);
        if (ips->ascending && record.start >= piece_end) {
            return;
        }
        uint32_t start = record.start > patch->made ? record.start : patch->made;
        uint32_t end = record.end < piece_end ? record.end : piece_end;
        if (start < end && record.repeats) {
            memset(to + (start - patch->made), patch_read_byte(reader), end - start);
        } else if (start < end) {
            patch_skip(reader, start - record.start);
            patch_read(reader, to + (start - patch->made), end - start);
        }
        if (at == ips->first_record && record.end <= piece_end) {
            ips->first_record = record.next;
        }
        at = record.next;
    }
}
