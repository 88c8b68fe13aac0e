/* A stand-in for the boot ROM. It has the real one's header and tables, but each of its functions
 * is an undefined instruction, which the simulator serves and charges cycles for.
 *
 *     0010 magic, version, table pointers    0100 functions    0400 tables    0800 floating point
 *
 * Booting takes config.boot_delay, whatever happens in it. Then boot2 is checked, copied and run.
 * While the flash is busy, that is tried 128 times, and then the USB boot loader is entered.
 *
 * Not modelled: the USB boot loader, and trigonometry, logarithms and powers. */
#ifndef CARTSIM_RP2040_BOOTROM_H
#define CARTSIM_RP2040_BOOTROM_H

#include "cartsim/rp2040/core.h"

enum {
    RP_ROM_FLOAT_FUNCTIONS = 32 /* in each of the two tables */
};

void rp_bootrom_init(struct rp2040 *chip);
void rp_bootrom_boot(struct rp2040 *chip);
/* Core 1 waits for core 0 to send it a vector table, a stack and an entry point. */
void rp_bootrom_start_core1(struct rp2040 *chip);
void rp_bootrom_serve(struct rp2040 *chip, struct rp_core *core, unsigned service);
/* Returns false for a function that is not modelled. */
bool rp_bootrom_float(uint32_t r[4], unsigned function, bool is_double);

#endif
