#include "menu/launch.h"

#include <string.h>

#include "cart/rom_cartridge.h"
#include "menu/dialogs.h"
#include "menu/mappers.h"
#include "menu/menu.h"

struct image_contents launch_contents(const struct menu *menu, const struct menu_game *game)
{
    struct image_contents contents = game->contents;
    struct game_settings settings = settings_of_game(&menu->settings, contents.sha1);
    if (settings.type == 0) {
        return contents;
    }
    struct menu_candidate choices[MAPPERS_MOST_CHOICES];
    uint32_t count = mappers_list(game, choices);
    const struct menu_candidate *choice = &choices[mappers_find(choices, count, &settings)];
    contents.type = choice->type;
    contents.plain_start = choice->plain_start;
    contents.options &= ~(uint32_t)IMAGE_NOT_MIRRORED;
    contents.options |= choice->mirrored ? 0 : IMAGE_NOT_MIRRORED;
    contents.rom_size = contents.save_size ? contents.rom_size : choice->size;
    return contents;
}

bool launch_apply_settings(struct menu *menu, struct menu_choice *choice)
{
    struct image_contents contents = launch_contents(menu, &choice->game);
    if (!image_has_sunrise(&contents) && !rom_cartridge_is_possible(&contents)) {
        menu_tell(menu, "This cannot be started", choice->entry.name,
                  "This firmware does not have its mapper. Choose another with F2.");
        return false;
    }
    if (contents.rom_size != choice->game.contents.rom_size) {
        contents.rom_crc = menu->platform->crc(contents.rom_offset, contents.rom_size);
    }
    settings_apply_cartridge(&menu->settings, &menu->collection, &contents);
    choice->game.contents = contents;
    return true;
}

/* The mapper RAM comes with one more restart, which would undo both settings. */
static bool keeps_settings(const struct image_contents *contents)
{
    return contents->type != IMAGE_SUNRISE_MAPPER;
}

bool launch_can_set_hertz(const struct menu *menu, const struct image_contents *contents)
{
    return keeps_settings(contents) && menu->terminal->mailbox.version != MSX_1;
}

/* At 5.37 MHz a ROM in flash gets wait states. Nothing tells the cartridge of an R800. */
enum prelude_turbo launch_possible_turbo(const struct menu *menu,
                                         const struct image_contents *contents)
{
    const volatile struct mailbox *msx = &menu->terminal->mailbox;
    if (!keeps_settings(contents)) {
        return PRELUDE_NO_TURBO;
    }
    if (msx->version == MSX_TURBO_R) {
        return menu->platform->fits_in_sram(contents) ? PRELUDE_TURBO_R : PRELUDE_NO_TURBO;
    }
    return msx->traits & MSX_HAS_PANASONIC_TURBO ? PRELUDE_TURBO_PANASONIC : PRELUDE_NO_TURBO;
}

static void wait_for_z80_to_leave(const struct menu *menu)
{
    while (menu->terminal->mailbox.has_left != TERMINAL_YES) {
        menu->platform->sleep();
    }
}

/* The flash is idle by then, so that the RP2040 can leave the bus at once. */
static void restart_msx(struct menu *menu)
{
    flash_finish(menu->platform->flash);
    while (!terminal_is_ready(menu->terminal)) {
        menu->platform->sleep();
    }
    display_leave(&menu->display, menu->terminal);
    wait_for_z80_to_leave(menu);
}

void launch_game(struct menu *menu, const struct menu_game *game)
{
    const struct image_contents *contents = &game->contents;
    struct bookmark last = {.is_set = true, .hint = game->hint};
    memcpy(last.sha1, contents->sha1, sizeof last.sha1);
    settings_set_bookmark(&menu->settings, LAST_GAME,
                          last); /* the game starts even if this fails */

    struct game_settings settings = settings_of_game(&menu->settings, contents->sha1);
    uint8_t hertz = launch_can_set_hertz(menu, contents) ? settings.hertz : 0;
    enum prelude_turbo turbo =
        settings.turbo ? launch_possible_turbo(menu, contents) : PRELUDE_NO_TURBO;
    struct prelude prelude;
    bool has_prelude = prelude_plan(&prelude, menu->platform->flash, contents, hertz, turbo);

    restart_msx(menu);
    if (has_prelude) {
        prelude_show(&prelude, menu->terminal);
        wait_for_z80_to_leave(menu);
    }
    menu->platform->launch(contents);
}

void launch_empty_slot(struct menu *menu)
{
    restart_msx(menu);
    menu->platform->launch(&(struct image_contents){0});
}
