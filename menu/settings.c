#include "menu/settings.h"

#include <string.h>

#include "image/bytes.h"

/* Stored: a number never changes its meaning. */
enum kind {
    KIND_CARTRIDGE = 1,
    KIND_LAST_GAME = 2,
    KIND_AUTOSTART_GAME = 3,
    KIND_GAME = SETTINGS_FOR_A_GAME,
};

enum {
    BOOKMARK_IS_SET = 0,
    BOOKMARK_HINT = 1,
    VALUES_SIZE = sizeof((struct settings_record){0}.values),
};

_Static_assert(sizeof(struct game_settings) == VALUES_SIZE, "it fills a record");
_Static_assert(sizeof(struct cartridge_settings) == VALUES_SIZE, "it fills a record");

static const uint8_t bookmark_kinds[BOOKMARKS] = {KIND_LAST_GAME, KIND_AUTOSTART_GAME};

void settings_open(struct settings *settings, struct flash_device *flash,
                   struct flash_region region)
{
    settings_store_open(&settings->store, flash, region);
    settings->newest_game = (struct settings_record){0};

    struct settings_record record = {.kind = KIND_CARTRIDGE};
    settings_store_read(&settings->store, &record);
    memcpy(&settings->cartridge, record.values, VALUES_SIZE);

    for (int name = 0; name < BOOKMARKS; name++) {
        struct bookmark *bookmark = &settings->bookmarks[name];
        record.kind = bookmark_kinds[name];
        settings_store_read(&settings->store, &record);
        bookmark->is_set = record.values[BOOKMARK_IS_SET];
        bookmark->hint = get_le32(record.values + BOOKMARK_HINT);
        memcpy(bookmark->sha1, record.sha1, IMAGE_SHA1_SIZE);
    }
}

static struct settings_record game_record(const uint8_t *sha1)
{
    struct settings_record record = {.kind = KIND_GAME};
    memcpy(record.sha1, sha1, IMAGE_SHA1_SIZE);
    return record;
}

struct game_settings settings_of_game(const struct settings *settings, const uint8_t *sha1)
{
    struct settings_record record = game_record(sha1);
    if (memcmp(&record, &settings->newest_game, offsetof(struct settings_record, values)) == 0) {
        record = settings->newest_game;
    } else {
        settings_store_read(&settings->store, &record);
    }
    struct game_settings game;
    memcpy(&game, record.values, VALUES_SIZE);
    return game;
}

enum settings_status settings_set_game(struct settings *settings, const uint8_t *sha1,
                                       struct game_settings game)
{
    settings->newest_game = game_record(sha1);
    memcpy(settings->newest_game.values, &game, VALUES_SIZE);
    return settings_store_write(&settings->store, &settings->newest_game);
}

enum settings_status settings_set_cartridge(struct settings *settings,
                                            struct cartridge_settings cartridge)
{
    struct settings_record record = {.kind = KIND_CARTRIDGE};
    memcpy(record.values, &cartridge, VALUES_SIZE);
    settings->cartridge = cartridge;
    return settings_store_write(&settings->store, &record);
}

enum settings_status settings_set_bookmark(struct settings *settings, enum bookmark_name name,
                                           struct bookmark bookmark)
{
    struct settings_record record = {.kind = bookmark_kinds[name]};
    memcpy(record.sha1, bookmark.sha1, IMAGE_SHA1_SIZE);
    record.values[BOOKMARK_IS_SET] = bookmark.is_set;
    put_le32(record.values + BOOKMARK_HINT, bookmark.hint);
    settings->bookmarks[name] = bookmark;
    return settings_store_write(&settings->store, &record);
}

bool settings_is_autostart(const struct settings *settings, const uint8_t *sha1)
{
    const struct bookmark *autostart = &settings->bookmarks[AUTOSTART_GAME];
    return autostart->is_set && memcmp(autostart->sha1, sha1, IMAGE_SHA1_SIZE) == 0;
}

void settings_apply_cartridge(const struct settings *settings,
                              const struct image_contents *collection,
                              struct image_contents *contents)
{
    const struct cartridge_settings *set = &settings->cartridge;
    contents->options |= collection->options & (IMAGE_FLASH_WAITS | IMAGE_NO_PSG);
    if (set->flash_waits) {
        contents->options |= IMAGE_FLASH_WAITS;
    }
    if (set->psg == PSG_ON) {
        contents->options &= ~(uint32_t)IMAGE_NO_PSG;
    } else if (set->psg == PSG_OFF) {
        contents->options |= IMAGE_NO_PSG;
    }
    if (set->has_volume || collection->options & IMAGE_HAS_VOLUME) {
        contents->options |= IMAGE_HAS_VOLUME;
        contents->volume = set->has_volume ? set->volume : collection->volume;
    }
}
