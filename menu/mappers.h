/* The ways in which a game can be served, of which the user may choose one. */
#ifndef MENU_MAPPERS_H
#define MENU_MAPPERS_H

#include "menu/settings.h"
#include "menu/source.h"

enum {
    MAPPERS_MOST_CHOICES = 64
};

/* The Sunrise type that this MSX needs. */
uint8_t mappers_for_nextor(const struct menu *menu);

struct menu_candidate mappers_in_use(const struct image_contents *contents);

/* The choices for a game, the likeliest first. The first is what it has without a setting. */
uint32_t mappers_list(const struct menu_game *game, struct menu_candidate *choices);

/* The index of the choice that the settings name, or 0. */
uint32_t mappers_find(const struct menu_candidate *choices, uint32_t count,
                      const struct game_settings *settings);

void mappers_store(struct game_settings *settings, const struct menu_candidate *choices,
                   uint32_t index);

/* Never NULL. */
const char *mappers_title(uint8_t type);

#endif
