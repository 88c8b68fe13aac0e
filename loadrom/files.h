/* Reading a whole file, and writing a UF2 file. */
#ifndef LOADROM_FILES_H
#define LOADROM_FILES_H

#include "loadrom/blob.h"
#include "loadrom/failure.h"

/* Reads at most `limit` + 1 bytes, so that the caller can tell a file that is too long. An empty
 * file is refused. The caller frees `contents`, whatever the result. */
bool file_read(const char *path, size_t limit, struct blob *contents, struct failure *failure);

/* The same in steps. Reading goes on after what `contents` holds. */
FILE *file_open(const char *path, struct failure *failure);
bool file_read_on(FILE *file, const char *path, size_t limit, struct blob *contents,
                  struct failure *failure);

/* Writes `count` of the UF2 blocks of `image`, from number `first`. Sets errno if it fails. */
bool file_write_blocks(FILE *file, struct blob image, uint32_t first, uint32_t count);

/* If this fails, a file that was at `path` is as it was. */
bool file_write_uf2(const char *path, struct blob image, struct failure *failure);

#endif
