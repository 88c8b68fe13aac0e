/* Plays a script of bus cycles on the cartridge, with no MSX. docs/cartsim.md has the commands. */
#ifndef CARTSIM_CYCLES_H
#define CARTSIM_CYCLES_H

#include "cartsim/rig.h"

/* Returns false, having said why, if the script cannot be read or has a mistake. */
bool cycles_run(struct rig *rig);

#endif
