/* The rows that the menu itself puts on the options and settings screens. */
#ifndef MENU_SCREENS_OWN_ROWS_H
#define MENU_SCREENS_OWN_ROWS_H

#include "menu/commands.h"
#include "menu/settings_store.h"

/* As a menu_command, but it knows the menu and never blocks. */
struct own_row {
    const char *label, *help;
    bool (*applies)(const struct menu *menu);           /* optional */
    void (*value)(const struct menu *menu, char *text); /* optional */

    /* Return, with step 1. If the row has a value, also Left, with -1, and Right. */
    void (*change)(struct menu *menu, int step);
};

/* Each ends with a row that has no label. */
extern const struct own_row game_rows[], cartridge_rows[];

/* Tells the user if a setting could not be stored. */
void own_rows_report(struct menu *menu, enum settings_status status);

#endif
