/*
 * Tells the disks of one game by their names, which are given without the extension:
 *
 *     Game (Disk 1 of 3)(Intro)    Game - Side B    Game 2of3    GAME_1    GAMEA
 *
 * "Game (User Disk)" and "Game save" belong to "Game" too, and come last.
 */
#ifndef MENU_DISKS_FLOPPY_NAMES_H
#define MENU_DISKS_FLOPPY_NAMES_H

#include <stdint.h>

/* The place of `other` among the disks of the game of `chosen`, or 0 if it is not one of them.
 * Places have gaps. `chosen` itself always has one. */
uint32_t floppy_place(const char *chosen, const char *other);

/* How alike two names end. Of two dumps of one disk, the one more like `chosen` is taken. */
uint32_t floppy_likeness(const char *chosen, const char *other);

#endif
