/* Tells what is in a UF2 file. */
#ifndef LOADROM_INSPECT_H
#define LOADROM_INSPECT_H

#include "image/uf2.h"
#include "loadrom/report.h"
#include "loadrom/source.h"

enum {
    INSPECT_LARGEST_UF2 = IMAGE_FLASH_LIMIT / UF2_PAYLOAD_SIZE * UF2_BLOCK_SIZE
};

bool inspect_is_uf2(struct source *file);

/* Checks every byte. A collection's damaged entries are marked in the report, and are no failure
 * here. The caller frees the flash's contents, `image`, and the report, whatever the result. */
bool inspect_uf2(struct source *file, const char *path, size_t flash_size, struct blob *image,
                 struct report *report, struct failure *failure);

/* Refuses a collection that has a damaged entry. */
bool inspect_check_entries(const struct report *report, const char *path, struct failure *failure);

#endif
