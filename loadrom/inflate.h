/* Unpacks deflated data with zlib, up to a limit. */
#ifndef LOADROM_INFLATE_H
#define LOADROM_INFLATE_H

#include <stdbool.h>

#include "loadrom/blob.h"

enum wrapping {
    WRAPPING_NONE, /* as in a zip file */
    WRAPPING_GZIP
};

bool inflate_is_gzip(struct blob file);

/* Stops at `limit` + 1 bytes, so that the caller can tell data that is too long. Returns false if
 * the data is damaged. The caller frees `contents`, whatever the result. */
bool inflate_blob(struct blob packed, enum wrapping wrapping, size_t limit, struct blob *contents);

#endif
