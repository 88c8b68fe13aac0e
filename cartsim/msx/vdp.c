#include "cartsim/msx/vdp.h"

#include <string.h>

#include "cartsim/units.h"

#define LINE_TIME       (63695 * NANOSECOND)
#define LINE_BLANK_TIME (14500 * NANOSECOND)

enum {
    PAL_LINES = 313,
    NTSC_LINES = 262,
    ADDRESS_BITS = 14,
    ADDRESS_MASK = (1 << ADDRESS_BITS) - 1,
    TMS_REGISTERS = 8,

    CONTROL_REGISTER = 0x80,
    CONTROL_WRITE = 0x40,
    POINTER_STAYS = 0x80,

    MODE_0_M3 = 0x02,
    MODE_0_M4 = 0x04,
    MODE_0_M5 = 0x08,
    MODE_0_LINE_INTERRUPT = 0x10,
    MODE_1_M2 = 0x08,
    MODE_1_M1 = 0x10,
    MODE_1_FRAME_INTERRUPT = 0x20,
    MODE_1_DISPLAY = 0x40,
    MODE_3_PAL = 0x02,
    MODE_3_TALL = 0x80,

    STATUS_0_FRAME = 0x80,
    STATUS_1_V9958 = 0x04,
    STATUS_2_IDLE = 0x8C,
    STATUS_2_LINE_BLANK = 0x20,
    STATUS_2_FRAME_BLANK = 0x40
};

static const uint16_t first_palette[VDP_COLOURS] = {0x000, 0x000, 0x611, 0x733, 0x117, 0x327,
                                                    0x151, 0x627, 0x171, 0x373, 0x661, 0x664,
                                                    0x411, 0x265, 0x555, 0x777};

void vdp_reset(struct vdp *vdp, enum vdp_model model, uint64_t now)
{
    vdp->model = model;
    memset(vdp->registers, 0, sizeof vdp->registers);
    vdp->registers[VDP_MODE_3] = model == VDP_TMS9929 ? MODE_3_PAL : 0;
    memcpy(vdp->palette, first_palette, sizeof first_palette);
    vdp->has_first_byte = vdp->has_first_palette_byte = false;
    vdp->frame_flag = vdp->line_flag = false;
    vdp->line = 0;
    vdp->next_line = now + LINE_TIME;
    vdp->changed = true;
}

static unsigned picture_lines(const struct vdp *vdp)
{
    return vdp->registers[VDP_MODE_3] & MODE_3_TALL ? 212 : 192;
}

void vdp_run_until(struct vdp *vdp, uint64_t now)
{
    const uint8_t *registers = vdp->registers;
    for (; vdp->next_line <= now; vdp->next_line += LINE_TIME) {
        uint8_t interrupt_line = registers[VDP_INTERRUPT_LINE] - registers[VDP_SCROLL];
        if (vdp->line == interrupt_line && registers[VDP_MODE_0] & MODE_0_LINE_INTERRUPT) {
            vdp->line_flag = true;
        }
        unsigned lines = registers[VDP_MODE_3] & MODE_3_PAL ? PAL_LINES : NTSC_LINES;
        vdp->line = vdp->line + 1 < lines ? vdp->line + 1 : 0;
        vdp->frame_flag |= vdp->line == picture_lines(vdp);
    }
}

bool vdp_interrupts(const struct vdp *vdp)
{
    return (vdp->frame_flag && vdp->registers[VDP_MODE_1] & MODE_1_FRAME_INTERRUPT) ||
           (vdp->line_flag && vdp->registers[VDP_MODE_0] & MODE_0_LINE_INTERRUPT);
}

static uint8_t *next_vram_byte(struct vdp *vdp)
{
    uint8_t *page = &vdp->registers[VDP_VRAM_PAGE];
    uint8_t *byte = &vdp->vram[(*page << ADDRESS_BITS | vdp->address) % VDP_VRAM_SIZE];
    vdp->address = (vdp->address + 1) & ADDRESS_MASK;
    if (vdp->address == 0 && vdp->registers[VDP_MODE_0] & (MODE_0_M4 | MODE_0_M5)) {
        ++*page;
    }
    return byte;
}

static uint8_t read_status(struct vdp *vdp, uint64_t now)
{
    uint8_t status = STATUS_2_IDLE;
    vdp_run_until(vdp, now);
    switch (vdp->registers[VDP_STATUS_POINTER] % 16) {
    case 0:
        status = vdp->frame_flag ? STATUS_0_FRAME : 0;
        vdp->frame_flag = false;
        break;
    case 1:
        status = vdp->line_flag | (vdp->model == VDP_V9958 ? STATUS_1_V9958 : 0);
        vdp->line_flag = false;
        break;
    case 2:
        status |= vdp->line >= picture_lines(vdp) ? STATUS_2_FRAME_BLANK : 0;
        status |= vdp->next_line - now < LINE_BLANK_TIME ? STATUS_2_LINE_BLANK : 0;
        break;
    default:
        break;
    }
    return status;
}

uint8_t vdp_read(struct vdp *vdp, uint64_t now, unsigned port)
{
    vdp->has_first_byte = false;
    if (port == 1) {
        return read_status(vdp, now);
    }
    uint8_t value = vdp->read_ahead;
    vdp->read_ahead = *next_vram_byte(vdp);
    return value;
}

