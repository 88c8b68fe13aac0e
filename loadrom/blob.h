/* Bytes on the heap. A zeroed blob is empty. */
#ifndef LOADROM_BLOB_H
#define LOADROM_BLOB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "loadrom/failure.h"
#include "recognise/span.h"
#include "recognise/units.h"

struct blob {
    uint8_t *bytes;
    size_t size;
    size_t capacity; /* may be 0 for bytes that came from elsewhere */
};

/* Added bytes are not initialised. */
void blob_resize(struct blob *blob, size_t size);
struct blob blob_copy(const uint8_t *bytes, size_t size);
void blob_append(struct blob *blob, const void *bytes, size_t size);
void blob_free(struct blob *blob);

/* Appends text. A zero follows it, which is not counted in the size. */
PRINTF_LIKE(2) void blob_print(struct blob *blob, const char *format, ...);

static inline struct bytes blob_bytes(struct blob blob)
{
    return (struct bytes){blob.bytes, blob.size};
}

#endif
