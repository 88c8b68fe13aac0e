/* The settings of the whole cartridge. */
#include "menu/menu.h"
#include "menu/screens/own_rows.h"
#include "menu/text.h"

enum {
    VOLUME_STEP = 10
};

void own_rows_report(struct menu *menu, enum settings_status status)
{
    static const char *const causes[] = {
        [SETTINGS_NO_REGION] = "The image fills the flash chip to its end. Pack fewer ROMs.",
        [SETTINGS_TOO_NEW] = "A later release of Daybreak has stored its settings here. Flash that "
                             "release again.",
        [SETTINGS_FULL] = "900 games have options already. Put those of another game back as they "
                          "were.",
        [SETTINGS_WORN] = "The flash chip did not take it.",
    };
    if (status != SETTINGS_OK && !menu->rows.has_reported) {
        menu->rows.has_reported = true;
        menu_tell(menu, "This lasts only until reset", NULL, causes[status]);
    }
}

/* What a game with no options of its own would get. */
static struct image_contents in_effect(const struct menu *menu)
{
    struct image_contents contents = {0};
    settings_apply_cartridge(&menu->settings, &menu->collection, &contents);
    return contents;
}

static void store(struct menu *menu, struct cartridge_settings settings)
{
    own_rows_report(menu, settings_set_cartridge(&menu->settings, settings));
}

static void show_volume(const struct menu *menu, char *text)
{
    struct image_contents contents = in_effect(menu);
    text_add_number(text, MENU_VALUE_SIZE, image_volume(&contents));
    text_add(text, MENU_VALUE_SIZE, "%");
}

/* It stops at both ends: going round would jump from silence to full volume. */
static void change_volume(struct menu *menu, int step)
{
    struct image_contents contents = in_effect(menu);
    struct cartridge_settings settings = menu->settings.cartridge;
    int volume = (int)image_volume(&contents) + step * VOLUME_STEP;
    volume = volume < IMAGE_FULL_VOLUME ? volume : IMAGE_FULL_VOLUME;
    settings.has_volume = true;
    settings.volume = (uint8_t)(volume > 0 ? volume : 0);
    store(menu, settings);
}

static bool has_psg(const struct menu *menu)
{
    return !(in_effect(menu).options & IMAGE_NO_PSG);
}

static void show_psg(const struct menu *menu, char *text)
{
    text_add(text, MENU_VALUE_SIZE, has_psg(menu) ? "On" : "Off");
}

static void change_psg(struct menu *menu, int step)
{
    (void)step;
    struct cartridge_settings settings = menu->settings.cartridge;
    settings.psg = has_psg(menu) ? PSG_OFF : PSG_ON;
    store(menu, settings);
}

static void show_flash_waits(const struct menu *menu, char *text)
{
    if (menu->collection.options & IMAGE_FLASH_WAITS) {
        text_add(text, MENU_VALUE_SIZE, "On, as packed");
    } else {
        text_add(text, MENU_VALUE_SIZE, menu->settings.cartridge.flash_waits ? "On" : "Off");
    }
}

static void change_flash_waits(struct menu *menu, int step)
{
    (void)step;
    struct cartridge_settings settings = menu->settings.cartridge;
    settings.flash_waits = !settings.flash_waits && !(menu->collection.options & IMAGE_FLASH_WAITS);
    store(menu, settings);
}

static bool has_autostart(const struct menu *menu)
{
    return menu->settings.bookmarks[AUTOSTART_GAME].is_set;
}

static void end_autostart(struct menu *menu, int step)
{
    (void)step;
    own_rows_report(menu,
                    settings_set_bookmark(&menu->settings, AUTOSTART_GAME, (struct bookmark){0}));
}

const struct own_row cartridge_rows[] = {
    {"Volume", "Of a USB sound card, which plays the SCC's music.", NULL, show_volume,
     change_volume},
    {"PSG", "The sound card also plays the MSX's own sound chip.", NULL, show_psg, change_psg},
    {"Flash waits", "Try On if large games crash. They then run a little slower.", NULL,
     show_flash_waits, change_flash_waits},
    {"Turn autostart off", "Power-on will show this menu.", has_autostart, NULL, end_autostart},
    {0},
};
