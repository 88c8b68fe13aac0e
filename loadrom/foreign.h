/* Knows the files that people mistake for ROMs. */
#ifndef LOADROM_FOREIGN_H
#define LOADROM_FOREIGN_H

#include "loadrom/blob.h"

#define FOREIGN_ARCHIVE_EXTENSIONS "7z rar lzh lha pma arj"

#define FOREIGN_INNER_ARCHIVE "an archive inside an archive. Unpack the outer one first."
#define FOREIGN_OTHER         "not a ROM, a patch or a save."

/* Returns NULL if the file may be a ROM. Otherwise what it is and what to do, to follow "is". */
const char *foreign_kind(struct blob file, const char *path);

/* The same, going by the extension alone. */
const char *foreign_kind_by_name(const char *path);

#endif
