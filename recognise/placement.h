/* Where a plain ROM sits in its slot, and the names that others have for such places. */
#ifndef RECOGNISE_PLACEMENT_H
#define RECOGNISE_PLACEMENT_H

#include <stdint.h>

#include "recognise/span.h"

enum mirroring {
    MIRRORING_UNKNOWN,
    MIRRORING_ON,
    MIRRORING_OFF
};

/* A zeroed one says nothing. */
struct placement {
    bool has_start;
    uint16_t start;
    enum mirroring mirroring;
};

/* Both return NULL unless the word is one for a plain ROM. */
const struct placement *placement_by_database_name(const char *name);
const struct placement *placement_by_signature(struct span signature);

#endif
