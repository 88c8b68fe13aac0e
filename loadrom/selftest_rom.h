/* Makes the self-test ROM: the program from z80/selftest/, told what to expect, and a pattern in
 * every bank. */
#ifndef LOADROM_SELFTEST_ROM_H
#define LOADROM_SELFTEST_ROM_H

#include <stdbool.h>
#include <stdint.h>

#include "image/image.h"

/*
 * Reads type, rom_size and options from `contents`; a type or size of 0 leaves the choice to us.
 * Fills in name, type, rom_size and plain_start. With `waits_expected`, wait states are reported
 * but are no fault.
 * Returns NULL and the ROM, which the caller frees, or else a sentence that says why not.
 */
const char *selftest_rom_make(struct image_contents *contents, bool waits_expected, uint8_t **rom);

#endif
