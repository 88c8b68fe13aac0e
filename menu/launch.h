/* From the menu to a game: its settings, and the restart of the MSX and of the RP2040. */
#ifndef MENU_LAUNCH_H
#define MENU_LAUNCH_H

#include "menu/commands.h"
#include "menu/terminal/prelude.h"

/* Gives the game the mapper that was chosen for it, and the cartridge's settings. Returns false
 * after saying why it cannot be started. */
bool launch_apply_settings(struct menu *menu, struct menu_choice *choice);

/* What this MSX can do for a game that is served as `contents` says. */
bool launch_can_set_hertz(const struct menu *menu, const struct image_contents *contents);
enum prelude_turbo launch_possible_turbo(const struct menu *menu,
                                         const struct image_contents *contents);

/* `game`'s contents, with the mapper that was chosen for it. Their CRCs may be out of date. */
struct image_contents launch_contents(const struct menu *menu, const struct menu_game *game);

/* These two end the menu. */
void launch_game(struct menu *menu, const struct menu_game *game);
void launch_empty_slot(struct menu *menu);

#endif
