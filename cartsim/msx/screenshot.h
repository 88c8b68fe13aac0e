/* Draws screens 0 to 2, with sprites. Any other screen shows only its border colour. */
#ifndef CARTSIM_MSX_SCREENSHOT_H
#define CARTSIM_MSX_SCREENSHOT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "cartsim/msx/vdp.h"

/* 256 x 192 in a border, at twice the size, so that 80 columns fit. */
enum {
    SCREENSHOT_BORDER = 32,
    SCREENSHOT_WIDTH = 2 * 256 + 2 * SCREENSHOT_BORDER,
    SCREENSHOT_HEIGHT = 2 * 192 + 2 * SCREENSHOT_BORDER
};

struct screenshot {
    uint8_t colours[SCREENSHOT_HEIGHT][SCREENSHOT_WIDTH]; /* numbers in the VDP's palette */
};

void screenshot_draw(struct screenshot *picture, const struct vdp *vdp);

bool screenshot_write(const struct vdp *vdp, FILE *png);

#endif
