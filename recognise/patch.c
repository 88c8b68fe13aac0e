#include "recognise/patch.h"

#include <assert.h>
#include <string.h>

#include "recognise/patch_formats.h"

void patch_fail(struct patch_reader *reader, enum patch_status status)
{
    if (patch_is_good(reader)) {
        reader->status = status;
    }
}

static bool has_left(struct patch_reader *reader, uint32_t size)
{
    if (reader->offset > reader->end || size > reader->end - reader->offset) {
        patch_fail(reader, PATCH_CUT_SHORT);
    }
    return patch_is_good(reader);
}

/* Makes the buffer hold the byte at the offset. It is aligned like a sector of the file. */
static bool fill_buffer(struct patch_reader *reader)
{
    if (reader->offset - reader->buffer_offset >= reader->buffered) {
        const struct patch_file *file = &reader->file;
        reader->buffer_offset = reader->offset - reader->offset % PATCH_BUFFER_SIZE;
        uint32_t left = file->size - reader->buffer_offset;
        reader->buffered = left < PATCH_BUFFER_SIZE ? left : PATCH_BUFFER_SIZE;
        if (!file->read(file->context, reader->buffer_offset, reader->buffer, reader->buffered)) {
            patch_fail(reader, PATCH_UNREADABLE);
        }
    }
    return patch_is_good(reader);
}

void patch_read(struct patch_reader *reader, uint8_t *to, uint32_t size)
{
    while (size > 0 && has_left(reader, size) && fill_buffer(reader)) {
        uint32_t skipped = reader->offset - reader->buffer_offset;
        uint32_t taken = size < reader->buffered - skipped ? size : reader->buffered - skipped;
        memcpy(to, reader->buffer + skipped, taken);
        reader->offset += taken;
        to += taken;
        size -= taken;
    }
    memset(to, 0, size);
}

uint8_t patch_read_byte(struct patch_reader *reader)
{
    bool readable = has_left(reader, 1) && fill_buffer(reader);
    return readable ? reader->buffer[reader->offset++ - reader->buffer_offset] : 0;
}

void patch_skip(struct patch_reader *reader, uint32_t size)
{
    reader->offset += has_left(reader, size) ? size : 0;
}

enum patch_format patch_format_of(struct bytes start)
{
    struct span text = {(const char *)start.data, start.size};
    if (span_take(&text, "PATCH")) {
        return PATCH_IPS;
    }
    return span_take(&text, "BPS1") ? PATCH_BPS : PATCH_NONE;
}

static bool read_memory(const void *context, uint32_t offset, uint8_t *to, uint32_t size)
{
    memcpy(to, (const uint8_t *)context + offset, size);
    return true;
}

struct patch_file patch_file_in_memory(struct bytes contents)
{
    return (struct patch_file){read_memory, contents.data, (uint32_t)contents.size};
}

enum patch_status patch_open(struct patch *patch, struct patch_file file, struct bytes source)
{
    *patch = (struct patch){.source = source, .reader = {.file = file, .end = file.size}};
    uint8_t magic[PATCH_MAGIC_SIZE];
    uint32_t size = file.size < sizeof magic ? file.size : sizeof magic;
    patch_read(&patch->reader, magic, size);
    patch->format = patch_format_of((struct bytes){magic, size});
    if (source.size > PATCH_LARGEST_TARGET) {
        patch_fail(&patch->reader, PATCH_TOO_LARGE);
    } else if (patch->format == PATCH_IPS) {
        ips_open(patch);
    } else if (patch->format == PATCH_BPS) {
        bps_open(patch);
    } else {
        patch_fail(&patch->reader, PATCH_UNKNOWN_FORMAT);
    }
    if (patch->target_size == 0) {
        patch_fail(&patch->reader, PATCH_DAMAGED);
    }
    return patch->reader.status;
}

enum patch_status patch_next(struct patch *patch, const uint8_t *stored, uint8_t *to, uint32_t size)
{
    assert(size <= patch->target_size - patch->made);
    if (patch->format == PATCH_IPS) {
        ips_next(patch, to, size);
    } else {
        bps_next(patch, stored, to, size);
    }
    patch->made += size;
    return patch->reader.status;
}
