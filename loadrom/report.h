/* What loadrom says about a ROM or an image. report_text.c and report_json.c put it into words. */
#ifndef LOADROM_REPORT_H
#define LOADROM_REPORT_H

#include "image/directory.h"
#include "loadrom/json.h"
#include "loadrom/recipe.h"
#include "recognise/wording.h"

struct report_skipped {
    const char *file;
    const char *reason; /* sentences, which name the file */
};

/* Strings that do not apply are NULL. The report owns `folder`, `notes` and the two arrays. */
struct report {
    struct image_contents contents;
    char name[DIRECTORY_NAME_SIZE + 1]; /* contents.name has only its start */
    size_t size;                        /* of the ROM as it came, before padding or trimming */
    enum detector detected_by;
    enum certainty certainty;
    struct candidate
        candidates[MOST_CANDIDATES]; /* the best first; none unless it was recognised */
    size_t candidate_count;
    const char *title; /* in the software database */
    const char *file;
    const char *member; /* of the archive */
    const char *patch, *save;
    const char *source; /* of the Nextor ROM */
    struct blob notes;  /* strings, one after another */

    /* Of an entry of a collection. */
    char *folder;
    bool is_duplicate; /* it shares an earlier entry's bytes */
    bool is_damaged;

    /* Of a collection. */
    struct report *entries;
    size_t entry_count;

    /* Of an image. */
    enum engine engine;
    struct report_skipped *skipped;
    size_t skipped_count;
    uint64_t flash_used;
    size_t flash_size;
    const char *output;
    const char *drive;
};

/* A copy of a report that has no entries and no skipped files. */
struct report report_copy(const struct report *report);
void report_free(struct report *report);

void report_set_name(struct report *report, const char *name);
PRINTF_LIKE(2) void report_note(struct report *report, const char *format, ...);

/* Pass NULL for the first. Returns NULL after the last. */
const char *report_next_note(const struct report *report, const char *note);

/* Notes what will differ from the original cartridges. */
void report_note_limits(struct report *report);

bool report_is_collection(const struct report *report);
bool report_has_trait(const struct report *report, enum rom_trait trait);
const char *report_type_name(const struct report *report); /* for JSON */
const char *report_type_title(const struct report *report);
const char *report_engine_name(const struct report *report);

/* The candidates are listed if the first is doubtful, or with `in_full`. */
void report_write_text(const struct report *report, bool in_full, struct blob *text);

/* Writes one object; `key` is as in json.h. */
void report_write_json(const struct report *report, struct json *json, const char *key);
void report_write_json_entry(const struct report *entry, struct json *json, const char *key);
void report_write_json_notes(const struct report *report, struct json *json);
void report_write_json_failure(const struct failure *failure, struct json *json);

#endif
