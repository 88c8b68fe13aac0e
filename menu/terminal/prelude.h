/*
 * Work that must be done after the MSX has restarted, just before the game's INIT.
 *
 * During the restart the cartridge shows a copy of the game's header, with a jump to
 * z80/menu/prelude.asm where the game has its INIT. So the BIOS sets up the very call that it would
 * make to the game. A game that has no INIT, such as one in BASIC, is shown with the prelude's.
 */
#ifndef MENU_TERMINAL_PRELUDE_H
#define MENU_TERMINAL_PRELUDE_H

#include "image/flash_device.h"
#include "image/image.h"
#include "menu/terminal/terminal.h"

enum {
    PRELUDE_HEADER_SIZE = 16,
    PRELUDE_BLOCKS = 5, /* the header's, two for the jump and two for the code */
};

enum prelude_turbo {
    PRELUDE_NO_TURBO,
    PRELUDE_TURBO_R,
    PRELUDE_TURBO_PANASONIC,
};

/* As the Z80 reads them. */
struct prelude_arguments {
    uint8_t exit[3]; /* a jump to INIT, or a return */
    uint8_t mailbox_at[2];
    uint8_t watched_at[2]; /* the game is there once these bytes are */
    uint8_t watched[4];
    uint8_t hertz; /* 50, 60, or 0 to leave it */
    uint8_t turbo; /* enum prelude_turbo */
};

struct prelude {
    uint16_t header_at, entry;
    uint8_t header[PRELUDE_HEADER_SIZE];
    struct prelude_arguments arguments;
    struct bus_window windows[PRELUDE_BLOCKS];
};

/* Returns false if there is nothing to do, or if the BIOS would call nothing in page 1 or 2. */
bool prelude_plan(struct prelude *prelude, struct flash_device *flash,
                  const struct image_contents *contents, uint8_t hertz, enum prelude_turbo turbo);

/* Takes the terminal's place on the bus, once the Z80 has left it. The prelude then sets has_left
 * again, when it is time for the game. */
void prelude_show(struct prelude *prelude, struct terminal *terminal);

/* The byte that the game shows at an address after a reset. */
uint8_t prelude_peek(struct flash_device *flash, const struct image_contents *contents,
                     uint16_t address);

#endif
