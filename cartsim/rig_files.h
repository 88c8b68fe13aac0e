/* Loads what the rig runs. Each says on standard error why a file is of no use. */
#ifndef CARTSIM_RIG_FILES_H
#define CARTSIM_RIG_FILES_H

#include "cartsim/rig.h"

bool rig_load_mask_rom(struct rig *rig);
bool rig_load_bios(struct memory *memory, const struct options *options);

#endif
