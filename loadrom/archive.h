/* Picks the ROM out of a zip archive, from among manuals, pictures and the like. */
#ifndef LOADROM_ARCHIVE_H
#define LOADROM_ARCHIVE_H

#include "loadrom/dump.h"

/* Fills in the dump's ROM and member. */
bool archive_extract(struct dump *dump, struct blob file, size_t limit, struct failure *failure);

#endif
