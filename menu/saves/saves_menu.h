/*
 * Saved games in the menu: the upkeep before a game starts, the copies on the stick, three rows on
 * a game's options, and the list of all saves on the settings.
 */
#ifndef MENU_SAVES_SAVES_MENU_H
#define MENU_SAVES_SAVES_MENU_H

#include "menu/saves/save_desk.h"

enum {
    SAVES_MENU_COMMANDS = 4,
};

struct saves_command {
    struct menu_command command;
    struct saves_menu *owner;
    void (*action)(struct save_desk *desk);
};

struct saves_menu {
    struct menu_source source; /* has no entries: it is here for its `work` */
    struct menu_start_hook hook;
    struct saves_command commands[SAVES_MENU_COMMANDS];
    uint32_t image_end;
    uint32_t next_to_update; /* the sector */
    bool has_updated;        /* the copies on the stick that is mounted */

    bool (*fits_in_sram)(const struct image_contents *contents);
    /* Where a ROM is in the flash, or 0. */
    uint32_t (*find_rom)(const uint8_t sha1[IMAGE_SHA1_SIZE]);

    struct save_desk desk;
};

/* The caller sets image_end, the two functions, and the desk's menu, flash and stick. */
void saves_menu_add(struct saves_menu *saves);

#endif
