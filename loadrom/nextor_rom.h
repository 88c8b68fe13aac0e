/* Knows a Nextor ROM. The same kernel is built for many cartridges, each with its own paging. */
#ifndef LOADROM_NEXTOR_ROM_H
#define LOADROM_NEXTOR_ROM_H

#include "loadrom/blob.h"

bool nextor_rom_is(struct blob rom);
bool nextor_rom_pages_like_sunrise(struct blob rom);
/* Sunrise drivers up to 0.1.5 read one sector after another without waiting for it. */
bool nextor_rom_has_impatient_driver(struct blob rom);

/* The routine at the end of each bank, which alone switches banks. `rom` is Nextor. */
struct blob nextor_rom_paging_routine(struct blob rom);

#endif
