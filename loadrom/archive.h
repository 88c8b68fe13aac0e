/* Picks the ROMs, patches and saves out of a zip archive, from among manuals and pictures. */
#ifndef LOADROM_ARCHIVE_H
#define LOADROM_ARCHIVE_H

#include "loadrom/inputs.h"

/* Adds one input at least: what it takes, or else the archive with its problem. */
void archive_add_members(struct inputs *inputs, const struct input_place *place,
                         struct source *file);

#endif
