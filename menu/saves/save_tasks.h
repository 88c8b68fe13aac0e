/* What saves_menu.c does once it has a desk. `path` is NULL for a game that is not on the stick. */
#ifndef MENU_SAVES_SAVE_TASKS_H
#define MENU_SAVES_SAVE_TASKS_H

#include "menu/saves/saves_menu.h"

/* Writes the copies on the stick that are behind. Returns false if it gave way to the user. */
bool save_task_update_copies(struct saves_menu *saves, struct save_desk *desk);

/* All that must come before the desk's game starts. Returns false to stay in the menu. */
bool save_task_start(const struct saves_menu *saves, struct save_desk *desk, const char *name,
                     const char *path);

/* Makes the desk ready for one of save_actions.h, on its game. */
void save_task_choose(struct save_desk *desk, const char *name, const char *path);

/* Lets the owner pick any save, and an action. */
void save_task_list(const struct saves_menu *saves, struct save_desk *desk);

#endif
