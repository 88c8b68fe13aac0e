#include "recognise/placement.h"

static const struct {
    struct placement placement;
    const char *database_names;
    const char *signatures; /* MSXgl's */
} places[] = {
    {{false, 0, MIRRORING_ON}, "Mirrored Plain 64kB", NULL},
    {{true, 0x0000, MIRRORING_ON}, "Mirrored0000", "ROM_48P0 ROM_64P0"},
    {{true, 0x4000, MIRRORING_ON}, "Mirrored4000", "ROM_16P1 ROM_32P1"},
    {{true, 0x8000, MIRRORING_ON}, "Mirrored8000", "ROM_16P2"},
    {{false, 0, MIRRORING_OFF}, "Normal", NULL},
    {{true, 0x0000, MIRRORING_OFF}, "Normal0000 0x0000 Page0 Page01 Page012 Page0123", NULL},
    {{true, 0x4000, MIRRORING_OFF}, "Normal4000 0x4000 Page1 Page12 Page123", NULL},
    {{true, 0x8000, MIRRORING_OFF}, "Normal8000 0x8000 Page2 Page23 ROMBAS", NULL},
};

const struct placement *placement_by_database_name(const char *name)
{
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        if (text_list_has(places[i].database_names, span_of(name))) {
            return &places[i].placement;
        }
    }
    return NULL;
}

const struct placement *placement_by_signature(struct span signature)
{
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        if (text_list_has_exactly(places[i].signatures, signature)) {
            return &places[i].placement;
        }
    }
    return NULL;
}
