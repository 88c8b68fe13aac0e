/*
 * Decides what hardware a ROM needs. The first of these that knows decides:
 *
 *   --type > a tag in the file name > the database > a signature > header and bank writes
 */
#ifndef LOADROM_RECOGNISE_H
#define LOADROM_RECOGNISE_H

#include "loadrom/dump.h"
#include "loadrom/options.h"
#include "loadrom/report.h"

/* Fills in the report, which then points into `dump` and the `database` table. Its
 * contents.rom_size is less than the dump's size for an overdump. */
bool recognise(const struct dump *dump, struct blob database, const struct options *options,
               struct report *report, struct failure *failure);

#endif
