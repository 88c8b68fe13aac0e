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
    blob_resize(&copy, size);
    memcpy(copy.bytes, bytes, size);
    return copy;
}

void blob_free(struct blob *blob)
{
    free(blob->bytes);
    *blob = (struct blob){0};
}
