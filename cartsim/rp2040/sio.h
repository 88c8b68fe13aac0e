/* The single-cycle I/O block.
 *
 *     000 CPUID   004 GPIO in   010 out   020 output enable   050 FIFOs between the cores
 *     060 divider and 080, 0C0 interpolators, for each core   100 spinlocks
 *
 * Reading the divider before it is ready is a violation.
 *
 * Not modelled: the QSPI pins as GPIO. */
#ifndef CARTSIM_RP2040_SIO_H
#define CARTSIM_RP2040_SIO_H

#include "cartsim/rp2040/core.h"
#include "cartsim/rp2040/interpolator.h"

enum {
    RP_SIO_GPIO_IN = 0x004,
    RP_SIO_FIFO_STATUS = 0x050,
    RP_SIO_FIFO_WRITE = 0x054,
    RP_SIO_FIFO_READ = 0x058,
    RP_SIO_FIFO_VALID = 1 << 0,
    RP_SIO_FIFO_READY = 1 << 1,
};

struct rp_sio_core {
    struct rp_fifo inbox;
    uint32_t fifo_errors;
    uint32_t dividend, divisor, quotient, remainder;
    uint64_t divided_at;
    bool divider_dirty;
    struct rp_interpolator interpolators[2];
};

struct rp_sio {
    uint32_t out, enable, spinlocks;
    struct rp_sio_core cores[RP_CORES];
};

void rp_sio_reset(struct rp2040 *chip);
bool rp_sio_read(struct rp2040 *chip, unsigned core, uint32_t offset, uint32_t *value);
bool rp_sio_write(struct rp2040 *chip, unsigned core, uint32_t offset, uint32_t value);

#endif
