#include "cartsim/msx/screen_text.h"

#include <string.h>

enum {
    GLYPH_SIZE = 8,
    ROWS_IN_A_THIRD = SCREEN_ROWS / SCREEN_THIRDS,
    FIRST_COMPARED = '0',
    LAST_COMPARED = 'Z'
};

/* A font matches where it is this many times as like the BIOS's as at the average offset. */
#define STANDS_OUT 1.5

static uint64_t glyph(const uint8_t *font, uint8_t number)
{
    uint64_t dots;
    memcpy(&dots, font + number * GLYPH_SIZE, sizeof dots);
    return dots;
}

/* The share of two glyphs' dots that they have in common, squared to favour close matches. */
static double overlap(uint64_t one, uint64_t other)
{
    if (!(one & other)) {
        return 0;
    }
    double share = (double)__builtin_popcountll(one & other) / __builtin_popcountll(one | other);
    return share * share;
}

/* Fonts sit differently in their cells, so the BIOS's is also tried a dot lower and to the right.
 */
static double likeness(const uint8_t *bios_font, const uint8_t *patterns, unsigned offset)
{
    static const int shifts[] = {0, 8, 7, 63};
    double best = 0;
    for (size_t i = 0; i < sizeof shifts / sizeof *shifts; i++) {
        double sum = 0;
        for (int code = FIRST_COMPARED; code <= LAST_COMPARED; code++) {
            uint64_t known = glyph(bios_font, code);
            known = known << shifts[i] | known >> (-shifts[i] & 63);
            sum += overlap(known, glyph(patterns, (uint8_t)(code + offset)));
        }
        best = sum > best ? sum : best;
    }
    return best;
}

static void find_font(struct screen_font *font, const uint8_t *bios_font, const uint8_t *patterns)
{
    if (memcmp(font->patterns, patterns, sizeof font->patterns) == 0) {
        return;
    }
    memcpy(font->patterns, patterns, sizeof font->patterns);
    if (!bios_font) {
        font->is_found = true; /* there is nothing to compare with, so take the numbers as ASCII */
        return;
    }
    double best = 0, total = 0;
    for (unsigned offset = 0; offset <= UINT8_MAX; offset++) {
        double score = likeness(bios_font, patterns, offset);
        total += score;
        if (score > best) {
            best = score;
            font->offset = offset;
        }
    }
    font->is_found = best > STANDS_OUT * total / (UINT8_MAX + 1);
    if (!font->is_found) {
        font->offset = 0;
    }
}

static bool is_printable(uint8_t code)
{
    return code > ' ' && code <= '~';
}

/* Programs copy letters to other numbers, to give them other colours. */
static uint8_t read_character(const struct screen_font *font, uint8_t number)
{
    uint8_t code = number - font->offset;
    uint64_t dots = glyph(font->patterns, number);
    if (is_printable(code) || !font->is_found || !dots) {
        return code;
    }
    for (uint8_t letter = '!'; is_printable(letter); letter++) {
        if (glyph(font->patterns, letter + font->offset) == dots) {
            return letter;
        }
    }
    return code;
}

/* In a bitmap, each cell has a pattern of its own. */
static bool is_bitmap(const struct vdp *vdp, unsigned first_row)
{
    const unsigned columns = vdp_columns(vdp);
    for (unsigned cell = 0; cell <= UINT8_MAX; cell++) {
        if (vdp_name(vdp, first_row + cell / columns, cell % columns) != cell) {
            return false;
        }
    }
    return true;
}

static uint8_t read_drawn_character(const uint8_t *bios_font, const uint8_t *pattern)
{
    const uint64_t dots = glyph(pattern, 0);
    for (uint8_t letter = '!'; bios_font && dots && is_printable(letter); letter++) {
        if (glyph(bios_font, letter) == dots) {
            return letter;
        }
    }
    return ' ';
}

/* `font` is NULL for a bitmap. */
static void read_line(struct screen_text *text, const struct vdp *vdp, unsigned row,
                      const struct screen_font *font)
{
    char *line = text->lines[row];
    unsigned length = 0;
    for (unsigned column = 0; column < vdp_columns(vdp); column++) {
        uint8_t name = vdp_name(vdp, row, column);
        uint8_t code = font ? read_character(font, name)
                            : read_drawn_character(text->bios_font, vdp_pattern(vdp, row, name));
        bool shows = is_printable(code);
        line[column] = shows ? (char)code : ' ';
        length = shows ? column + 1 : length;
    }
    line[length] = '\0';
}

void screen_text_read(struct screen_text *text, const struct vdp *vdp)
{
    enum vdp_screen screen = vdp_screen(vdp);
    memset(text->lines, 0, sizeof text->lines);
    if (screen == VDP_OTHER_SCREEN || vdp_is_blanked(vdp)) {
        return;
    }
    for (unsigned third = 0; third < SCREEN_THIRDS; third++) {
        const unsigned first_row = third * ROWS_IN_A_THIRD;
        struct screen_font *font = &text->fonts[screen == VDP_SCREEN_2 ? third : 0];
        if (screen == VDP_SCREEN_2 && is_bitmap(vdp, first_row)) {
            font = NULL;
        } else {
            find_font(font, text->bios_font, vdp_pattern(vdp, first_row, 0));
        }
        /* Tiles that are no font make a picture. */
        if (font && !font->is_found && screen == VDP_SCREEN_2) {
            continue;
        }
        for (unsigned row = first_row; row < first_row + ROWS_IN_A_THIRD; row++) {
            read_line(text, vdp, row, font);
        }
    }
}

bool screen_text_contains(const struct screen_text *text, const char *wanted)
{
    for (int row = 0; row < SCREEN_ROWS; row++) {
        /* The wanted text may end in the spaces that the line has lost. */
        char padded[SCREEN_MAX_COLUMNS + 1] = {0};
        memset(padded, ' ', SCREEN_MAX_COLUMNS);
        memcpy(padded, text->lines[row], strlen(text->lines[row]));
        if (strstr(padded, wanted)) {
            return true;
        }
    }
    return false;
}
