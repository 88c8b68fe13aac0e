/*
 * The one piece of code that erases and programs the flash chip.
 *
 * It must run from RAM, on one core at a time. From the start of a call until the chip is idle
 * again, nothing else may use the flash or the SSI: not the bus loop, not a DMA, not a read through
 * XIP. Interrupts may stay on. Afterwards the SSI is as it was found, and the XIP cache is flushed.
 *
 * A reset of the MSX does not stop an erase, and the boot ROM waits only about 0.5 s for the chip.
 * A sector takes at most 0.4 s, but a 64 KB block up to 2 s: then a second reset is needed.
 */
#ifndef FIRMWARE_FLASH_FLASH_DRIVER_H
#define FIRMWARE_FLASH_FLASH_DRIVER_H

#include "image/flash_device.h"

/* Finds the chip's size, the first time. The chip must be in continuous quad read, as boot2 leaves
 * it. */
struct flash_device *flash_driver_open(void);

/* Maker, type and capacity, as in EF4018h. */
uint32_t flash_driver_jedec_id(void);

#endif
