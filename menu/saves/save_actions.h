/* What the owner can do with a save. Each needs an open desk, and says itself how it went. */
#ifndef MENU_SAVES_SAVE_ACTIONS_H
#define MENU_SAVES_SAVE_ACTIONS_H

#include "menu/saves/save_desk.h"

/* Where the files go of games that are not on the stick. */
#define SAVE_FOLDER "/Saves"

/* Sets the desk's `base` from a path on the stick, or from the name of a game that is not there. */
void save_set_base(struct save_desk *desk, const char *path_or_name);

/* A different file that is in the way gets a number. */
void save_export(struct save_desk *desk);

/* Offers the game's files. The save that it replaces is kept on the stick. */
void save_import(struct save_desk *desk);

/* Asks first. A stick game's own file would bring the save back, so that gets a number. */
void save_remove(struct save_desk *desk);

#endif
