#include "recognise/wording.h"

#include <stdio.h>
#include <string.h>

#include "recognise/patch.h"
#include "recognise/units.h"

#define TRY_ANYWAY "To try it anyway, choose a mapper with --type."

enum {
    REGISTER_RANGE_SIZE = 2 * KB
};

static const struct {
    const char *name;
    const char *title;
    const char *evidence;
} detectors[] = {
    [DETECTED_BY_OPTION] = {"option", "Chosen", "it was chosen"},
    [DETECTED_BY_TAG] = {"tag", "File name tag", "the file name says so"},
    [DETECTED_BY_DATABASE] = {"database", "Software database", "the database says so"},
    [DETECTED_BY_SIGNATURE] = {"signature", "Signature", "the ROM's signature says so"},
    [DETECTED_BY_HEADER] = {"header", "Header", "the ROM fits in a slot without a mapper"},
    [DETECTED_BY_BANK_WRITES] = {"bank-writes", "Guessed from bank writes", ""},
    [DETECTED_BY_SIZE] = {"size", "Guessed from the size", "only the size speaks for it"},
    [DETECTED_BY_RECORD] = {"record", "Image record", "the image says so"},
};

const char *detector_name(enum detector detector)
{
    return detectors[detector].name;
}

const char *detector_title(enum detector detector)
{
    return detectors[detector].title;
}

const char *certainty_name(enum certainty certainty)
{
    static const char *const names[] = {[CERTAINTY_STATED] = "stated",
                                        [CERTAINTY_CLEAR] = "clear",
                                        [CERTAINTY_DOUBTFUL] = "doubtful"};
    return names[certainty];
}

static void word_lacking_hardware(char *to, size_t capacity, const struct recognition *result,
                                  const char *file)
{
    const char *hardware = result->lacking ? result->lacking : "special";
    if (result->is_known && result->known.title) {
        snprintf(to, capacity,
                 "%s is \"%s\", which needs the %s hardware that Daybreak lacks. " TRY_ANYWAY, file,
                 result->known.title, hardware);
    } else {
        snprintf(to, capacity, "%s needs the %s hardware that Daybreak lacks. " TRY_ANYWAY, file,
                 hardware);
    }
}

void word_refusal(char *to, size_t capacity, const struct recognition *result, const char *file)
{
    const struct candidate *best = &result->candidates[0];
    const struct known_dump *known = &result->known;
    switch (result->status) {
    case RECOGNISED:
        snprintf(to, capacity, "%s", "");
        break;
    case REFUSED_NO_HEADER:
        snprintf(to, capacity,
                 "%s is not an MSX cartridge ROM: it has no \"AB\" header. " TRY_ANYWAY, file);
        break;
    case REFUSED_TEXT:
        snprintf(to, capacity, "%s is a text file, not a cartridge ROM. Name the ROM instead.",
                 file);
        break;
    case REFUSED_OTHER_SYSTEM:
        snprintf(to, capacity, "%s is \"%s\", a ROM for the %s and not for the MSX.", file,
                 known->title ? known->title : "known", known->system ? known->system : "console");
        break;
    case REFUSED_LACKING_HARDWARE:
        word_lacking_hardware(to, capacity, result, file);
        break;
    case REFUSED_SUNRISE_NEXTOR:
        snprintf(to, capacity, "%s is Nextor for the Sunrise IDE. Pack it with -s --nextor FILE.",
                 file);
        break;
    case REFUSED_TOO_LARGE:
        snprintf(to, capacity,
                 "%s is too large for the type %s: it has %lu bytes, and the type holds %lu KB. "
                 "Choose another with --type.",
                 file, best->type->name, (unsigned long)best->size,
                 (unsigned long)best->type->max_size / KB);
        break;
    case REFUSED_PAST_MEMORY_END:
        snprintf(to, capacity,
                 "%s has %lu bytes, which do not fit between %04Xh and the end of memory. Choose a "
                 "lower --start.",
                 file, (unsigned long)best->size, best->plain_start);
        break;
    case REFUSED_PLACED_MAPPER:
        snprintf(to, capacity,
                 "--start, --mirror and --no-mirror need a plain ROM, but the type of %s is %s. "
                 "Add --type plain if that is wrong.",
                 file, best->type->name);
        break;
    }
}

