/* Looks for a sound card while the menu runs, to name it in the settings. It plays nothing. */
#ifndef FIRMWARE_MENU_SOUND_CARD_H
#define FIRMWARE_MENU_SOUND_CARD_H

#include <stdbool.h>

struct menu;

/* On core 1, before USB starts. */
void sound_card_start(struct menu *menu);

/* Returns true if it did something. */
bool sound_card_poll(void);

#endif
