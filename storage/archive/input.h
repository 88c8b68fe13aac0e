/* Reads a file through a small buffer. After a failure every byte reads 0, so that a caller can
 * parse on, and look at `status` once. */
#ifndef STORAGE_ARCHIVE_INPUT_H
#define STORAGE_ARCHIVE_INPUT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    INPUT_BUFFER_SIZE = 512
};

enum archive_status {
    ARCHIVE_OK,
    ARCHIVE_UNREADABLE, /* the file's `read` failed */
    ARCHIVE_DAMAGED,
    ARCHIVE_ENCRYPTED,
    ARCHIVE_OTHER_METHOD,
};

struct input_file {
    /* Copies bytes that lie inside the file. */
    bool (*read)(const void *context, uint32_t offset, uint8_t *to, uint32_t size);
    const void *context;
    uint32_t size;
};

struct input {
    struct input_file file;
    enum archive_status status;
    uint32_t offset; /* of the next byte; callers move it freely */
    uint32_t buffer_offset, buffered;
    _Alignas(uint32_t) uint8_t buffer[INPUT_BUFFER_SIZE];
};

void input_init(struct input *input, struct input_file file);

/* Keeps the first failure. */
void input_fail(struct input *input, enum archive_status status);

static inline bool input_is_good(const struct input *input)
{
    return input->status == ARCHIVE_OK;
}

/* To read or skip past the file's end is to find it damaged. */
uint8_t input_byte(struct input *input);
void input_read(struct input *input, uint8_t *to, uint32_t size);
void input_skip(struct input *input, uint32_t size);

#endif