void word_note(char *to, size_t capacity, const struct recognition *result,
               enum recognition_note note)
{
    const struct candidate *best = &result->candidates[0];
    const struct rom_type *second = result->candidates[result->candidate_count > 1].type;
    switch (note) {
    case NOTE_DOUBTFUL:
        snprintf(
            to, capacity,
            result->candidate_count == 1
                ? "This guess rests on thin evidence. If the ROM does not run, choose another type "
                  "with --type."
                : "This is a close guess. The runner-up is %s: if the ROM does not run, try --type "
                  "%s.",
            second->title, second->name);
        break;
    case NOTE_BLIND_GUESS:
        snprintf(to, capacity,
                 "No bank writes were found, so the type is a blind guess. If the ROM does not "
                 "run, choose another with --type.");
        break;
    case NOTE_DATABASE_DISAGREES:
        snprintf(to, capacity, "The database gives this dump the type %s.",
                 result->known.type->name);
        break;
    case NOTE_CODE_DISAGREES:
        snprintf(to, capacity,
                 "The ROM's code looks like %s instead. If it does not run, try --type %s.",
                 second->title, second->name);
        break;
    case NOTE_TAG_OVERRULED:
        snprintf(
            to, capacity,
            "The file name suggests the type %s, but the %s says %s. To insist, use --type %s.",
            result->tagged->name,
            best->evidence.source == DETECTED_BY_DATABASE ? "database" : "ROM itself",
            best->type->name, result->tagged->name);
        break;
    case NOTE_TAG_TOO_SMALL:
        snprintf(to, capacity,
                 "The file name suggests the type %s, which cannot hold a ROM of this size, so the "
                 "tag was ignored.",
                 result->tagged->name);
        break;
    case NOTE_DATABASE_TOO_SMALL:
        snprintf(to, capacity,
                 "The database gives this dump the type %s, which cannot hold a ROM of this size, "
                 "so the entry was ignored.",
                 result->known.type->name);
        break;
    case NOTE_NO_HEADER:
        snprintf(to, capacity, "The ROM has no \"AB\" header, so the MSX may not start it.");
        break;
    case NOTE_CUT_OFF:
        snprintf(to, capacity,
                 "The file looks cut off: it seems to be only the start of a larger ROM. If it "
                 "does not run, copy or download it again.");
        break;
    case NOTE_OVERDUMP:
        snprintf(to, capacity, "This is an overdump: only its first %lu KB are packed.",
                 (unsigned long)best->size / KB);
        break;
    case NOTE_MAY_BE_MAPPER:
        snprintf(to, capacity,
                 "The ROM is small enough to need no mapper, but its code writes like %s. If it "
                 "does not run, the file may be cut off, or try --type %s.",
                 second->title, second->name);
        break;
    case NOTE_KNOWN_UNPATCHED:
        snprintf(to, capacity, "The database knows the ROM as it was before the patch.");
        break;
    case NOTE_PATCH_CHANGED_TYPE:
        snprintf(to, capacity, "The patch changes the ROM's type to %s.", best->type->name);
        break;
    case RECOGNITION_NOTE_COUNT:
        snprintf(to, capacity, "%s", "");
        break;
    }
}

#define APPEND(to, capacity, ...) snprintf((to) + strlen(to), (capacity)-strlen(to), __VA_ARGS__)

