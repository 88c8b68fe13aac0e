/* Runs the MSX through the command line's steps, or for its length of time. */
#ifndef CARTSIM_STEPS_H
#define CARTSIM_STEPS_H

#include "cartsim/rig.h"

/* Leaves the results, and any failure, in the rig. */
void steps_run(struct rig *rig);

#endif
