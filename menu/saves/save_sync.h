/*
 * Keeps a stick game's save and its file alike. The save's info has the digest that both had when
 * they last were, which tells which of them has changed since.
 */
#ifndef MENU_SAVES_SAVE_SYNC_H
#define MENU_SAVES_SAVE_SYNC_H

#include "menu/saves/save_desk.h"

enum save_sync_result {
    SAVE_SYNC_DONE,
    SAVE_SYNC_CANCELLED,
    SAVE_SYNC_FAILED, /* see the desk's `problem` */
};

/* Both need an open desk whose `base` is the game's path. */

/* In whichever direction is needed. If both have changed, it asks, and keeps both. */
enum save_sync_result save_sync(struct save_desk *desk);

/* Writes the file if only the save has changed, and otherwise does nothing. */
bool save_sync_to_stick(struct save_desk *desk);

#endif
