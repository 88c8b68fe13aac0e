/* A ROM as the user has it. */
#ifndef LOADROM_DUMP_H
#define LOADROM_DUMP_H

#include "loadrom/blob.h"
#include "loadrom/failure.h"

struct dump {
    const char *path;
    struct blob rom;
};

/* Takes the contents of the file at dump->path. Refuses what is clearly no ROM, or is over `limit`
 * bytes. The caller frees dump->rom, whatever the result. */
bool dump_unpack(struct dump *dump, struct blob file, size_t limit, struct failure *failure);

/* The same, but reads the file itself. */
bool dump_read(struct dump *dump, size_t limit, struct failure *failure);

#endif
