/* Turns a ROM, with its patch and its save, into what the flash holds for it. */
#ifndef LOADROM_GAME_H
#define LOADROM_GAME_H

#include "loadrom/inputs.h"
#include "loadrom/recipe.h"
#include "loadrom/report.h"

struct game {
    struct report report;
    struct bytes stored; /* the ROM in whole banks, and then the save */
    struct blob changed; /* holds `stored`, unless the input's own bytes will do */

    /* What it was made from. The page plans anew at each change, and mostly finds these alike. */
    const struct rom_type *type;
    uint32_t patch_id, save_id;
};

/* Sets rom->game, or gives the ROM a problem and returns false. A patch or a save that does not
 * suit the ROM gets a problem and is left out. The recipe's database, placement and engine must
 * stay the same for as long as the input lives. */
bool game_prepare(struct input *rom, const struct recipe *recipe);

/* Takes NULL too. */
void game_free(struct game *game);

/* The firmware serves whole banks, and would show whatever follows the ROM in flash. */
void game_pad_to_whole_banks(struct blob *rom, struct image_contents *contents);

#endif
