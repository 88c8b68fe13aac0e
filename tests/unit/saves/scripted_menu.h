/* Stands in for the menu and its stick: it takes answers from a list, and keeps what was said. */
#ifndef TESTS_UNIT_SAVES_SCRIPTED_MENU_H
#define TESTS_UNIT_SAVES_SCRIPTED_MENU_H

#include "menu/saves/saves_menu.h"

struct menu {
    struct menu_command *commands;
    struct menu_start_hook *hook;
    struct menu_source *source;
    const char *const *answers; /* how each starts; "" is Escape. NULL ends them. */
    char said[2 * MENU_TEXT_SIZE];
};

struct stick {
    struct volume volume;
    const char *path; /* of the chosen game, or NULL if that is in the image */
};

#endif
