/* The options of one game. */
#include <string.h>

#include "cart/rom/rom_types.h"
#include "menu/launch.h"
#include "menu/mappers.h"
#include "menu/menu.h"
#include "menu/screens/own_rows.h"
#include "menu/text.h"

static const uint8_t *chosen_sha1(const struct menu *menu)
{
    return menu->choice.game.contents.sha1;
}

static struct game_settings load(const struct menu *menu)
{
    return settings_of_game(&menu->settings, chosen_sha1(menu));
}

static void store(struct menu *menu, struct game_settings settings)
{
    own_rows_report(menu, settings_set_game(&menu->settings, chosen_sha1(menu), settings));
}

static bool is_game(const struct menu *menu)
{
    return menu->choice.entry.kind != MENU_FOLDER;
}

static bool is_folder(const struct menu *menu)
{
    return !is_game(menu);
}

static void start(struct menu *menu, int step)
{
    (void)step;
    menu->request = is_game(menu) ? REQUEST_START : REQUEST_ACCEPT;
    menu->screen = &list_screen;
}

static bool is_rom(const struct menu *menu)
{
    return is_game(menu) && !image_has_sunrise(&menu->choice.game.contents);
}

static bool is_disk_system(const struct menu *menu)
{
    return is_game(menu) && !is_rom(menu);
}

static void show_mapper(const struct menu *menu, char *text)
{
    static const char *const pages[] = {"Plain at 0000h", "Plain at 4000h", "Plain at 8000h",
                                        "Plain at C000h"};
    struct image_contents contents = launch_contents(menu, &menu->choice.game);
    const struct rom_type *type = rom_type_by_id(contents.type);
    if (type && type->traits & ROM_PLAIN) {
        text_add(text, MENU_VALUE_SIZE, pages[contents.plain_start >> BUS_PAGE_BITS]);
        text_add(text, MENU_VALUE_SIZE, contents.options & IMAGE_NOT_MIRRORED ? " only" : "");
    } else {
        text_add(text, MENU_VALUE_SIZE, mappers_title(contents.type));
    }
}

static void show_mapper_ram(const struct menu *menu, char *text)
{
    bool is_added = launch_contents(menu, &menu->choice.game).type == IMAGE_SUNRISE_MAPPER;
    text_add(text, MENU_VALUE_SIZE, is_added ? "192 KB" : "None");
}

static void change_mapper(struct menu *menu, int step)
{
    struct menu_candidate choices[MAPPERS_MOST_CHOICES];
    struct game_settings settings = load(menu);
    uint32_t count = mappers_list(&menu->choice.game, choices);
    mappers_store(&settings, choices,
                  (mappers_find(choices, count, &settings) + count + step) % count);
    store(menu, settings);
}

static bool has_hertz(const struct menu *menu)
{
    struct image_contents contents = launch_contents(menu, &menu->choice.game);
    return is_game(menu) && launch_can_set_hertz(menu, &contents);
}

static void show_hertz(const struct menu *menu, char *text)
{
    uint8_t hertz = load(menu).hertz;
    if (hertz) {
        text_add_number(text, MENU_VALUE_SIZE, hertz);
    }
    text_add(text, MENU_VALUE_SIZE, hertz ? " Hz" : "As the MSX");
}

static void change_hertz(struct menu *menu, int step)
{
    static const uint8_t choices[] = {0, 50, 60};
    struct game_settings settings = load(menu);
    int index = (settings.hertz >= 50) + (settings.hertz >= 60);
    settings.hertz = choices[(index + sizeof choices + step) % sizeof choices];
    store(menu, settings);
}

static bool has_turbo(const struct menu *menu)
{
    struct image_contents contents = launch_contents(menu, &menu->choice.game);
    return is_game(menu) && launch_possible_turbo(menu, &contents) != PRELUDE_NO_TURBO;
}

static void show_turbo(const struct menu *menu, char *text)
{
    text_add(text, MENU_VALUE_SIZE, load(menu).turbo ? "On" : "Off");
}

static void change_turbo(struct menu *menu, int step)
{
    (void)step;
    struct game_settings settings = load(menu);
    settings.turbo = !settings.turbo;
    store(menu, settings);
}

static void show_autostart(const struct menu *menu, char *text)
{
    bool is_on = settings_is_autostart(&menu->settings, chosen_sha1(menu));
    text_add(text, MENU_VALUE_SIZE, is_on ? "On" : "Off");
}

static void change_autostart(struct menu *menu, int step)
{
    (void)step;
    struct bookmark bookmark = {0};
    if (!settings_is_autostart(&menu->settings, chosen_sha1(menu))) {
        bookmark = (struct bookmark){.is_set = true, .hint = menu->choice.game.hint};
        memcpy(bookmark.sha1, chosen_sha1(menu), sizeof bookmark.sha1);
    }
    own_rows_report(menu, settings_set_bookmark(&menu->settings, AUTOSTART_GAME, bookmark));
}

const struct own_row game_rows[] = {
    {"Start", "Changes here are remembered for this game.", is_game, NULL, start},
    {"Open", NULL, is_folder, NULL, start},
    {"Mapper", "If the game does not run, try another. The likeliest come first.", is_rom,
     show_mapper, change_mapper},
    {"Added RAM", "Nextor needs a memory mapper of 128 KB or more.", is_disk_system,
     show_mapper_ram, change_mapper},
    {"Video", "Japanese games are made for 60 Hz. Not every TV shows it.", has_hertz, show_hertz,
     change_hertz},
    {"Turbo", "Runs the processor faster. Not every game copes.", has_turbo, show_turbo,
     change_turbo},
    {"Autostart", "Starts at power-on. Hold any key then to get this menu.", is_game,
     show_autostart, change_autostart},
    {0},
};
