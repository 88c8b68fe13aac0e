/* What loadrom says about a ROM or an image, for people or as JSON. */
#ifndef LOADROM_REPORT_H
#define LOADROM_REPORT_H

#include "cart/rom/rom_types.h"
#include "image/image.h"
#include "loadrom/failure.h"
#include "recognise/wording.h"

enum {
    MOST_NOTES = 8,
    NOTE_SIZE = 256
};

struct report_candidate {
    const struct rom_type *type;
    char evidence[WORDING_SIZE];
};

/* Strings that do not apply are NULL. */
struct report {
    struct image_contents contents;
    size_t size; /* of the ROM as it came, before padding or trimming */
    enum detector detected_by;
    enum certainty certainty;
    struct report_candidate candidates[MOST_CANDIDATES]; /* the best first */
    size_t candidate_count;
    const struct rom_type *runner_up; /* the second candidate, if the first is doubtful */
    const char *title;                /* in the software database */
    const char *member;               /* of the archive */
    const char *source;               /* of the Nextor ROM */
    const char *engine;
    const char *output;
    const char *drive;
    char notes[MOST_NOTES][NOTE_SIZE];
    size_t note_count;
};

PRINTF_LIKE(2) void report_note(struct report *report, const char *format, ...);

/* Notes what will differ from the original cartridge of this type. */
void report_note_traits(struct report *report);

void report_print(const struct report *report);
void report_print_json(const struct report *report);
void report_print_json_failure(const struct failure *failure);

#endif
