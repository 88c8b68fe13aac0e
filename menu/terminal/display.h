/*
 * Shows a canvas in SCREEN 2, by sending the terminal what has changed.
 *
 * Each third of that screen has 256 tiles, with two colours on each line. Plain text has the tiles
 * of its ASCII codes. The tiles after those are a cache of the other cells.
 */
#ifndef MENU_TERMINAL_DISPLAY_H
#define MENU_TERMINAL_DISPLAY_H

#include "menu/screens/canvas.h"
#include "menu/terminal/terminal.h"

enum {
    DISPLAY_THIRDS = 3,
    DISPLAY_TILES = 256,
};

struct display_third {
    uint16_t cells[DISPLAY_TILES]; /* what each tile shows */
    uint16_t uses[DISPLAY_TILES];  /* how often it is on the screen */
    uint16_t end;                  /* the tiles from here on have never been written */
    uint16_t next_to_reuse;
};

/* It starts as all zeroes. */
struct display {
    bool is_set_up, is_on;
    uint8_t names[CANVAS_CELLS];
    struct display_third thirds[DISPLAY_THIRDS];
};

/* The terminal must be ready for all three. */

/* Returns false if the changes did not all fit. Call it again then. */
bool display_show(struct display *display, struct terminal *terminal, const struct canvas *canvas);

/* Blanks the screen, clears all the VRAM that it has used, and restores the palette. */
void display_clear(struct display *display, struct terminal *terminal);

/* The same, and then the Z80 leaves. */
void display_leave(struct display *display, struct terminal *terminal);

#endif
