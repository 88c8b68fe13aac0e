/*
 * The screen as the menu draws it: 32 by 24 cells, each a glyph in a style.
 *
 * Televisions cut off the outer columns, so text keeps to the 30 between them. Whatever is drawn
 * outside the screen is dropped.
 */
#ifndef MENU_CANVAS_H
#define MENU_CANVAS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "menu/screens/theme.h"

enum {
    CANVAS_COLUMNS = 32,
    CANVAS_ROWS = 24,
    CANVAS_CELLS = CANVAS_COLUMNS * CANVAS_ROWS,
    TEXT_LEFT = 1,
    TEXT_WIDTH = 30,
    TEXT_END = TEXT_LEFT + TEXT_WIDTH,
};

/* The rows of every screen. The header is above them. */
enum {
    ROW_TITLE = 3,
    ROW_BODY = 5,
    BODY_ROWS = 14,
    ROW_RULE = 19,
    ROW_DETAILS = 20,
    DETAILS_ROWS = 3,
    ROW_KEYS = 23,
};

struct canvas {
    uint16_t cells[CANVAS_CELLS]; /* the style in the high byte, the glyph in the low */
};

/* Clears the screen, and draws the header and the rule. */
void canvas_begin(struct canvas *canvas);

void canvas_clear_row(struct canvas *canvas, int row, enum style style);
void canvas_put(struct canvas *canvas, int row, int column, uint8_t glyph, enum style style);

/* Text that is longer than `width` ends in an ellipsis. Returns the column after it. */
int canvas_write(struct canvas *canvas, int row, int column, int width, const char *text,
                 enum style style);

/* Ends at the right margin. Returns the column of its first character. */
int canvas_write_right(struct canvas *canvas, int row, const char *text, enum style style);

/* Wraps at spaces and at '\n', and draws `rows` lines from the `first`. Returns how many lines the
 * whole text has. */
int canvas_wrap(struct canvas *canvas, int row, int rows, int first, const char *text,
                enum style style);

/* The same for a text that may need more rows: each turn shows the next `rows` of its lines. */
void canvas_wrap_in_turns(struct canvas *canvas, int row, int rows, uint32_t turn, const char *text,
                          enum style style);

/* Turns what is drawn on a row into the marked row. */
void canvas_mark(struct canvas *canvas, int row);

/* Beside `rows` rows of the body, if `count` rows do not fit there. */
void canvas_scroll_bar(struct canvas *canvas, uint32_t rows, uint32_t top, uint32_t count);

/* Text in which brackets set off the names of keys: "[F1] Help". On ROW_KEYS it is a bar. */
void canvas_write_keys(struct canvas *canvas, int row, const char *text);

#endif
