/*
 * Decides what hardware a ROM needs. loadrom, the browser page and the cartridge all run this.
 *
 * The first of these that knows gives the best candidate:
 *
 *   the user's choice > a tag in the file name > the database > a signature > the code
 *
 * Results are codes; wording.h has the sentences. Nothing is allocated, and the ROM is only read,
 * so it may lie in memory-mapped flash.
 */
#ifndef RECOGNISE_RECOGNISE_H
#define RECOGNISE_RECOGNISE_H

#include "cart/rom/rom_types.h"
#include "image/image.h"
#include "recognise/database.h"
#include "recognise/placement.h"
#include "recognise/sha1.h"
#include "recognise/span.h"

enum {
    MOST_CANDIDATES = 5,
    RECOGNITION_WORKSPACE_SIZE = 12 * 1024,
};

/* Scratch memory, which is free again when recognise_rom returns. */
struct recognition_workspace {
    _Alignas(8) uint8_t bytes[RECOGNITION_WORKSPACE_SIZE];
};

/* All but `rom` may be left zero. */
struct recognition_query {
    struct bytes rom;
    const uint8_t *sha1;      /* of all of `rom`, if the caller has it already */
    struct bytes unpatched;   /* if `rom` is the result of a patch: what was patched */
    const char *file_name;    /* or a path; for its tags */
    const char *member_name;  /* in an archive; its tags come after the archive's */
    struct database database; /* see database.h */

    const struct rom_type *type; /* the user's choice */
    struct placement placement;  /* the user's choice, for a plain ROM */
    bool bare_record;            /* the image will have only the type to say where a ROM starts */
};

enum recognition_status {
    RECOGNISED,
    REFUSED_NO_HEADER,        /* not an MSX cartridge ROM */
    REFUSED_TEXT,             /* a text file that happens to start with "AB" */
    REFUSED_OTHER_SYSTEM,     /* the database knows it, but not as an MSX ROM */
    REFUSED_LACKING_HARDWARE, /* see `lacking` */
    REFUSED_SUNRISE_NEXTOR,   /* a disk ROM, which the disk program serves */
    REFUSED_TOO_LARGE,        /* for the type in candidates[0] */
    REFUSED_PAST_MEMORY_END,  /* from the start in candidates[0] */
    REFUSED_PLACED_MAPPER,    /* a placement was chosen, but candidates[0] is not plain */
};

enum detector {
    DETECTED_BY_OPTION,
    DETECTED_BY_TAG,
    DETECTED_BY_DATABASE,
    DETECTED_BY_SIGNATURE,
    DETECTED_BY_HEADER,
    DETECTED_BY_BANK_WRITES,
    DETECTED_BY_SIZE,
    DETECTED_BY_RECORD, /* never a result here: for callers that read a finished image */
};

enum certainty {
    CERTAINTY_STATED,   /* by the user, a tag, the database or a signature, and not contradicted */
    CERTAINTY_CLEAR,    /* the ROM's contents leave one reasonable reading */
    CERTAINTY_DOUBTFUL, /* the evidence is thin or divided: warn, and offer the other candidates */
};

enum recognition_note {
    NOTE_DOUBTFUL,           /* goes with CERTAINTY_DOUBTFUL, unless another note gives the cause */
    NOTE_BLIND_GUESS,        /* too large to be plain, but it has no bank writes */
    NOTE_DATABASE_DISAGREES, /* with the choice or the tag that was followed */
    NOTE_CODE_DISAGREES,     /* clearly, with the tag or the signature that was followed */
    NOTE_TAG_OVERRULED,      /* see `tagged` */
    NOTE_TAG_TOO_SMALL,      /* the tag's type cannot hold the ROM */
    NOTE_DATABASE_TOO_SMALL, /* nor can the database's */
    NOTE_NO_HEADER,
    NOTE_CUT_OFF,
    NOTE_OVERDUMP,
    NOTE_MAY_BE_MAPPER,   /* small enough to be plain, but it writes like the second candidate */
    NOTE_KNOWN_UNPATCHED, /* `known` describes the ROM before the patch */
    NOTE_PATCH_CHANGED_TYPE,
    RECOGNITION_NOTE_COUNT
};

/* What speaks for a candidate. The numbers are those of DETECTED_BY_BANK_WRITES. */
struct evidence {
    enum detector source;
    uint32_t registers;   /* bit n: the code writes to the type's register in the nth 2 KB */
    uint16_t writes;      /* places in the code that write to them */
    uint16_t confirmed;   /* registers after whose switch the code uses their window */
    uint16_t unexplained; /* bank writes that this type would ignore or get wrong */
};

struct candidate {
    const struct rom_type *type;
    uint32_t size; /* how much of the ROM to serve: less than all of an overdump */
    uint16_t plain_start;
    bool mirrored;
    struct evidence evidence;
};

struct recognition {
    enum recognition_status status;
    enum certainty certainty;
    struct candidate candidates[MOST_CANDIDATES]; /* the best first; each can be run as it is */
    size_t candidate_count;                       /* at least 1 if RECOGNISED */
    uint32_t notes;                               /* a bit for each enum recognition_note */

    uint8_t sha1[SHA1_SIZE]; /* of all of the ROM: its identity. Set whatever the status */
    bool is_known;
    struct known_dump known;
    const struct rom_type *tagged; /* by the file's name, or NULL */
    const char *lacking;           /* the hardware's name, or NULL if the database has no names */
};

/* Returns whether result->status is RECOGNISED. Strings in the result point into the database. */
bool recognise_rom(const struct recognition_query *query, struct recognition_workspace *workspace,
                   struct recognition *result);

static inline bool recognition_has_note(const struct recognition *result,
                                        enum recognition_note note)
{
    return result->notes >> note & 1;
}

/* Sets the type, rom_size, plain_start and the option IMAGE_NOT_MIRRORED. */
void candidate_to_contents(const struct candidate *candidate, struct image_contents *contents);

#endif
