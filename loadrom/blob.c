#include "loadrom/blob.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "loadrom/memory.h"

void blob_resize(struct blob *blob, size_t size)
{
    *blob = (struct blob){memory_resize(blob->bytes, size), size, size};
}

/* Doubles the room, since some C libraries copy at every realloc. Returns the new bytes. */
static uint8_t *extend(struct blob *blob, size_t added)
{
    size_t size = blob->size;
    if (!blob->bytes || size + added > blob->capacity) {
        blob_resize(blob, size + (added > size ? added : size));
    }
    blob->size = size + added;
    return blob->bytes + size;
}

struct blob blob_copy(const uint8_t *bytes, size_t size)
{
    struct blob copy = {0};
    blob_append(&copy, bytes, size);
    return copy;
}

void blob_append(struct blob *blob, const void *bytes, size_t size)
{
    uint8_t *end = extend(blob, size);
    if (size > 0) {
        memcpy(end, bytes, size);
    }
}

void blob_free(struct blob *blob)
{
    free(blob->bytes);
    *blob = (struct blob){0};
}

void blob_print(struct blob *blob, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t room = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    va_start(arguments, format);
    vsnprintf((char *)extend(blob, room), room, format, arguments);
    va_end(arguments);
    blob->size--;
}
