/* Copies an image to the drive that an RP2040 shows while it waits in its boot ROM. */
#ifndef LOADROM_CLI_FLASH_H
#define LOADROM_CLI_FLASH_H

#include "loadrom/blob.h"
#include "loadrom/cli/options.h"
#include "loadrom/report.h"

/* Waits for the drive, and names it in the report. Hints and progress go to standard error. */
bool flash_image(struct blob image, const struct options *options, struct report *report,
                 struct failure *failure);

#endif
