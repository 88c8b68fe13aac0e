/* Turns a Nextor ROM for the Sunrise IDE into one for the bridge, by replacing its driver bank. */
#ifndef LOADROM_BRIDGE_ROM_H
#define LOADROM_BRIDGE_ROM_H

#include <stddef.h>
#include <stdint.h>

/* Works in place. Returns NULL, or a sentence that says why this kernel cannot take our driver;
 * the ROM is then unchanged. */
const char *bridge_rom_install_driver(uint8_t *nextor, size_t size);

#endif
