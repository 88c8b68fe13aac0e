/*
 * Finds routines in a Nextor ROM by their code, and changes two of them. A ROM that lacks such a
 * routine is left as it is. docs/internals/bridge-driver.md and docs/programming/sunrise-ide.md
 * give the reasons.
 */
#ifndef LOADROM_NEXTOR_CODE_H
#define LOADROM_NEXTOR_CODE_H

#include "recognise/span.h"

/* Whether it has a driver, and that lacks the loops which wait for each sector. */
bool nextor_code_has_unknown_driver(struct bytes rom);

/* Makes the Sunrise driver wait for as long as BSY is set. The cartridge has the time-out. */
void nextor_code_remove_time_out(uint8_t *rom, size_t size);

/* Puts z80/bridge_driver/media_check.asm into a kernel that has the bridge driver. */
void nextor_code_add_media_check(uint8_t *rom, size_t size);

#endif
