/* Reading files, and writing a UF2 file. */
#ifndef LOADROM_CLI_FILES_H
#define LOADROM_CLI_FILES_H

#include "loadrom/source.h"

/* Starts zeroed. Close it whether or not it opened. */
struct open_file {
    struct source source;
    FILE *stream;
    struct blob piped; /* a pipe cannot seek, so it is read at once */
};

bool file_open(struct open_file *file, const char *path, struct failure *failure);
void file_close(struct open_file *file);

/* Refuses a file that is empty or has over `limit` bytes. The caller frees `contents`. */
bool file_read(const char *path, size_t limit, struct blob *contents, struct failure *failure);

/* Writes `count` of the UF2 blocks of `image`, from number `first`. Sets errno if it fails. */
bool file_write_blocks(FILE *file, struct blob image, uint32_t first, uint32_t count);

/* Refuses a path that holds anything but a UF2 file, an empty file, a pipe or a terminal. */
bool file_may_be_replaced(const char *path, struct failure *failure);

/* If this fails, a file that was at `path` is as it was. */
bool file_write_uf2(const char *path, struct blob image, struct failure *failure);

#endif
