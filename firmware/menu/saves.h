/* Gives the menu its saved games. */
#ifndef FIRMWARE_MENU_SAVES_H
#define FIRMWARE_MENU_SAVES_H

#include "menu/directory_source.h"
#include "menu/stick/stick.h"

/* On core 1, after the other sources have been added. */
void saves_start(struct menu *menu, const struct directory_source *packed, struct stick *stick);

#endif
