/*
 * The registers of Konami's SCC, and of the later SCC-I, as the Z80 sees them. They repeat every
 * 256 bytes over 2 KB, and hide the ROM there while the mapper shows them.
 *
 *          SCC at 9800h         SCC-I at 9800h       SCC-I in its own mode, at B800h
 *   00-7F  waves 1 to 4         the same             the same, and wave 4 no longer sets 5
 *   80-9F  controls, twice      the same             wave 5
 *   A0-BF                       wave 5, read only    controls, twice
 *   C0-DF                       deformation          deformation
 *   E0-FF  deformation
 *
 * Only the waves can be read; all else reads FFh. Reading the deformation register writes FFh to
 * it. Its top two bits make waves read-only, and rotate what they read as: see scc_rotation.h.
 *
 * The hooks keep what can be read, and report each write that the chip takes. sound/ makes the
 * sound.
 */
#ifndef CART_ROM_SCC_H
#define CART_ROM_SCC_H

#include "cart/bus/bus_map.h"
#include "sound/registers.h"

enum {
    SCC_ADDRESS = 0x9800,
    SCC_I_ADDRESS = 0xB800,
    SCC_BANK_REGISTER = 0x9000,
    SCC_RANGE_BITS = 11,
    SCC_HIDDEN = 0xFF,
    SCC_BLOCKS = 8,
    SCC_VIEW_SIZE = 256,
    SCC_BANK = 0x3F, /* these bits, written to that bank register, show the SCC */
};

/* The rows of the table above. */
enum {
    SCC_ROW_MASK = 0xE0,
    SCC_ROW_80 = 0x80,
    SCC_ROW_A0 = 0xA0,
    SCC_ROW_C0 = 0xC0,
    SCC_ROW_E0 = 0xE0,
};

/* The first SCC's views are numbered by the top two bits of its deformation register. */
enum scc_view {
    SCC_STILL,
    SCC_ALL_ROTATING,
    SCC_FOURTH_ROTATING,
    SCC_THREE_ROTATING,
    SCC_VIEWS,
    SCC_OWN_MODE_VIEW = SCC_FOURTH_ROTATING, /* an SCC-I rotates all its waves or none */
};

enum scc_model {
    SCC_ABSENT,
    SCC_ORIGINAL,
    SCC_I,
};

struct rom_setup;
struct rom_window;

/* What hooks need comes first, as in rom_mapper. */
struct scc {
    uint8_t shown_range;  /* the number of the 2 KB that it is at, or SCC_HIDDEN */
    uint8_t writable_end; /* of the waves */
    uint8_t deformation_row;
    uint8_t writable_ends[4];         /* by the top two bits of the deformation register */
    volatile uint32_t *listener;      /* gets a sound_write; points to `unheard` until it is set */
    const struct bus_window **blocks; /* the page table, from SCC_ADDRESS on */
    bus_location present_view;
    const uint8_t *views[4]; /* like writable_ends */
    struct bus_window window;
    struct { /* parts of the mapper, for konami_scc.c */
        const struct bus_view *banks;
        struct rom_window *const *registers;
        struct rom_window *window;
    } konami;
    const struct bus_map *map;
    uint32_t unheard;
    enum scc_model model;
    /* What the Z80 may read. Each gets every write, so core 1 need touch only waves that rotate. */
    uint8_t contents[SCC_VIEWS][SCC_VIEW_SIZE];
};

/* The `extra` of the Konami SCC mapper, in konami_scc.c. */
void scc_add_to_konami(const struct rom_setup *setup);

/* Gives a mapper an SCC, hidden and as at power-on. */
struct scc *scc_init(const struct rom_setup *setup, enum scc_model model);

/* Puts the SCC at `address`, or else gives that place back to the window `rom`. About 25 cycles. */
BUS_INLINE void scc_show(struct scc *scc, uint32_t address, bool is_shown,
                         const struct bus_window *rom)
{
    const struct bus_window **blocks = scc->blocks + ((address - SCC_ADDRESS) >> BUS_BLOCK_BITS);
    const struct bus_window *window = is_shown ? &scc->window : rom;
    scc->shown_range = is_shown ? address >> SCC_RANGE_BITS : SCC_HIDDEN;
#pragma GCC unroll 8
    for (unsigned i = 0; i < SCC_BLOCKS; i++) {
        blocks[i] = window;
    }
}

BUS_INLINE bool scc_is_at(const struct scc *scc, uint32_t address)
{
    return address >> SCC_RANGE_BITS == scc->shown_range;
}

/* For an address that scc_is_at. The first brakes a fast Z80. */
void scc_write(struct scc *scc, uint32_t address, uint32_t value);
void scc_i_write(struct scc *scc, uint32_t address, uint32_t value);
void scc_i_write_in_own_mode(struct scc *scc, uint32_t address, uint32_t value);

/* Changes the layout. The mapper moves the window. */
BUS_INLINE void scc_i_set_own_mode(struct scc *scc, bool is_on)
{
    const uint8_t *view = scc->contents[is_on ? SCC_OWN_MODE_VIEW : SCC_STILL];
    scc->views[0] = scc->views[SCC_ROTATES_SHARED / SCC_ROTATES_ALL] = view;
    if (scc->writable_end) { /* or else the waves rotate */
        scc->window.base = scc->present_view = (bus_location)view;
    }
}

BUS_INLINE bool scc_is_in_own_mode(const struct scc *scc)
{
    return scc->views[0] == scc->contents[SCC_OWN_MODE_VIEW];
}

#endif
