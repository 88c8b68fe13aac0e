/*
 * An MSX1, MSX2 or MSX2+: a Z80 whose every cycle goes over the bus, and the devices inside.
 *
 *   98h-9Bh  VDP      A0h-A2h  PSG      A8h-ABh  slots and keyboard
 *   B4h-B5h  clock chip (MSX2)          F4h  reset flag (MSX2+)       FCh-FFh  mapper
 *   40h-41h  Panasonic's 5.37 MHz switch, if asked for
 *   E6h-E7h  the turbo R's system timer, if asked for
 *
 * Not modelled: sound, mice, the printer, the cassette, and the passing of time in the clock
 * chip. The PSG and the clock chip are registers that keep what is written.
 */
#ifndef CARTSIM_MSX_MSX_H
#define CARTSIM_MSX_MSX_H

#include <stdbool.h>
#include <stdint.h>
#include <z80ex/z80ex.h>

#include "cartsim/board/bus.h"
#include "cartsim/msx/keyboard.h"
#include "cartsim/msx/memory.h"
#include "cartsim/msx/vdp.h"

enum msx_model {
    MSX_1,
    MSX_2,
    MSX_2_PLUS
};

struct msx {
    enum msx_model model;
    struct bus *bus;
    Z80EX_CONTEXT *z80;
    int t_states_played; /* of the current opcode, not counting wait states */

    struct memory memory;
    struct vdp vdp;
    struct keyboard keyboard;
    uint8_t ppi_port_c;
    uint8_t psg_index, psg[16];
    uint8_t clock_index, clock_mode, clock[4][16];
    uint8_t reset_flag;
    bool has_system_timer;
    uint64_t timer_cleared_at;
    bool is_panasonic, is_turbo_on;
    uint8_t maker; /* whose devices ports 41h to 4Fh reach */

    bool has_started;
    unsigned restarts; /* jumps to the BIOS's first byte */

    uint64_t run_ends;

    /* Optional: told of every OUT. Returning true ends msx_run_until after this opcode. */
    bool (*on_out)(void *context, uint8_t port, uint8_t value);
    void *context;
};

/* `msx` must be zeroed but for its memory's ROMs, RAM and cartridge slot. Reset it next. */
bool msx_init(struct msx *msx, enum msx_model model, struct bus *bus);
void msx_destroy(struct msx *msx);

/* Holds /RESET low for `length`, for the cartridge too. RAM and VRAM keep their contents. */
void msx_reset(struct msx *msx, uint64_t length);

/* Runs whole opcodes until the bus's time reaches `time`. */
void msx_run_until(struct msx *msx, uint64_t time);

/* Reads as the Z80 would, with a real cycle on the bus. */
uint8_t msx_peek(struct msx *msx, uint16_t address);

/* The BIOS's 256 characters, or NULL if it has none. */
const uint8_t *msx_font(const struct msx *msx);

#endif
