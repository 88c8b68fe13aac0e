/*
 * The video processor: a TMS9929A, V9938 or V9958, as far as text and screens 0 to 2 need it.
 *
 *   98h  VRAM      99h  address, registers and status      9Ah  palette      9Bh  registers
 *
 * Not modelled: commands (they end at once and draw nothing), limits on access speed, sprite
 * collisions, and the interleaving of VRAM in screens 7 and 8.
 */
#ifndef CARTSIM_MSX_VDP_H
#define CARTSIM_MSX_VDP_H

#include <stdbool.h>
#include <stdint.h>

enum {
    VDP_VRAM_SIZE = 128 * 1024,
    VDP_COLOURS = 16,
    VDP_FIRST_PORT = 0x98
};

enum vdp_model {
    VDP_TMS9929,
    VDP_V9938,
    VDP_V9958
};

enum vdp_register {
    VDP_MODE_0 = 0,
    VDP_MODE_1 = 1,
    VDP_NAME_TABLE = 2,
    VDP_COLOUR_TABLE = 3,
    VDP_PATTERN_TABLE = 4,
    VDP_SPRITE_TABLE = 5,
    VDP_SPRITE_PATTERNS = 6,
    VDP_TEXT_COLOURS = 7,
    VDP_MODE_2 = 8,
    VDP_MODE_3 = 9,
    VDP_COLOUR_TABLE_HIGH = 10,
    VDP_SPRITE_TABLE_HIGH = 11,
    VDP_VRAM_PAGE = 14,
    VDP_STATUS_POINTER = 15,
    VDP_PALETTE_POINTER = 16,
    VDP_REGISTER_POINTER = 17,
    VDP_INTERRUPT_LINE = 19,
    VDP_SCROLL = 23,
    VDP_REGISTERS = 64
};

enum vdp_screen {
    VDP_TEXT_40,
    VDP_TEXT_80,
    VDP_SCREEN_1,
    VDP_SCREEN_2,
    VDP_OTHER_SCREEN
};

struct vdp {
    enum vdp_model model;
    uint8_t registers[VDP_REGISTERS];
    uint16_t palette[VDP_COLOURS]; /* 0GRB, three bits each */
    uint16_t address;
    uint8_t read_ahead, first_byte, first_palette_byte;
    bool has_first_byte, has_first_palette_byte;

    uint64_t next_line; /* the time at which `line` ends */
    unsigned line;      /* 0 is the first one of the picture */
    bool frame_flag, line_flag;
    bool changed; /* set by any write; the user clears it */
    uint8_t vram[VDP_VRAM_SIZE];
};

void vdp_reset(struct vdp *vdp, enum vdp_model model, uint64_t now);
void vdp_run_until(struct vdp *vdp, uint64_t now);
bool vdp_interrupts(const struct vdp *vdp);

/* `port` is 0 to 3; only 0 and 1 can be read. */
uint8_t vdp_read(struct vdp *vdp, uint64_t now, unsigned port);
void vdp_write(struct vdp *vdp, unsigned port, uint8_t value);

enum vdp_screen vdp_screen(const struct vdp *vdp);
/* For VDP_OTHER_SCREEN: "screen 5". */
const char *vdp_other_screen_name(const struct vdp *vdp);
bool vdp_is_blanked(const struct vdp *vdp);
unsigned vdp_columns(const struct vdp *vdp);
/* The character at a place on the screen, and the eight bytes of its shape there. */
uint8_t vdp_name(const struct vdp *vdp, unsigned row, unsigned column);
const uint8_t *vdp_pattern(const struct vdp *vdp, unsigned row, uint8_t name);

#endif
