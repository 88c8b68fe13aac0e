/* The part of a plan that is for an image with the menu: its entries and their folders. */
#ifndef LOADROM_COLLECTION_H
#define LOADROM_COLLECTION_H

#include "loadrom/plan.h"

/* Makes the items, and the report's entries. Their order does not depend on that of the inputs. */
bool collection_plan(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
                     struct failure *failure);

/* Needs the plan's firmware, and the options in its report. */
void collection_lay_out(struct plan *plan);

#endif
