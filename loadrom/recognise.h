/* Puts what recognise/ finds into loadrom's report, or its refusal into words. */
#ifndef LOADROM_RECOGNISE_H
#define LOADROM_RECOGNISE_H

#include "loadrom/dump.h"
#include "loadrom/options.h"
#include "loadrom/report.h"

/* Fills in the report, which then points into `dump` and the `database` table. Its
 * contents.rom_size is less than the dump's size for an overdump. */
bool recognise(const struct dump *dump, struct blob database, const struct options *options,
               struct report *report, struct failure *failure);

/* The same for a dump that a patch has made of `unpatched`. */
bool recognise_patched(const struct dump *dump, struct blob unpatched, struct blob database,
                       const struct options *options, struct report *report,
                       struct failure *failure);

#endif
