/* Gives the menu its stick. */
#ifndef FIRMWARE_MENU_STICK_H
#define FIRMWARE_MENU_STICK_H

#include "menu/directory_source.h"
#include "menu/stick/stick.h"

/* STICK_SCRATCH_SIZE bytes that are free until stick_start. */
void *stick_idle_scratch(void);

/* On core 1. It starts USB, adds the stick's sources, and sets the platform's `sleep`. */
struct stick *stick_start(struct menu *menu, struct menu_platform *platform,
                          const struct directory_source *packed);

#endif
