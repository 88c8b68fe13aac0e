/* A ROM as the user has it: bare, or in a zip or gzip archive. */
#ifndef LOADROM_DUMP_H
#define LOADROM_DUMP_H

#include "loadrom/blob.h"
#include "loadrom/failure.h"

enum {
    MEMBER_NAME_SIZE = 256
};

/* The caller sets the first two and zeroes the rest, and frees `rom` whatever the result. */
struct dump {
    const char *path;
    const char *wanted_member; /* NULL: the only ROM in the archive */

    struct blob rom;
    char member[MEMBER_NAME_SIZE]; /* empty unless the file is a zip archive */
    bool member_is_legible;        /* false: its name is in a code page that we cannot know */
};

/* Reads the file into `rom` as it is: up to `limit` + 1 bytes, but all of an archive. */
bool dump_read(struct dump *dump, size_t limit, struct failure *failure);

/* Replaces an archive in `rom` with its ROM. Refuses what is clearly no ROM, or is over `limit`
 * bytes, and unpacks no more than it takes to see that. */
bool dump_unpack(struct dump *dump, size_t limit, struct failure *failure);

/* For messages: the path, and the member if there is one. Valid until the next call. */
const char *dump_title(const struct dump *dump);

bool dump_refuse_too_large(const struct dump *dump, size_t limit, struct failure *failure);

#endif
