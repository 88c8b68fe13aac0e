#include "loadrom/blob.h"

#include <stdlib.h>
#include <string.h>

#include "loadrom/failure.h"

void blob_resize(struct blob *blob, size_t size)
{
    uint8_t *bytes = realloc(blob->bytes, size ? size : 1);
    if (!bytes) {
        fputs("loadrom: out of memory\n", stderr);
        exit(STATUS_FAILED);
    }
    *blob = (struct blob){bytes, size};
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
    memcpy(blob->bytes + blob->size - size, bytes, size);
}

void blob_free(struct blob *blob)
{
    free(blob->bytes);
    *blob = (struct blob){0};
}

bool blob_starts_with(struct blob blob, const char *magic)
{
    return blob.size >= strlen(magic) && memcmp(blob.bytes, magic, strlen(magic)) == 0;
}
