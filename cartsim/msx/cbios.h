/* Changes to the copy of C-BIOS 0.28 in memory. Any other BIOS is left alone. */
#ifndef CARTSIM_MSX_CBIOS_H
#define CARTSIM_MSX_CBIOS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CBIOS_MAIN_SIZE = 0x8000
};

/* Gives C-BIOS what Nextor takes for granted in a BIOS. Returns whether it was C-BIOS. */
bool cbios_prepare_for_nextor(uint8_t rom[CBIOS_MAIN_SIZE]);

/* Cuts the pause for the logo from 120 frames to 5. Only for a ROM that was found to be C-BIOS. */
void cbios_shorten_boot(uint8_t rom[CBIOS_MAIN_SIZE]);

#endif
