/* Unpacks deflated data with zlib, up to a limit. */
#ifndef LOADROM_INFLATE_H
#define LOADROM_INFLATE_H

#include "loadrom/source.h"

bool inflate_is_gzip(struct source *file);

/* Both stop at `limit` + 1 bytes, so that the caller can tell data that is too long. They return
 * false if the data is damaged. The caller frees `contents`, whatever the result. */
bool inflate_gzip(struct source *file, size_t limit, struct blob *contents);
bool inflate_raw(struct source *file, uint64_t offset, size_t limit, struct blob *contents);

#endif
