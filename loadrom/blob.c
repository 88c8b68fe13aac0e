#include "loadrom/blob.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "loadrom/memory.h"

void blob_resize(struct blob *blob, size_t size)
{
    *blob = (struct blob){memory_resize(blob->bytes, size), size};
}

struct blob blob_copy(const uint8_t *bytes, size_t size)
{
    struct blob copy = {0};
    blob_append(&copy, bytes, size);
    return copy;
}

void blob_append(struct blob *blob, const void *bytes, size_t size)
{
    blob_resize(blob, blob->size + size);
    if (size > 0) {
        memcpy(blob->bytes + blob->size - size, bytes, size);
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
    blob_resize(blob, blob->size + room);
    va_start(arguments, format);
    vsnprintf((char *)blob->bytes + blob->size - room, room, format, arguments);
    va_end(arguments);
    blob->size--;
}
