/* How the menu looks: its shapes, and the colours that they can have. */
#ifndef MENU_THEME_H
#define MENU_THEME_H

#include <stdint.h>

enum {
    TILE_LINES = 8,
    SUN_COLUMNS = 4,
    PALETTE_SIZE = 32,
};

/* Printable ASCII stands for itself. */
enum glyph {
    GLYPH_FOLDER = 127,
    GLYPH_ROM,
    GLYPH_FLOPPY,
    GLYPH_HARD_DISK,
    GLYPH_NEXTOR,
    GLYPH_BACK,
    GLYPH_SEARCH,
    GLYPH_CURSOR,
    GLYPH_ELLIPSIS,
    GLYPH_LEFT,
    GLYPH_RIGHT,
    GLYPH_RULE,
    GLYPH_TRACK,
    GLYPH_THUMB,
    GLYPH_BAR_LEFT,
    GLYPH_BAR_RIGHT,
    GLYPH_SUN,                                       /* two rows of SUN_COLUMNS */
    GLYPH_PART_FILLED = GLYPH_SUN + 2 * SUN_COLUMNS, /* plus 0 to 8 dots, from the left */
};

enum style {
    STYLE_TEXT,
    STYLE_MARKED,
    STYLE_MARK_EDGE,
    STYLE_TITLE,
    STYLE_ACCENT,
    STYLE_QUIET,
    STYLE_LINE,
    STYLE_DISK,
    STYLE_SUN,
    STYLE_HORIZON,
    STYLE_PROGRESS,
    STYLE_BAR,
    STYLE_BAR_ACCENT,
    STYLES
};

/* One line of a glyph, with the leftmost dot in bit 7. */
uint8_t theme_dots(uint8_t glyph, unsigned line);

/* One line's colours as the VDP takes them: the dots' in the high four bits. */
uint8_t theme_colours(enum style style, unsigned line);
uint8_t theme_border(void);

/* For an MSX2's palette port. An MSX1 shows its fixed colours of the same numbers. */
extern const uint8_t theme_palette[PALETTE_SIZE];

#endif
