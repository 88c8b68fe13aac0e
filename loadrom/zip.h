/* Reads a zip archive, after PKWARE's APPNOTE.TXT: stored and deflated members, zip64
 * too. It is our own because Debian has no zip library for mingw-w64. */
#ifndef LOADROM_ZIP_H
#define LOADROM_ZIP_H

#include "loadrom/source.h"
#include "loadrom/text.h"

enum zip_status {
    ZIP_OK,
    ZIP_DAMAGED,
    ZIP_ENCRYPTED,
    ZIP_OTHER_METHOD,
    ZIP_TOO_LARGE,
};

struct zip {
    struct source *file;
    struct blob name_and_extras; /* of the last member */
    uint64_t next_entry;
    uint64_t entries_left; /* if some are left after zip_next fails, the archive is damaged */
};

struct zip_member {
    struct span name; /* in UTF-8 if the archive knows it, and otherwise in some code page */
    uint16_t flags, method;
    uint32_t crc;
    uint64_t size, packed_size, offset;
};

bool zip_has_magic(struct source *file);

/* Returns false if the archive is damaged. Close it in either case. */
bool zip_open(struct zip *zip, struct source *file);
void zip_close(struct zip *zip);

/* The member's name lasts until the next call. */
bool zip_next(struct zip *zip, struct zip_member *member);

/* The caller frees `contents`, whatever the result. */
enum zip_status zip_extract(struct source *file, const struct zip_member *member, size_t limit,
                            struct blob *contents);

#endif
