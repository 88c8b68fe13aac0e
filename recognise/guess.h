/* Ranks the mappers by how well each explains what a survey found. */
#ifndef RECOGNISE_GUESS_H
#define RECOGNISE_GUESS_H

#include "recognise/survey.h"

enum {
    SUSPECT_COUNT = 10
};

struct standing {
    const struct rom_type *type;
    struct evidence evidence;
    int16_t score;
    uint16_t bank_size;
    uint16_t highest_bank; /* of the known numbers */
    uint8_t windows;       /* how many of its windows are switched */
    bool is_followed;      /* by code that was reached from INIT */
    bool leaves_order;     /* with a known bank that a plain ROM would not have there */
    bool has_unknown_bank;
    bool is_contradicted; /* it would make the code do something senseless */
};

struct guess {
    struct standing standings[SUSPECT_COUNT]; /* the best first */
    size_t count;
    size_t explaining; /* how many, from the first on, explain any write at all */
    bool is_clear;
};

/* `size` is that of the ROM without the copies or blank bytes that may follow it. No bank that
 * the code selects should start at or after `end`. */
void guess_mapper(const struct survey *survey, size_t size, size_t end, struct guess *guess);

/* Whether the type is one that was weighed, and came far behind a clear winner. */
bool guess_refutes(const struct guess *guess, const struct rom_type *type);

#endif
