/*
 * Reads screens 0 to 2 as text. A program may load its own font at any character number, so the
 * font is found by sliding the BIOS's letters along the pattern table until they look most alike.
 * Where screen 2 is a bitmap, the cells that hold one of the BIOS's own letters are read.
 */
#ifndef CARTSIM_MSX_SCREEN_TEXT_H
#define CARTSIM_MSX_SCREEN_TEXT_H

#include <stdbool.h>
#include <stdint.h>

#include "cartsim/msx/vdp.h"

enum {
    SCREEN_ROWS = 24,
    SCREEN_MAX_COLUMNS = 80,
    SCREEN_FONT_SIZE = 256 * 8,
    SCREEN_THIRDS = 3
};

struct screen_font {
    uint8_t patterns[SCREEN_FONT_SIZE];
    bool is_found;
    uint8_t offset; /* from a character's code to its number in the table */
};

struct screen_text {
    const uint8_t *bios_font;                /* or NULL */
    struct screen_font fonts[SCREEN_THIRDS]; /* as last seen */
    /* Printable ASCII, without trailing spaces. Other characters read as spaces. */
    char lines[SCREEN_ROWS][SCREEN_MAX_COLUMNS + 1];
};

void screen_text_read(struct screen_text *text, const struct vdp *vdp);
bool screen_text_contains(const struct screen_text *text, const char *wanted);

#endif
