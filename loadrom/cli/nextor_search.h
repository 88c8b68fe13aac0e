/*
 * Finds the Nextor ROM. The first of these that exists is used:
 *
 *   --nextor > built in > beside the program > in the current folder
 */
#ifndef LOADROM_CLI_NEXTOR_SEARCH_H
#define LOADROM_CLI_NEXTOR_SEARCH_H

#include "loadrom/inputs.h"
#include "loadrom/recipe.h"

/* Sets recipe->nextor, whose bytes `holder`, an empty list, then keeps. `named` may be NULL. */
bool nextor_search(const char *named, struct recipe *recipe, struct inputs *holder,
                   struct failure *failure);

#endif
