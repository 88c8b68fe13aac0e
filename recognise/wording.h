/* What recognition's codes say to people. Each function writes as snprintf does, in ASCII but
 * for the names that it is given. */
#ifndef RECOGNISE_WORDING_H
#define RECOGNISE_WORDING_H

#include "recognise/recognise.h"

enum {
    WORDING_SIZE = 256 /* holds any note or evidence */
};

const char *detector_name(enum detector detector); /* for JSON */
const char *detector_title(enum detector detector);
const char *certainty_name(enum certainty certainty);

/* For loadrom and the page: the cause, then the cure. `file` is what to call the ROM. */
void word_refusal(char *to, size_t capacity, const struct recognition *result, const char *file);
void word_note(char *to, size_t capacity, const struct recognition *result,
               enum recognition_note note);

/* One line without a full stop: "3 writes to 6000h and 7000h". */
void word_evidence(char *to, size_t capacity, const struct evidence *evidence);

/* For the MSX's screen: one short sentence, and no options of loadrom. */
const char *brief_refusal(enum recognition_status status);
const char *brief_note(enum recognition_note note);

#endif
