/* Tells what is in a UF2 file. */
#ifndef LOADROM_INSPECT_H
#define LOADROM_INSPECT_H

#include "loadrom/blob.h"
#include "loadrom/report.h"

/* Refuses a file that the cartridge would not run. The caller frees `image`, the flash contents. */
bool inspect_uf2(struct blob file, const char *path, struct blob *image, struct report *report,
                 struct failure *failure);

#endif
