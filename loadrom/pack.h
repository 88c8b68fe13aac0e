/* Joins a firmware and a ROM into a flash image. */
#ifndef LOADROM_PACK_H
#define LOADROM_PACK_H

#include "loadrom/blob.h"
#include "loadrom/options.h"
#include "loadrom/report.h"

/* Packs the first contents.rom_size bytes of `rom`, which it pads to whole banks, and completes
 * the report. The caller frees `image`. */
bool pack(struct blob *rom, const struct options *options, struct report *report,
          struct blob *image, struct failure *failure);

#endif
