#include "menu/terminal/display.h"

#include <string.h>

enum vram {
    PATTERNS = 0x0000,
    NAMES = 0x1800,
    SPRITES = 0x1B00,
    COLOURS = 0x2000,
    FOR_WRITING = 0x4000,
};

enum {
    MODE_REGISTER = 1,
    BLANKED = 0xA0, /* 16 KB of VRAM, and the frame interrupt */
    SHOWN = 0xE0,
    BORDER_REGISTER = 7,
    PALETTE_REGISTER = 16,
    NO_MORE_SPRITES = 208,

    FIRST_LETTER = ' ',
    FIRST_CACHED = '~' + 1,
    /* Below this the cache grows, and above it only if it must: the game waits while it is cleared.
     */
    USUAL_END = FIRST_CACHED + 64,

    WRITE_HEADER_SIZE = 4,
    TILES_A_WRITE = 256 / TILE_LINES,
    LONGEST_ROW =
        CANVAS_COLUMNS * 2 * (WRITE_HEADER_SIZE + TILE_LINES) + WRITE_HEADER_SIZE + CANVAS_COLUMNS,
    REGISTER_SIZE = 3,
};

static void set_register(struct terminal *terminal, uint8_t number, uint8_t value)
{
    terminal_add(terminal, (const uint8_t[]){TERMINAL_REGISTER, number, value}, REGISTER_SIZE);
}

static void begin_vram_command(struct terminal *terminal, enum terminal_command command,
                               uint32_t address, uint32_t count)
{
    uint8_t header[] = {command, (uint8_t)address, (uint8_t)((address | FOR_WRITING) >> 8),
                        (uint8_t)count};
    terminal_add(terminal, header, sizeof header);
}

static void fill(struct terminal *terminal, uint32_t address, uint32_t eights, uint8_t value)
{
    begin_vram_command(terminal, TERMINAL_FILL, address, eights);
    terminal_add(terminal, &value, 1);
}

static void set_palette(struct terminal *terminal, const uint8_t palette[PALETTE_SIZE])
{
    if (terminal->mailbox.version != MSX_1) {
        set_register(terminal, PALETTE_REGISTER, 0);
        terminal_add(terminal, (const uint8_t[]){TERMINAL_PALETTE}, 1);
        terminal_add(terminal, palette, PALETTE_SIZE);
    }
}

static uint32_t tile_address(enum vram table, unsigned third, unsigned tile)
{
    return table + (third * DISPLAY_TILES + tile) * TILE_LINES;
}

static void add_dots(struct terminal *terminal, uint8_t glyph)
{
    uint8_t lines[TILE_LINES];
    for (unsigned line = 0; line < TILE_LINES; line++) {
        lines[line] = theme_dots(glyph, line);
    }
    terminal_add(terminal, lines, sizeof lines);
}

static void add_colours(struct terminal *terminal, enum style style)
{
    uint8_t lines[TILE_LINES];
    for (unsigned line = 0; line < TILE_LINES; line++) {
        lines[line] = theme_colours(style, line);
    }
    terminal_add(terminal, lines, sizeof lines);
}

/* One table's bytes for up to TILES_A_WRITE tiles that follow each other. */
static void write_tiles(const struct display *display, struct terminal *terminal, enum vram table,
                        unsigned third, unsigned first, unsigned count)
{
    const uint16_t *cells = display->thirds[third].cells;
    begin_vram_command(terminal, TERMINAL_WRITE, tile_address(table, third, first),
                       count * TILE_LINES);
    for (unsigned tile = first; tile < first + count; tile++) {
        if (table == PATTERNS) {
            add_dots(terminal, (uint8_t)cells[tile]);
        } else {
            add_colours(terminal, cells[tile] >> 8);
        }
    }
}

static void load_letters(struct display *display, struct terminal *terminal, unsigned third)
{
    for (unsigned tile = FIRST_LETTER; tile < FIRST_CACHED; tile++) {
        display->thirds[third].cells[tile] = (uint16_t)tile;
    }
    for (unsigned tile = FIRST_LETTER; tile < FIRST_CACHED; tile += TILES_A_WRITE) {
        unsigned count = FIRST_CACHED - tile < TILES_A_WRITE ? FIRST_CACHED - tile : TILES_A_WRITE;
        write_tiles(display, terminal, PATTERNS, third, tile, count);
    }
    fill(terminal, tile_address(COLOURS, third, FIRST_LETTER), FIRST_CACHED - FIRST_LETTER,
         theme_colours(STYLE_TEXT, 0));
    display->thirds[third].end = display->thirds[third].next_to_reuse = FIRST_CACHED;
}

static void set_up(struct display *display, struct terminal *terminal)
{
    static const uint8_t screen_2[][2] = {
        {MODE_REGISTER, BLANKED}, {0, 0x02}, {2, 0x06}, {3, 0xFF}, {4, 0x03}, {5, 0x36}};
    static const uint8_t msx2_zeroes[] = {10, 11, 14};
    for (size_t i = 0; i < sizeof screen_2 / sizeof *screen_2; i++) {
        set_register(terminal, screen_2[i][0], screen_2[i][1]);
    }
    set_register(terminal, BORDER_REGISTER, theme_border());
    for (size_t i = 0; terminal->mailbox.version != MSX_1 && i < sizeof msx2_zeroes; i++) {
        set_register(terminal, msx2_zeroes[i], 0);
    }
    set_palette(terminal, theme_palette);
    fill(terminal, SPRITES, 1, NO_MORE_SPRITES);
    fill(terminal, NAMES, CANVAS_CELLS / 8, ' ');
    for (int i = 0; i < CANVAS_CELLS; i++) {
        display->names[i] = ' ';
    }
    for (unsigned third = 0; third < DISPLAY_THIRDS; third++) {
        load_letters(display, terminal, third);
    }
    display->is_set_up = true;
}