static void write_register(struct vdp *vdp, unsigned index, uint8_t value)
{
    static const uint8_t tms_bits[TMS_REGISTERS] = {0x03, 0xFB, 0x0F, 0xFF, 0x07, 0x7F, 0x07, 0xFF};
    if (vdp->model == VDP_TMS9929) {
        vdp->registers[index % TMS_REGISTERS] = value & tms_bits[index % TMS_REGISTERS];
        return;
    }
    vdp->registers[index % VDP_REGISTERS] = value;
    vdp->has_first_palette_byte &= index % VDP_REGISTERS != VDP_PALETTE_POINTER;
}

static void write_control(struct vdp *vdp, uint8_t value)
{
    vdp->has_first_byte = !vdp->has_first_byte;
    if (vdp->has_first_byte) {
        vdp->first_byte = value;
    } else if (value & CONTROL_REGISTER) {
        write_register(vdp, value, vdp->first_byte);
    } else {
        vdp->address = (value << 8 | vdp->first_byte) & ADDRESS_MASK;
        if (!(value & CONTROL_WRITE)) {
            vdp->read_ahead = *next_vram_byte(vdp);
        }
    }
}

static void write_palette(struct vdp *vdp, uint8_t value)
{
    vdp->has_first_palette_byte = !vdp->has_first_palette_byte;
    if (vdp->has_first_palette_byte) {
        vdp->first_palette_byte = value;
        return;
    }
    unsigned colour = vdp->registers[VDP_PALETTE_POINTER]++ % VDP_COLOURS;
    vdp->palette[colour] = (value << 8 | vdp->first_palette_byte) & 0x777;
}

static void write_pointed_register(struct vdp *vdp, uint8_t value)
{
    uint8_t pointer = vdp->registers[VDP_REGISTER_POINTER];
    write_register(vdp, pointer, value);
    vdp->registers[VDP_REGISTER_POINTER] =
        pointer & POINTER_STAYS ? pointer : (pointer + 1) % VDP_REGISTERS;
}

void vdp_write(struct vdp *vdp, unsigned port, uint8_t value)
{
    vdp->changed = true;
    if (port == 0) {
        vdp->has_first_byte = false;
        *next_vram_byte(vdp) = vdp->read_ahead = value;
    } else if (port == 1) {
        write_control(vdp, value);
    } else if (vdp->model != VDP_TMS9929) {
        (port == 2 ? write_palette : write_pointed_register)(vdp, value);
    }
}

static unsigned mode_bits(const struct vdp *vdp)
{
    return (vdp->registers[VDP_MODE_0] & (MODE_0_M3 | MODE_0_M4 | MODE_0_M5)) << 8 |
           (vdp->registers[VDP_MODE_1] & (MODE_1_M1 | MODE_1_M2));
}

enum vdp_screen vdp_screen(const struct vdp *vdp)
{
    switch (mode_bits(vdp)) {
    case MODE_1_M1:
        return VDP_TEXT_40;
    case MODE_0_M4 << 8 | MODE_1_M1:
        return VDP_TEXT_80;
    case 0:
        return VDP_SCREEN_1;
    case MODE_0_M3 << 8:
        return VDP_SCREEN_2;
    default:
        return VDP_OTHER_SCREEN;
    }
}

const char *vdp_other_screen_name(const struct vdp *vdp)
{
    switch (mode_bits(vdp)) {
    case MODE_1_M2:
        return "screen 3";
    case MODE_0_M4 << 8:
        return "screen 4";
    case (MODE_0_M4 | MODE_0_M3) << 8:
        return "screen 5";
    case MODE_0_M5 << 8:
        return "screen 6";
    case (MODE_0_M5 | MODE_0_M3) << 8:
        return "screen 7";
    case (MODE_0_M5 | MODE_0_M4 | MODE_0_M3) << 8:
        return "screen 8 or above";
    default:
        return "an undocumented screen";
    }
}

bool vdp_is_blanked(const struct vdp *vdp)
{
    return !(vdp->registers[VDP_MODE_1] & MODE_1_DISPLAY);
}

unsigned vdp_columns(const struct vdp *vdp)
{
    enum vdp_screen screen = vdp_screen(vdp);
    return screen == VDP_TEXT_80 ? 80 : screen == VDP_TEXT_40 ? 40 : 32;
}

uint8_t vdp_name(const struct vdp *vdp, unsigned row, unsigned column)
{
    unsigned columns = vdp_columns(vdp);
    unsigned table = vdp->registers[VDP_NAME_TABLE] & (columns == 80 ? ~3u : ~0u);
    return vdp->vram[((table << 10) + row * columns + column) % VDP_VRAM_SIZE];
}

const uint8_t *vdp_pattern(const struct vdp *vdp, unsigned row, uint8_t name)
{
    unsigned table = vdp->registers[VDP_PATTERN_TABLE];
    if (vdp_screen(vdp) == VDP_SCREEN_2) {
        /* Each third of the screen has a table; the register's low bits mask its number. */
        table &= ~3u | row / 8;
    }
    return &vdp->vram[(table << 11 | name * 8u) % VDP_VRAM_SIZE];
}
