#include "storage/archive/input.h"

#include <string.h>

void input_init(struct input *input, struct input_file file)
{
    input->file = file;
    input->status = ARCHIVE_OK;
    input->offset = input->buffer_offset = input->buffered = 0;
}

void input_fail(struct input *input, enum archive_status status)
{
    if (input_is_good(input)) {
        input->status = status;
    }
    input->buffered = 0;
}

static bool has_left(struct input *input, uint32_t size)
{
    if (input->offset > input->file.size || size > input->file.size - input->offset) {
        input_fail(input, ARCHIVE_DAMAGED);
    }
    return input_is_good(input);
}

static bool read_file(struct input *input, uint32_t offset, uint8_t *to, uint32_t size)
{
    if (!input->file.read(input->file.context, offset, to, size)) {
        input_fail(input, ARCHIVE_UNREADABLE);
    }
    return input_is_good(input);
}

static bool refill(struct input *input)
{
    if (!has_left(input, 1)) {
        return false;
    }
    input->buffer_offset = input->offset - input->offset % INPUT_BUFFER_SIZE;
    const uint32_t left = input->file.size - input->buffer_offset;
    input->buffered = left < INPUT_BUFFER_SIZE ? left : INPUT_BUFFER_SIZE;
    return read_file(input, input->buffer_offset, input->buffer, input->buffered);
}

uint8_t input_byte(struct input *input)
{
    if (input->offset - input->buffer_offset >= input->buffered && !refill(input)) {
        return 0;
    }
    return input->buffer[input->offset++ - input->buffer_offset];
}

void input_read(struct input *input, uint8_t *to, uint32_t size)
{
    if (size < INPUT_BUFFER_SIZE) {
        for (uint32_t i = 0; i < size; i++) {
            to[i] = input_byte(input);
        }
    } else if (has_left(input, size) && read_file(input, input->offset, to, size)) {
        input->offset += size;
    } else {
        memset(to, 0, size);
    }
}

void input_skip(struct input *input, uint32_t size)
{
    if (has_left(input, size)) {
        input->offset += size;
    }
}
