/* Guesses a ROM's mapper from the instructions in it that write to bank registers. */
#ifndef LOADROM_GUESS_H
#define LOADROM_GUESS_H

#include "cart/rom/rom_types.h"
#include "loadrom/blob.h"

struct guess {
    const struct rom_type *type;      /* NULL: the ROM has no bank writes */
    const struct rom_type *runner_up; /* NULL unless it was close */
    unsigned registers;               /* how many of the type's registers are written */
    bool yamanooto;                   /* it also sets up that cartridge, which extends Konami SCC */
};

struct guess guess_mapper(struct blob rom);

#endif
