/* What to do about a program that uses a screen which cartsim cannot draw. */
#ifndef CARTSIM_OTHER_SCREEN_H
#define CARTSIM_OTHER_SCREEN_H

#include "cartsim/rig.h"

/* If the run has ended on such a screen, says so on standard error, with openMSX's command. */
void other_screen_explain(const struct rig *rig);

#endif
