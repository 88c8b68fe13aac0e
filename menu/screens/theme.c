#include "menu/screens/theme.h"

/* The TMS9918's colours. */
enum {
    BLACK = 1,
    LIME = 3,
    NAVY = 4,
    BLUE = 5,
    CYAN = 7,
    RED = 8,
    CORAL = 9,
    GOLD = 10,
    YELLOW = 11,
    PURPLE = 13,
    GREY = 14,
    WHITE = 15,
};

#define ALL(colour)                                                                                \
    {                                                                                              \
        colour, colour, colour, colour, colour, colour, colour, colour                             \
    }

static const struct {
    uint8_t dots[TILE_LINES], background[TILE_LINES];
} styles[STYLES] = {
    [STYLE_TEXT] = {ALL(WHITE), ALL(BLACK)},
    [STYLE_MARKED] = {ALL(BLACK), {YELLOW, YELLOW, YELLOW, YELLOW, YELLOW, GOLD, GOLD, GOLD}},
    [STYLE_MARK_EDGE] = {{YELLOW, YELLOW, YELLOW, YELLOW, YELLOW, GOLD, GOLD, GOLD}, ALL(BLACK)},
    [STYLE_TITLE] = {{WHITE, WHITE, YELLOW, YELLOW, GOLD, GOLD, CORAL, CORAL}, ALL(BLACK)},
    [STYLE_ACCENT] = {ALL(GOLD), ALL(BLACK)},
    [STYLE_QUIET] = {ALL(BLUE), ALL(BLACK)},
    [STYLE_LINE] = {ALL(NAVY), ALL(BLACK)},
    [STYLE_DISK] = {ALL(LIME), ALL(BLACK)},
    [STYLE_SUN] = {{WHITE, WHITE, WHITE, WHITE, YELLOW, WHITE, YELLOW, YELLOW}, ALL(BLACK)},
    [STYLE_HORIZON] = {{YELLOW, YELLOW, YELLOW, YELLOW, YELLOW, YELLOW, YELLOW, GOLD},
                       {BLACK, NAVY, NAVY, PURPLE, PURPLE, RED, CORAL, GOLD}},
    [STYLE_PROGRESS] = {{WHITE, YELLOW, YELLOW, YELLOW, GOLD, GOLD, CORAL, RED}, ALL(NAVY)},
    [STYLE_BAR] = {ALL(WHITE), ALL(NAVY)},
    [STYLE_BAR_ACCENT] = {ALL(YELLOW), ALL(NAVY)},
};

/* Three bits each. */
#define RGB(number, red, green, blue) [2 * (number)] = (red) << 4 | (blue), (green)

const uint8_t theme_palette[PALETTE_SIZE] = {
    RGB(BLACK, 0, 0, 1),  RGB(LIME, 3, 6, 4),   RGB(NAVY, 1, 1, 4),  RGB(BLUE, 4, 4, 7),
    RGB(CYAN, 3, 6, 7),   RGB(RED, 6, 2, 3),    RGB(CORAL, 7, 3, 2), RGB(GOLD, 7, 5, 2),
    RGB(YELLOW, 7, 6, 3), RGB(PURPLE, 4, 1, 4), RGB(GREY, 5, 5, 6),  RGB(WHITE, 7, 7, 7),
};

uint8_t theme_colours(enum style style, unsigned line)
{
    return (uint8_t)(styles[style].dots[line] << 4 | styles[style].background[line]);
}

uint8_t theme_border(void)
{
    return BLACK;
}