/* Returns 0 if all are on the screen. Taking them in turn keeps each for as long as possible. */
static unsigned find_free_tile(struct display_third *tiles)
{
    for (unsigned i = FIRST_CACHED; tiles->end >= USUAL_END && i < tiles->end; i++) {
        unsigned tile = tiles->next_to_reuse;
        tiles->next_to_reuse = tile + 1 < tiles->end ? tile + 1 : FIRST_CACHED;
        if (tiles->uses[tile] == 0) {
            return tile;
        }
    }
    return tiles->end < DISPLAY_TILES ? tiles->end++ : 0;
}

/* Those that a row has added to the cache, and that are not in VRAM yet. */
struct new_tiles {
    uint8_t tiles[CANVAS_COLUMNS];
    unsigned count;
};

/* A command costs the Z80 more than a tile does, so neighbours share one. */
static void load_new_tiles(const struct display *display, struct terminal *terminal, unsigned third,
                           const struct new_tiles *added)
{
    for (unsigned i = 0, run; i < added->count; i += run) {
        for (run = 1; i + run < added->count && added->tiles[i + run] == added->tiles[i] + run;) {
            run++;
        }
        write_tiles(display, terminal, PATTERNS, third, added->tiles[i], run);
        write_tiles(display, terminal, COLOURS, third, added->tiles[i], run);
    }
}

static uint8_t tile_for(struct display_third *tiles, uint16_t cell, struct new_tiles *added)
{
    if (cell < FIRST_CACHED) {
        return (uint8_t)cell;
    }
    for (unsigned tile = FIRST_CACHED; tile < tiles->end; tile++) {
        if (tiles->cells[tile] == cell) {
            return (uint8_t)tile;
        }
    }
    uint8_t glyph = (uint8_t)cell;
    unsigned tile = find_free_tile(tiles);
    if (tile == 0) {
        return glyph < FIRST_CACHED ? glyph : ' '; /* readable, though in the wrong colour */
    }
    tiles->cells[tile] = cell;
    added->tiles[added->count++] = (uint8_t)tile;
    return (uint8_t)tile;
}

static void show_row(struct display *display, struct terminal *terminal,
                     const struct canvas *canvas, int row)
{
    unsigned third = row / (CANVAS_ROWS / DISPLAY_THIRDS);
    struct display_third *tiles = &display->thirds[third];
    struct new_tiles added = {.count = 0};
    int first = -1, last = -1;
    for (int i = row * CANVAS_COLUMNS; i < (row + 1) * CANVAS_COLUMNS; i++) {
        uint8_t old = display->names[i];
        if (tiles->cells[old] == canvas->cells[i]) {
            continue;
        }
        uint8_t tile = tile_for(tiles, canvas->cells[i], &added);
        if (tile != old) {
            tiles->uses[old] -= old >= FIRST_CACHED;
            tiles->uses[tile] += tile >= FIRST_CACHED;
            display->names[i] = tile;
            first = first < 0 ? i : first;
            last = i;
        }
    }
    load_new_tiles(display, terminal, third, &added);
    if (first >= 0) {
        begin_vram_command(terminal, TERMINAL_WRITE, NAMES + first, last - first + 1);
        terminal_add(terminal, display->names + first, last - first + 1);
    }
}

bool display_show(struct display *display, struct terminal *terminal, const struct canvas *canvas)
{
    if (!display->is_set_up) {
        set_up(display, terminal);
    }
    int row = 0;
    for (; row < CANVAS_ROWS && terminal_room(terminal) >= LONGEST_ROW + REGISTER_SIZE; row++) {
        show_row(display, terminal, canvas, row);
    }
    if (row == CANVAS_ROWS && !display->is_on) {
        set_register(terminal, MODE_REGISTER, SHOWN);
        display->is_on = true;
    }
    terminal_send(terminal);
    return row == CANVAS_ROWS;
}

/* What a V9938 has at power-on. Not every BIOS sets it at a restart. */
static const uint8_t standard_palette[PALETTE_SIZE] = {
    0x00, 0, 0x00, 0, 0x11, 6, 0x33, 7, 0x17, 1, 0x27, 3, 0x51, 1, 0x27, 6,
    0x71, 1, 0x73, 3, 0x61, 6, 0x64, 6, 0x11, 4, 0x65, 2, 0x55, 5, 0x77, 7};

static void add_clearing(struct display *display, struct terminal *terminal)
{
    if (display->is_set_up) {
        set_register(terminal, MODE_REGISTER, BLANKED);
        set_palette(terminal, standard_palette);
        for (unsigned third = 0; third < DISPLAY_THIRDS; third++) {
            unsigned count = display->thirds[third].end - FIRST_LETTER;
            fill(terminal, tile_address(PATTERNS, third, FIRST_LETTER), count, 0);
            fill(terminal, tile_address(COLOURS, third, FIRST_LETTER), count, 0);
        }
        fill(terminal, NAMES, (SPRITES - NAMES) / 8 + 1, 0);
    }
    memset(display, 0, sizeof *display);
}

void display_clear(struct display *display, struct terminal *terminal)
{
    add_clearing(display, terminal);
    terminal_send(terminal);
}

void display_leave(struct display *display, struct terminal *terminal)
{
    add_clearing(display, terminal);
    terminal_add(terminal, (const uint8_t[]){TERMINAL_LEAVE}, 1);
    terminal_send(terminal);
}
