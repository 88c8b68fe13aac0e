/*
 * The cartridge that the MSX sees while the menu runs. z80/menu/ is the program in it.
 *
 *   4000h   the program
 *   5F00h   the mailbox: RAM, through which the Z80 reports
 *   6000h   commands for the Z80
 *
 * The mailbox is also where the cores meet: core 0 runs terminal_write, and core 1 all the rest.
 */
#ifndef MENU_TERMINAL_TERMINAL_H
#define MENU_TERMINAL_TERMINAL_H

#include "cart/bus/bus_map.h"

enum {
    TERMINAL_MAILBOX = 0x5F00,
    TERMINAL_COMMANDS = 0x6000,
    TERMINAL_COMMANDS_SIZE = 0x1000,
    TERMINAL_EVENTS_SIZE = 0x80,
    TERMINAL_YES = 0xDB,
};

/* VRAM addresses are little-endian, with bit 14 set. A count of 0 is 256. */
enum terminal_command {
    TERMINAL_END,
    TERMINAL_WRITE,    /* address, count, bytes */
    TERMINAL_FILL,     /* address, count of eights, byte; only while the screen is blanked */
    TERMINAL_REGISTER, /* the VDP register's number, its value */
    TERMINAL_PALETTE,  /* 32 bytes */
    TERMINAL_LEAVE,    /* sets has_left, and restarts the MSX */
};

enum terminal_input {
    INPUT_CHARACTER,
    INPUT_KEY_ROW_6, /* a bit is set for each key that is down */
    INPUT_KEY_ROW_7,
    INPUT_KEY_ROW_8,
    INPUT_DIRECTION, /* of a joystick: 0, or 1 to 8 clockwise from up */
    INPUT_BUTTONS,   /* bit 0 is A, bit 1 is B */
    INPUTS
};

enum msx_version {
    MSX_1,
    MSX_2,
    MSX_2_PLUS,
    MSX_TURBO_R,
};

enum msx_trait {
    MSX_KEY_IS_HELD = 1 << 0, /* or a joystick's button, when the menu started */
    MSX_HAS_MAPPER = 1 << 1,  /* of 128 KB or more */
    MSX_HAS_PANASONIC_TURBO = 1 << 2,
};

struct mailbox {
    uint8_t events[TERMINAL_EVENTS_SIZE]; /* a ring of pairs: enum terminal_input, and a value */
    uint8_t events_head;                  /* the Z80's */
    uint8_t events_tail;                  /* ours */
    uint8_t frames;                       /* counts up, after each frame's events */
    uint8_t has_commands;                 /* we set it, and the Z80 clears it when they have run */
    uint8_t has_started;                  /* TERMINAL_YES once `version` and `traits` are there */
    uint8_t has_left;                     /* TERMINAL_YES: the Z80 no longer reads the cartridge */
    uint8_t version;                      /* enum msx_version */
    uint8_t traits;                       /* enum msx_trait bits */
    uint8_t z80_variables[120];
};

struct terminal {
    volatile uint32_t mailbox_block; /* the high byte of its address */
    volatile struct mailbox mailbox;
    struct bus_map *map;
    struct bus_window program_window, mailbox_window, commands_window;
    uint32_t length; /* of the commands that have not been sent */
    uint8_t commands[TERMINAL_COMMANDS_SIZE];
};

/* Puts the terminal on an empty map. The caller's write hook must call terminal_write. */
void terminal_init(struct terminal *terminal, struct bus_map *map);

BUS_INLINE void terminal_write(struct terminal *terminal, uint32_t address, uint32_t value)
{
    if (address >> BUS_BLOCK_BITS == terminal->mailbox_block) {
        ((volatile uint8_t *)&terminal->mailbox)[(uint8_t)address] = (uint8_t)value;
    }
}

bool terminal_has_started(const struct terminal *terminal);

/* Returns false if there is none. */
bool terminal_take_event(struct terminal *terminal, uint8_t *input, uint8_t *value);

/* Commands may be added only while this is true. */
bool terminal_is_ready(const struct terminal *terminal);

size_t terminal_room(const struct terminal *terminal);
void terminal_add(struct terminal *terminal, const uint8_t *bytes, size_t size);

/* Has the Z80 run the commands that were added, if there are any. */
void terminal_send(struct terminal *terminal);

#endif
