/* What the menu remembers. Zero always means "as it came". */
#ifndef MENU_SETTINGS_H
#define MENU_SETTINGS_H

#include "image/image.h"
#include "menu/settings_store.h"

/* These structs are the values of records, so their fields are part of the format. */

struct game_settings {
    uint8_t type;        /* enum image_type */
    uint8_t plain_start; /* with a type: the address's high byte */
    uint8_t is_mirrored; /* with a type */
    uint8_t hertz;       /* 50 or 60 */
    uint8_t turbo;
    uint8_t unused[2];
};

enum psg_setting {
    PSG_AS_PACKED,
    PSG_ON,
    PSG_OFF,
};

struct cartridge_settings {
    uint8_t has_volume;
    uint8_t volume; /* in percent */
    uint8_t psg;    /* enum psg_setting */
    uint8_t flash_waits;
    uint8_t unused[3];
};

struct bookmark {
    bool is_set;
    uint8_t sha1[IMAGE_SHA1_SIZE];
    uint32_t hint; /* see menu_game */
};

enum bookmark_name {
    LAST_GAME,
    AUTOSTART_GAME,
    BOOKMARKS
};

/* What was set last also stays in RAM, so that it takes effect even if it could not be stored. */
struct settings {
    struct settings_store store;
    struct cartridge_settings cartridge;
    struct bookmark bookmarks[BOOKMARKS];
    struct settings_record newest_game;
};

void settings_open(struct settings *settings, struct flash_device *flash,
                   struct flash_region region);

struct game_settings settings_of_game(const struct settings *settings, const uint8_t *sha1);

enum settings_status settings_set_game(struct settings *settings, const uint8_t *sha1,
                                       struct game_settings game);
enum settings_status settings_set_cartridge(struct settings *settings,
                                            struct cartridge_settings cartridge);
enum settings_status settings_set_bookmark(struct settings *settings, enum bookmark_name name,
                                           struct bookmark bookmark);

bool settings_is_autostart(const struct settings *settings, const uint8_t *sha1);

/* Gives `contents` the volume, the PSG and the flash waits: those that were set in the menu, or
 * else those that the collection was packed with. */
void settings_apply_cartridge(const struct settings *settings,
                              const struct image_contents *collection,
                              struct image_contents *contents);

#endif
