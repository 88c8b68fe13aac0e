/*
 * Decides which ROM each patch and each save is for. The strongest of these claims wins:
 *
 *   --patch or --save > the same name in the same folder or archive > the same name
 *                     > the only ROM of its archive, or the only ROM of all if it was named too
 */
#ifndef LOADROM_PAIRING_H
#define LOADROM_PAIRING_H

#include "loadrom/inputs.h"

/* Links the inputs with one another. A patch or a save that is left over gets a problem. */
void pairing_make(struct inputs *inputs);

#endif
