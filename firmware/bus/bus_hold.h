/*
 * Lends the flash to core 1 while a ROM is served from it.
 *
 * Between the two calls the Z80 is held with /WAIT and core 0 is parked, so no hook runs and
 * nothing reads flash. That stops the DRAM's refresh: hold for at most 1.2 ms in any 2 ms. Outside
 * a hold core 1 may not even read flash, since that would delay a byte. A ROM in SRAM needs no
 * hold, and must not ask for one.
 */
#ifndef FIRMWARE_BUS_BUS_HOLD_H
#define FIRMWARE_BUS_BUS_HOLD_H

/* On core 1. Takes about 2 us; longer if the bus stands still, or the engine has yet to start. */
void bus_hold_begin(void);

/* On core 1, when the flash can be read through XIP again. Takes about 1 us. */
void bus_hold_end(void);

/* For the engine, on core 0, just before it serves. */
void bus_hold_allow(void);

#endif
