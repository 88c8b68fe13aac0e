/* Knows a Nextor ROM. The same kernel is built for many cartridges, each with its own paging. */
#ifndef RECOGNISE_NEXTOR_ROM_H
#define RECOGNISE_NEXTOR_ROM_H

#include "recognise/span.h"

bool nextor_rom_is(struct bytes rom);
bool nextor_rom_pages_like_sunrise(struct bytes rom);
/* Sunrise drivers up to 0.1.5 read one sector after another without waiting for it. */
bool nextor_rom_has_impatient_driver(struct bytes rom);

/* The routine at the end of each bank, which alone switches banks. `rom` is Nextor. */
struct bytes nextor_rom_paging_routine(struct bytes rom);

#endif
