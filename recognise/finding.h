/* What one source of evidence says about a ROM, and how that becomes a candidate. */
#ifndef RECOGNISE_FINDING_H
#define RECOGNISE_FINDING_H

#include "recognise/recognise.h"

struct finding {
    struct bytes rom;            /* the part of the dump that counts */
    const struct rom_type *type; /* NULL: the source does not know */
    struct placement placement;
    struct evidence evidence;
};

static inline bool type_is_plain(const struct rom_type *type)
{
    return type && type->traits & ROM_PLAIN;
}

/* All the plain types count as one. */
static inline bool types_agree(const struct rom_type *a, const struct rom_type *b)
{
    return a == b || (type_is_plain(a) && type_is_plain(b));
}

struct finding finding_of_type(struct bytes rom, const struct rom_type *type, enum detector source);
struct finding finding_of_database(struct bytes rom, const struct known_dump *known);

/* Whether the ROM, less what an overdump adds, is within the reach of the finding's type. */
bool finding_holds_rom(const struct finding *finding);

/* Trims an overdump, and places a plain ROM. */
enum recognition_status finding_to_candidate(struct finding finding,
                                             const struct recognition_query *query,
                                             struct recognition_workspace *workspace,
                                             struct candidate *candidate);

#endif
