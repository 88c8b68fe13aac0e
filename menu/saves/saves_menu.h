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
    /* The caller sets these. */
    struct menu *menu;
    struct flash_device *flash;
    struct stick *stick;
    uint32_t image_end;
    bool (*fits_in_sram)(const struct image_contents *contents);
    /* Lends a desk until the menu is returned to. Nothing else in this folder runs before it. */
    struct save_desk *(*borrow_desk)(void);
    /* Where a ROM is in the flash, or 0. */
    uint32_t (*find_rom)(const uint8_t sha1[IMAGE_SHA1_SIZE]);

    struct menu_source source; /* has no entries: it is here for its `work` */
    struct menu_start_hook hook;
    struct saves_command commands[SAVES_MENU_COMMANDS];
    uint32_t next_to_update; /* the sector */
    bool has_updated;        /* the copies on the stick that is mounted */
};

void saves_menu_add(struct saves_menu *saves);

#endif
