#ifndef FIRMWARE_BOOT_CLOCK_H
#define FIRMWARE_BOOT_CLOCK_H

/* From the ring oscillator to 200 MHz. At the oscillator's 6 MHz, booting would take 70 ms. */
void boot_raise_clock(void);

#endif
