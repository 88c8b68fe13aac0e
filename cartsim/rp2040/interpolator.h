/* One of SIO's interpolators. Each of its two lanes computes
 *
 *     accumulator -> shift right -> mask -> extend sign -> + base -> result
 *
 * Interpolator 0 can blend instead, and interpolator 1 can clamp. */
#ifndef CARTSIM_RP2040_INTERPOLATOR_H
#define CARTSIM_RP2040_INTERPOLATOR_H

#include "cartsim/rp2040/registers.h"

enum {
    RP_INTERPOLATOR_SIZE = 0x40
};

struct rp_interpolator {
    uint32_t accumulator[2], base[3], control[2];
};

bool rp_interpolator_read(struct rp_interpolator *unit, uint32_t offset, uint32_t *value);
bool rp_interpolator_write(struct rp_interpolator *unit, unsigned index, uint32_t offset,
                           uint32_t value);

#endif
