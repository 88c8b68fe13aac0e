#include "cartsim/msx/screenshot.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = 256,
    HEIGHT = 192,
    TRANSPARENT = 0,
    TEXT_CELL_WIDTH = 6,
    TEXT_MARGIN = 16, /* in half dots */

    SPRITES = 32,
    SPRITES_ON_A_LINE = 4,
    SPRITE_LIST_END = 208,
    SPRITE_EARLY = 0x80,
    SPRITE_EARLY_DOTS = 32,
    MODE_1_MAGNIFIED = 0x01,
    MODE_1_LARGE_SPRITES = 0x02,
    MODE_2_NO_SPRITES = 0x02
};

static uint8_t vram_at(const struct vdp *vdp, unsigned address)
{
    return vdp->vram[address % VDP_VRAM_SIZE];
}

/* Foreground in the high four bits, background in the low. */
static uint8_t cell_colours(const struct vdp *vdp, unsigned y, uint8_t name)
{
    unsigned table = (vdp->registers[VDP_COLOUR_TABLE_HIGH] << 8 | vdp->registers[VDP_COLOUR_TABLE])
                     << 6;
    switch (vdp_screen(vdp)) {
    case VDP_SCREEN_1:
        return vram_at(vdp, table | name / 8);
    case VDP_SCREEN_2:
        return vram_at(vdp, (table | 0x3F) & (~0x1FFFu | y / 64 << 11 | name << 3 | y % 8));
    default:
        return vdp->registers[VDP_TEXT_COLOURS];
    }
}

static void plot(uint8_t *line, unsigned x, unsigned width, uint8_t colour)
{
    if (colour != TRANSPARENT) {
        memset(line + x, colour, width);
    }
}

static void draw_characters(uint8_t *line, const struct vdp *vdp, unsigned y, bool is_text)
{
    unsigned columns = vdp_columns(vdp);
    unsigned dot_width = vdp_screen(vdp) == VDP_TEXT_80 ? 1 : 2;
    unsigned x = is_text ? TEXT_MARGIN : 0;
    for (unsigned column = 0; column < columns; column++) {
        uint8_t name = vdp_name(vdp, y / 8, column);
        uint8_t dots = vdp_pattern(vdp, y / 8, name)[y % 8];
        uint8_t colours = cell_colours(vdp, y, name);
        for (int dot = 0; dot < (is_text ? TEXT_CELL_WIDTH : 8); dot++, x += dot_width) {
            plot(line, x, dot_width, dots << dot & 0x80 ? colours >> 4 : colours & 0x0F);
        }
    }
}

static unsigned sprite_size(const struct vdp *vdp)
{
    return vdp->registers[VDP_MODE_1] & MODE_1_LARGE_SPRITES ? 16 : 8;
}

static unsigned sprite_zoom(const struct vdp *vdp)
{
    return vdp->registers[VDP_MODE_1] & MODE_1_MAGNIFIED ? 2 : 1;
}

/* A sprite's four bytes are y, x, pattern and colour. */
static unsigned sprite_row(const struct vdp *vdp, const uint8_t *sprite, unsigned y)
{
    return (uint8_t)(y - sprite[0] - 1) / sprite_zoom(vdp);
}

static void draw_sprite(uint8_t *line, const struct vdp *vdp, const uint8_t *sprite, unsigned y)
{
    unsigned size = sprite_size(vdp), zoom = sprite_zoom(vdp);
    unsigned pattern = size == 16 ? sprite[2] & ~3u : sprite[2];
    unsigned address =
        (vdp->registers[VDP_SPRITE_PATTERNS] << 11) + pattern * 8 + sprite_row(vdp, sprite, y);
    unsigned left = sprite[1] - (sprite[3] & SPRITE_EARLY ? SPRITE_EARLY_DOTS : 0);
    for (unsigned i = 0; i < size * zoom; i++) {
        unsigned dot = i / zoom;
        if (left + i < WIDTH && vram_at(vdp, address + dot / 8 * 16) << dot % 8 & 0x80) {
            plot(line, 2 * (left + i), 2, sprite[3] & 0x0F);
        }
    }
}

static void draw_sprites(uint8_t *line, const struct vdp *vdp, unsigned y)
{
    unsigned table = (vdp->registers[VDP_SPRITE_TABLE_HIGH] << 8 | vdp->registers[VDP_SPRITE_TABLE])
                     << 7;
    const uint8_t *sprite = &vdp->vram[table % VDP_VRAM_SIZE];
    const uint8_t *shown[SPRITES_ON_A_LINE];
    int count = 0;
    for (int i = 0; i < SPRITES && count < SPRITES_ON_A_LINE && *sprite != SPRITE_LIST_END; i++) {
        if (sprite_row(vdp, sprite, y) < sprite_size(vdp)) {
            shown[count++] = sprite;
        }
        sprite += 4;
    }
    while (count-- > 0) {
        draw_sprite(line, vdp, shown[count], y);
    }
}

void screenshot_draw(struct screenshot *picture, const struct vdp *vdp)
{
    enum vdp_screen screen = vdp_screen(vdp);
    bool is_text = screen == VDP_TEXT_40 || screen == VDP_TEXT_80;
    memset(picture, vdp->registers[VDP_TEXT_COLOURS] & 0x0F, sizeof *picture);
    if (screen == VDP_OTHER_SCREEN || vdp_is_blanked(vdp)) {
        return;
    }
    for (unsigned y = 0; y < HEIGHT; y++) {
        uint8_t(*rows)[SCREENSHOT_WIDTH] = &picture->colours[SCREENSHOT_BORDER + 2 * y];
        draw_characters(rows[0] + SCREENSHOT_BORDER, vdp, y, is_text);
        if (!is_text && !(vdp->registers[VDP_MODE_2] & MODE_2_NO_SPRITES)) {
            draw_sprites(rows[0] + SCREENSHOT_BORDER, vdp, y);
        }
        memcpy(rows[1], rows[0], sizeof rows[1]);
    }
}

bool screenshot_write(const struct vdp *vdp, FILE *png)
{
    struct screenshot *picture = malloc(sizeof *picture);
    if (!picture) {
        return false;
    }
    screenshot_draw(picture, vdp);
    uint8_t palette[VDP_COLOURS][3];
    for (int colour = 0; colour < VDP_COLOURS; colour++) {
        palette[colour][0] = (vdp->palette[colour] >> 4 & 7) * UINT8_MAX / 7;
        palette[colour][1] = (vdp->palette[colour] >> 8 & 7) * UINT8_MAX / 7;
        palette[colour][2] = (vdp->palette[colour] & 7) * UINT8_MAX / 7;
    }
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = SCREENSHOT_WIDTH,
                       .height = SCREENSHOT_HEIGHT,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = VDP_COLOURS};
    bool is_written = png_image_write_to_stdio(&image, png, false, picture, 0, palette);
    free(picture);
    return is_written;
}
