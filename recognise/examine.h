/* What a ROM's own contents say about its type: its size, its header and its code. */
#ifndef RECOGNISE_EXAMINE_H
#define RECOGNISE_EXAMINE_H

#include "recognise/finding.h"
#include "recognise/guess.h"

/* A zeroed one says nothing. */
struct examination {
    struct finding findings[MOST_CANDIDATES]; /* the best first */
    size_t count;
    enum certainty certainty;
    uint32_t notes; /* as in struct recognition */
    bool uses_6000; /* followed code runs or reads there */
    struct guess guess;
};

/* The ROM must have a header. There is then at least one finding. */
void examine(struct bytes rom, struct recognition_workspace *workspace, struct examination *result);

/* Just the best type, or NULL for a ROM without a header. */
const struct rom_type *examine_type(struct bytes rom, struct recognition_workspace *workspace);

/* These two hold a type from another source against the contents. */
bool examination_refutes(const struct examination *examination, const struct rom_type *type);
bool examination_finds_cut(const struct examination *examination, const struct rom_type *type,
                           struct bytes rom);

#endif
