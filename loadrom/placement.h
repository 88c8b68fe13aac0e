/* Where a plain ROM sits in its slot, and the names that others have for such places. */
#ifndef LOADROM_PLACEMENT_H
#define LOADROM_PLACEMENT_H

#include <stdint.h>

#include "loadrom/text.h"

enum {
    START_UNKNOWN = -1
};

enum mirroring {
    MIRRORING_UNKNOWN,
    MIRRORING_ON,
    MIRRORING_OFF
};

struct placement {
    int32_t start;
    enum mirroring mirroring;
};

/* Both return NULL unless the word is one for a plain ROM. */
const struct placement *placement_by_database_name(const char *name);
const struct placement *placement_by_signature(struct span signature);

#endif
