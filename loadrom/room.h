/* Whether an image fits the flash, and what it leaves for saves and settings. */
#ifndef LOADROM_ROOM_H
#define LOADROM_ROOM_H

#include "loadrom/inputs.h"
#include "loadrom/report.h"

/* Refuses inputs that are far too many or too large, before time goes into recognising them. */
bool room_check_count(const struct inputs *inputs, const struct recipe *recipe,
                      struct failure *failure);

/* Refuses an image that is too large, and warns in the report of one that only just fits.
 * `rom_size` is that of an image with one ROM. */
bool room_check_image(struct report *report, size_t rom_size, struct failure *failure);

/* The most that an image can take while saves and settings keep all their room. */
size_t room_for_image(size_t flash_size);

#endif
