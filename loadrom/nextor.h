/* Checks a Nextor ROM, and makes it ready to pack. Nextor is not ours to ship. */
#ifndef LOADROM_NEXTOR_H
#define LOADROM_NEXTOR_H

#include "loadrom/inputs.h"
#include "loadrom/report.h"

extern const char nextor_url[];

/* Whether the input is Nextor for the Sunrise IDE, and the user has not called it a game. */
bool nextor_is_input(const struct input *input);

bool nextor_check(struct nextor nextor, const struct recipe *recipe, struct failure *failure);

/* Checks it, copies it to `rom` with the driver that the recipe asks for, and describes it. */
bool nextor_prepare(struct nextor nextor, const struct recipe *recipe, struct blob *rom,
                    struct report *report, struct failure *failure);

/* The same for the menu's entry, which gets the bridge driver if the kernel can take it. The menu
 * adds the mapper RAM where it is needed. */
bool nextor_prepare_for_menu(struct nextor nextor, struct blob *rom, struct report *report,
                             struct failure *failure);

#endif
