/* The RP2040's assumed timings by name, so that a user can change them. */
#ifndef CARTSIM_CHIP_ASSUMPTIONS_H
#define CARTSIM_CHIP_ASSUMPTIONS_H

#include <stdbool.h>
#include <stdio.h>

#include "cartsim/rp2040/assumptions.h"

/* Takes "name=number,name=number". Returns false if a name or a number is bad. */
bool chip_assumptions_choose(struct rp2040_assumptions *assumptions, const char *list);

void chip_assumptions_print(FILE *out);

#endif
