/*
 * Finds the Nextor ROM, which is not ours to ship. The first of these that exists is used:
 *
 *   --nextor > built in > beside the program > in the current folder
 */
#ifndef LOADROM_NEXTOR_H
#define LOADROM_NEXTOR_H

#include "loadrom/dump.h"
#include "loadrom/options.h"
#include "loadrom/report.h"

/* Loads the ROM for -s, -m or --bridge, and names it in the report. */
bool nextor_load(struct dump *dump, const struct options *options, struct report *report,
                 struct failure *failure);

#endif
