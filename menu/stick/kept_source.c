/* The source with one folder: the ROMs that the flash keeps, which need no stick. */
#include <string.h>

#include "menu/dialogs.h"
#include "menu/names.h"
#include "menu/stick/rom_file.h"

#define FOLDER_NAME "Played from a stick"

static struct stick *stick_of(struct menu_source *source)
{
    return (struct stick *)((char *)source - offsetof(struct stick, kept));
}

/* ROMs of one name go by their keys, since using a ROM changes its slot but must not move it. */
static bool comes_before(const struct rom_cache *cache, uint32_t slot, const char *name,
                         const uint8_t *key)
{
    char its_name[MENU_NAME_SIZE] = "";
    uint8_t its_key[IMAGE_SHA1_SIZE];
    rom_cache_read_field(cache, slot, CACHE_AT_NAME, its_name, sizeof its_name - 1);
    rom_cache_read_field(cache, slot, CACHE_AT_KEY, its_key, sizeof its_key);
    const int order = menu_compare_names(its_name, name);
    return (order ? order : memcmp(its_key, key, sizeof its_key)) < 0;
}

static uint32_t sort_matches(struct stick *stick)
{
    struct rom_cache *cache = &stick->cache;
    struct cache_record *record = &stick->record;
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < ROM_CACHE_SLOTS; slot++) {
        if (cache->kinds[slot] != CACHE_ROM) {
            continue;
        }
        rom_cache_read(cache, slot, record);
        if (!menu_name_contains(record->name, stick->kept_search)) {
            continue;
        }
        uint32_t low = 0;
        for (uint32_t high = count; low < high;) {
            const uint32_t middle = (low + high) / 2;
            if (comes_before(cache, stick->kept_slots[middle], record->name, record->key)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        memmove(stick->kept_slots + low + 1, stick->kept_slots + low, count++ - low);
        stick->kept_slots[low] = (uint8_t)slot;
    }
    return count;
}

static void list(struct stick *stick)
{
    const bool has_roms = memchr(stick->cache.kinds, CACHE_ROM, sizeof stick->cache.kinds);
    stick->kept.count = stick->kept.depth
                            ? sort_matches(stick)
                            : has_roms && menu_name_contains(FOLDER_NAME, stick->kept_search);
    stick->kept_revision = stick->cache.revision;
}

static void follow_the_cache(struct stick *stick)
{
    if (stick->kept_revision != stick->cache.revision) {
        const uint32_t count = stick->kept.count;
        list(stick);
        stick->kept.has_changed |= stick->kept.count != count;
    }
}

static void work(struct menu_source *source, struct menu *menu)
{
    (void)menu;
    follow_the_cache(stick_of(source));
}

static void filter(struct menu_source *source, struct menu *menu, const char *search)
{
    (void)menu;
    struct stick *stick = stick_of(source);
    strncpy(stick->kept_search, search, MENU_SEARCH_SIZE);
    list(stick);
}

static uint32_t slot_at(struct stick *stick, uint32_t index)
{
    follow_the_cache(stick);
    return index < stick->kept.count ? stick->kept_slots[index] : ROM_CACHE_NO_SLOT;
}

static void get(struct menu_source *source, struct menu *menu, uint32_t index,
                struct menu_entry *entry)
{
    (void)menu;
    struct stick *stick = stick_of(source);
    if (source->depth == 0) {
        *entry = (struct menu_entry){.name = FOLDER_NAME, .kind = MENU_FOLDER};
        return;
    }
    const uint32_t slot = slot_at(stick, index);
    entry->kind = MENU_ROM;
    if (slot != ROM_CACHE_NO_SLOT) {
        struct cache_record *record = &stick->record;
        rom_cache_read(&stick->cache, slot, record);
        menu_plain_name(entry->name, sizeof entry->name, record->name);
        memcpy(entry->sha1, record->sha1, sizeof entry->sha1);
        entry->has_sha1 = true;
        entry->size = record->place.size;
        entry->type = record->candidates[0].type;
    }
}

static void open_folder(struct menu_source *source, struct menu *menu, uint32_t index)
{
    (void)index;
    source->depth = 1;
    filter(source, menu, "");
}

static uint32_t close_folder(struct menu_source *source, struct menu *menu)
{
    source->depth = 0;
    filter(source, menu, "");
    return 0;
}

/* The file at stick->path may have changed since it was copied. */
static bool prepare_original(struct stick *stick, uint32_t member, struct menu_game *game)
{
    char *slash = strrchr(stick->path, '/');
    DIR directory;
    struct rom_positions positions;
    *slash = '\0';
    FRESULT result = f_opendir(&directory, stick->path);
    *slash = '/';
    if (result == FR_OK) {
        result = folder_find_rom(&directory, slash + 1, &stick->folder.file, &positions);
    }
    stick->job->path = stick->path;
    return result == FR_OK
               ? rom_file_prepare(stick, &directory, positions, stick->path, member, game)
               : rom_job_refuse_file(stick, result);
}

static bool prepare(struct menu_source *source, struct menu *menu, uint32_t index,
                    struct menu_game *game)
{
    struct stick *stick = stick_of(source);
    const uint32_t slot = slot_at(stick, index);
    if (slot == ROM_CACHE_NO_SLOT) {
        return false;
    }
    struct cache_record *record = &stick->record;
    rom_cache_read(&stick->cache, slot, record);
    if (files_have_original(stick, slot)) {
        return prepare_original(stick, record->member, game);
    }
    if (rom_file_take_copy(stick, slot, game)) {
        return true;
    }
    menu_tell(menu, "Cannot start", record->name,
              "Its copy in the cartridge was damaged. Start it from the stick again.");
    return false;
}

/* A game that is on the stick is shown there. */
static bool find(struct menu_source *source, struct menu *menu, const uint8_t *sha1, uint32_t hint,
                 uint32_t *index)
{
    (void)hint;
    struct stick *stick = stick_of(source);
    const uint32_t slot = rom_cache_find_hash(&stick->cache, CACHE_AT_SHA1, sha1);
    if (stick->cache.kinds[slot] != CACHE_ROM || files_are_coming(stick) ||
        files_have_original(stick, slot)) {
        return false;
    }
    open_folder(source, menu, 0);
    *index = (uint32_t)((uint8_t *)memchr(stick->kept_slots, (int)slot, source->count) -
                        stick->kept_slots);
    return true;
}

void kept_source_init(struct stick *stick)
{
    stick->kept = (struct menu_source){
        .may_block = true,
        .folder = FOLDER_NAME,
        .work = work,
        .filter = filter,
        .get = get,
        .open = open_folder,
        .close = close_folder,
        .prepare = prepare,
        .find = find,
    };
    list(stick);
}