void word_evidence(char *to, size_t capacity, const struct evidence *evidence)
{
    snprintf(to, capacity, "%s", detectors[evidence->source].evidence);
    if (evidence->source == DETECTED_BY_BANK_WRITES) {
        APPEND(to, capacity, "%u write%s", evidence->writes, evidence->writes == 1 ? "" : "s");
    }
    const char *joint = " to ";
    unsigned address = 0;
    for (uint32_t left = evidence->registers; left; left >>= 1, address += REGISTER_RANGE_SIZE) {
        if (left & 1) {
            APPEND(to, capacity, "%s%04Xh", joint, address);
            uint32_t later = left >> 1;
            joint = later & (later - 1) ? ", " : " and ";
        }
    }
    if (evidence->confirmed) {
        APPEND(to, capacity, "; the code then uses the window%s",
               evidence->confirmed == 1 ? "" : "s");
    }
    if (evidence->unexplained) {
        APPEND(to, capacity, "; %u bank write%s not fit", evidence->unexplained,
               evidence->unexplained == 1 ? " does" : "s do");
    }
}

const char *brief_refusal(enum recognition_status status)
{
    static const char *const texts[] = {
        [RECOGNISED] = "",
        [REFUSED_NO_HEADER] = "This is not an MSX cartridge ROM.",
        [REFUSED_TEXT] = "This is a text file, not a ROM.",
        [REFUSED_OTHER_SYSTEM] = "This ROM is for another computer.",
        [REFUSED_LACKING_HARDWARE] = "This ROM needs special hardware.",
        [REFUSED_SUNRISE_NEXTOR] = "This is Nextor for the Sunrise IDE.",
        [REFUSED_TOO_LARGE] = "The ROM is too large for this type.",
        [REFUSED_PAST_MEMORY_END] = "The ROM does not fit at this address.",
        [REFUSED_PLACED_MAPPER] = "Only a plain ROM has a start address.",
    };
    return texts[status];
}

const char *brief_note(enum recognition_note note)
{
    static const char *const texts[RECOGNITION_NOTE_COUNT] = {
        [NOTE_DOUBTFUL] = "The type is a close guess.",
        [NOTE_BLIND_GUESS] = "The type is a blind guess.",
        [NOTE_DATABASE_DISAGREES] = "The database gives another type.",
        [NOTE_CODE_DISAGREES] = "The code looks like another type.",
        [NOTE_TAG_OVERRULED] = "The tag in the name was overruled.",
        [NOTE_TAG_TOO_SMALL] = "The ROM is too large for its tag.",
        [NOTE_DATABASE_TOO_SMALL] = "The database's type is too small.",
        [NOTE_NO_HEADER] = "The ROM has no header.",
        [NOTE_CUT_OFF] = "The file looks cut off.",
        [NOTE_OVERDUMP] = "The file is an overdump.",
        [NOTE_MAY_BE_MAPPER] = "The ROM may need a mapper.",
        [NOTE_KNOWN_UNPATCHED] = "The ROM is known without its patch.",
        [NOTE_PATCH_CHANGED_TYPE] = "The patch changes the type.",
    };
    return texts[note];
}

const char *patch_status_text(enum patch_status status)
{
    static const char *const texts[] = {
        [PATCH_OK] = "is a good patch.",
        [PATCH_UNKNOWN_FORMAT] = "is not an IPS or BPS patch. Apply it with the tool that it was "
                                 "made for.",
        [PATCH_UNREADABLE] = "cannot be read. Copy it again.",
        [PATCH_CUT_SHORT] = "is cut short. Copy or download it again.",
        [PATCH_DAMAGED] = "is damaged or cut short. Copy or download it again.",
        [PATCH_FOR_OTHER_ROM] = "is a patch for another ROM: the checksum differs. Use the dump "
                                "that its author names.",
        [PATCH_ALREADY_APPLIED] = "has already been applied to this ROM. Leave the patch out.",
        [PATCH_TOO_LARGE] = "makes a ROM that is too large for any cartridge.",
    };
    return texts[status];
}
