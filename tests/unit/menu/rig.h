/*
 * The menu on the host, with a collection in a fake flash chip. In the Z80's place is a model of
 * the terminal, which runs the commands on an array of VRAM.
 */
#ifndef TESTS_UNIT_MENU_RIG_H
#define TESTS_UNIT_MENU_RIG_H

#include "menu/directory_source.h"
#include "menu/menu.h"
#include "menu/terminal/prelude.h"
#include "tests/support/fake_flash.h"

/* In the keys of rig_press, beside printable characters. */
#define UP       "\x01"
#define DOWN     "\x02"
#define LEFT     "\x03"
#define RIGHT    "\x04"
#define RETURN   "\x05"
#define BUTTON_B "\x06"
#define ESC      "\x07"
#define BS       "\x08"
#define HOME     "\x09"
#define F1       "\x0A"
#define F2       "\x0B"
#define F3       "\x0C"
#define F5       "\x0D"

struct rig {
    struct fake_flash flash;
    struct image_contents collection;
    struct directory_item items[DIRECTORY_MOST_ENTRIES];
    uint32_t item_count;

    uint8_t version, traits; /* of the MSX */
    bool uses_joystick;      /* for the keys that it has */
    const char *later_keys;  /* pressed one a frame, also while the menu blocks */
    uint8_t vram[0x4000];

    struct bus_map map;
    struct terminal terminal;
    struct directory_source packed;
    struct menu menu;

    bool has_launched, had_prelude;
    struct image_contents launched;
    struct prelude_arguments prelude;
};

extern struct rig rig;

/* cmocka's set-up and tear-down: an empty collection, and an MSX2 with a mapper. */
int rig_set_up(void **state);
int rig_tear_down(void **state);

/* These add to the collection, and return the entry's index. A ROM is plain, of 16 KB. */
uint16_t rig_add_folder(uint16_t parent, const char *name);
uint16_t rig_add_rom(uint16_t parent, const char *name);

/* Writes the collection over the flash, as a UF2 file would. */
void rig_flash(void);

/* Starts the menu. Sources and commands may be added before the first frame. */
void rig_boot(bool is_power_on);

/* The Z80's part of a frame, for code that blocks. */
void rig_z80_frame(void);

void rig_run(uint32_t frames);
void rig_report(enum terminal_input input, uint8_t value);
void rig_press(const char *keys);

/* What VRAM shows, without the margins and with a space for each symbol. */
const char *rig_row(int row);
const char *rig_marked(void);
bool rig_shows(const char *text);

/* Fails unless VRAM has the dots and colours of the menu's canvas. */
void rig_check_vram(void);

#endif
