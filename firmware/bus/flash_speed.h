/*
 * What changes the SSI's set-up at start-up. It all runs from RAM, also in the boot stage, and
 * needs the flash to itself.
 */
#ifndef FIRMWARE_BUS_FLASH_SPEED_H
#define FIRMWARE_BUS_FLASH_SPEED_H

#include <stdint.h>

/* boot2 leaves the flash at 50 MHz. This goes to 100 MHz if some sample point there gives the same
 * data, and otherwise stays. */
void flash_speed_raise(void);

/* Reads `words` from `offset`, a multiple of 4, in one transfer: 8 clocks a word where XIP
 * takes 20. DMA `channel` must be waiting to take them from the SSI. */
void flash_speed_burst(uint32_t offset, uint32_t words, uint32_t channel);

#endif
