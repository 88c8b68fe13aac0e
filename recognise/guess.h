/* Guesses a ROM's mapper from the instructions in it that write to bank registers. */
#ifndef RECOGNISE_GUESS_H
#define RECOGNISE_GUESS_H

#include "recognise/recognise.h"

struct guess {
    const struct rom_type *type;      /* NULL: the ROM has no bank writes */
    const struct rom_type *runner_up; /* NULL unless it was close */
    unsigned registers;               /* how many of the type's registers are written */
    struct evidence evidence, runner_up_evidence;
};

struct guess guess_mapper(struct bytes rom);

#endif
