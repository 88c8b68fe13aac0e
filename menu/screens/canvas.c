#include "menu/screens/canvas.h"

#include <string.h>

enum {
    SUN_LEFT = (CANVAS_COLUMNS - SUN_COLUMNS) / 2
};

void canvas_put(struct canvas *canvas, int row, int column, uint8_t glyph, enum style style)
{
    if (row >= 0 && row < CANVAS_ROWS && column >= 0 && column < CANVAS_COLUMNS) {
        canvas->cells[row * CANVAS_COLUMNS + column] = (uint16_t)(style << 8 | glyph);
    }
}

void canvas_clear_row(struct canvas *canvas, int row, enum style style)
{
    for (int column = 0; column < CANVAS_COLUMNS; column++) {
        canvas_put(canvas, row, column, ' ', style);
    }
}

void canvas_begin(struct canvas *canvas)
{
    for (int i = 0; i < CANVAS_CELLS; i++) {
        canvas->cells[i] = ' ';
    }
    for (int column = 0; column < CANVAS_COLUMNS; column++) {
        canvas_put(canvas, ROW_RULE, column, GLYPH_RULE, STYLE_LINE);
    }
    canvas_clear_row(canvas, 1, STYLE_HORIZON);
    for (int i = 0; i < SUN_COLUMNS; i++) {
        canvas_put(canvas, 0, SUN_LEFT + i, GLYPH_SUN + i, STYLE_SUN);
        canvas_put(canvas, 1, SUN_LEFT + i, GLYPH_SUN + SUN_COLUMNS + i, STYLE_HORIZON);
    }
    canvas_write(canvas, 0, TEXT_LEFT, TEXT_WIDTH, "Daybreak", STYLE_TITLE);
}

static void write_letters(struct canvas *canvas, int row, int column, const char *text, int length,
                          enum style style)
{
    for (int i = 0; i < length; i++) {
        bool is_printable = text[i] >= ' ' && text[i] <= '~';
        canvas_put(canvas, row, column + i, is_printable ? (uint8_t)text[i] : '?', style);
    }
}

int canvas_write(struct canvas *canvas, int row, int column, int width, const char *text,
                 enum style style)
{
    int length = (int)strlen(text);
    if (length <= width) {
        write_letters(canvas, row, column, text, length, style);
        return column + length;
    }
    if (width > 0) {
        write_letters(canvas, row, column, text, width - 1, style);
        canvas_put(canvas, row, column + width - 1, GLYPH_ELLIPSIS, style);
    }
    return column + width;
}

int canvas_write_right(struct canvas *canvas, int row, const char *text, enum style style)
{
    int length = (int)strlen(text);
    int column = length < TEXT_WIDTH ? TEXT_END - length : TEXT_LEFT;
    canvas_write(canvas, row, column, TEXT_WIDTH, text, style);
    return column;
}

static int line_length(const char *text)
{
    int length = (int)strcspn(text, "\n");
    if (length <= TEXT_WIDTH) {
        return length;
    }
    for (length = TEXT_WIDTH; length > 0; length--) {
        if (text[length] == ' ') {
            return length;
        }
    }
    return TEXT_WIDTH;
}

int canvas_wrap(struct canvas *canvas, int row, int rows, int first, const char *text,
                enum style style)
{
    int line = 0;
    for (; *text; line++) {
        int length = line_length(text);
        if (line >= first && line < first + rows) {
            write_letters(canvas, row + line - first, TEXT_LEFT, text, length, style);
        }
        text += length + (text[length] == ' ' || text[length] == '\n');
    }
    return line;
}

void canvas_mark(struct canvas *canvas, int row)
{
    for (int column = TEXT_LEFT; column < TEXT_END; column++) {
        uint8_t glyph = (uint8_t)canvas->cells[row * CANVAS_COLUMNS + column];
        canvas_put(canvas, row, column, glyph, STYLE_MARKED);
    }
    canvas_put(canvas, row, 0, GLYPH_BAR_LEFT, STYLE_MARK_EDGE);
    canvas_put(canvas, row, TEXT_END, GLYPH_BAR_RIGHT, STYLE_MARK_EDGE);
}

void canvas_scroll_bar(struct canvas *canvas, uint32_t rows, uint32_t top, uint32_t count)
{
    if (count <= rows) {
        return;
    }
    uint32_t length = (rows * rows + count - 1) / count;
    uint32_t first = (top * (rows - length) + (count - rows) / 2) / (count - rows);
    for (uint32_t i = 0; i < rows; i++) {
        bool is_thumb = i >= first && i < first + length;
        canvas_put(canvas, ROW_BODY + (int)i, TEXT_END, is_thumb ? GLYPH_THUMB : GLYPH_TRACK,
                   is_thumb ? STYLE_QUIET : STYLE_LINE);
    }
}

void canvas_write_keys(struct canvas *canvas, int row, const char *text)
{
    bool is_bar = row == ROW_KEYS;
    enum style plain = is_bar ? STYLE_BAR : STYLE_TEXT;
    enum style accent = is_bar ? STYLE_BAR_ACCENT : STYLE_ACCENT;
    enum style style = plain;
    canvas_clear_row(canvas, row, plain);
    for (int column = TEXT_LEFT; *text; text++) {
        if (*text == '[' || *text == ']') {
            style = *text == '[' ? accent : plain;
        } else {
            write_letters(canvas, row, column++, text, 1, style);
        }
    }
}

void canvas_wrap_in_turns(struct canvas *canvas, int row, int rows, uint32_t turn, const char *text,
                          enum style style)
{
    uint32_t turns = (uint32_t)(canvas_wrap(canvas, row, 0, 0, text, style) + rows - 1) / rows;
    if (turns > 0) {
        canvas_wrap(canvas, row, rows, (int)(turn % turns) * rows, text, style);
    }
}
