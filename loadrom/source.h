/* A file as the core sees it. The command line reads it from a disk, and the page from the browser.
 * Only the parts that are needed are read, so a file's size costs nothing. */
#ifndef LOADROM_SOURCE_H
#define LOADROM_SOURCE_H

#include "loadrom/blob.h"

struct source {
    /* Copies bytes that lie inside the file. Returns false on an error. */
    bool (*read)(const void *context, uint64_t offset, void *to, size_t size);
    const void *context;
    uint64_t size;
    bool has_failed; /* a read met an error, so what looks damaged may not be */
};

struct source source_in_memory(struct bytes contents);

/* Returns false unless the bytes lie inside the file and can be read. */
bool source_read(struct source *source, uint64_t offset, void *to, size_t size);

/* The same, in place of what `contents` holds. */
bool source_load(struct source *source, uint64_t offset, uint64_t size, struct blob *contents);

bool source_has_at(struct source *source, uint64_t offset, const char *magic);

#endif
