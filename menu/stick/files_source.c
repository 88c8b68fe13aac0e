/* The source whose entries are the stick's files and folders. */
#include <string.h>

#include "menu/dialogs.h"
#include "menu/stick/file_names.h"
#include "menu/stick/rom_file.h"
#include "menu/stick/wording.h"

static struct stick *stick_of(struct menu_source *source)
{
    return (struct stick *)((char *)source - offsetof(struct stick, files));
}

static const char *status_of(struct stick *stick)
{
    const struct folder *folder = &stick->folder;
    if (stick->files.is_listing) {
        return "Reading the stick";
    }
    if (!stick->is_open) {
        word_volume_state(stick->status, sizeof stick->status, &stick->volume);
        return stick->status[0] ? stick->status : NULL;
    }
    if (folder->result == FR_DISK_ERR) {
        return "The stick cannot read all of\nthis folder.";
    }
    if (folder->result != FR_OK) {
        return "This folder is damaged.\nCheck the stick on a PC.";
    }
    const bool is_bare = stick->files.count == 0 && !folder->path[0] && !folder->search[0];
    return is_bare ? "The stick has no ROMs or disks" : NULL;
}

/* Brings the source's fields up to date. While the same list is read again, its count stays. */
static void publish(struct stick *stick)
{
    struct menu_source *source = &stick->files;
    const struct folder *folder = &stick->folder;
    const struct menu_source before = *source;
    source->depth = 0;
    for (const char *at = folder->path; stick->is_open && (at = strchr(at, '/'));) {
        source->folder = ++at;
        source->depth++;
    }
    if (!stick->is_open) {
        source->count = 0;
        source->is_listing = files_are_coming(stick);
    } else if (folder->state == FOLDER_LISTED) {
        source->count = listing_count(&folder->listing);
        source->is_listing = false;
    }
    source->is_busy = stick->is_open && folder->state != FOLDER_LISTED;
    source->status = status_of(stick);
    source->has_changed |= source->count != before.count || source->status != before.status ||
                           source->is_listing != before.is_listing;
}

static void begin_new_list(struct stick *stick)
{
    stick->path_index = FOLDER_NOWHERE;
    stick->files.count = 0;
    stick->files.is_listing = true;
    publish(stick);
}

/* As begin_new_list, in a call whose caller expects the change. */
static void change_list(struct stick *stick)
{
    const bool has_changed = stick->files.has_changed;
    begin_new_list(stick);
    stick->files.has_changed = has_changed;
}

bool files_are_coming(const struct stick *stick)
{
    const enum disk_state state = stick->board.disk->info.state;
    return stick->volume.state == VOLUME_ABSENT && (state == DISK_STARTING || state == DISK_READY);
}

void files_follow_the_stick(struct stick *stick)
{
    struct volume *volume = &stick->volume;
    if (volume->state != VOLUME_ABSENT && !sectors_are_attached(&volume->sectors)) {
        volume->state = VOLUME_ABSENT;
        stick->is_open = false;
        stick->files.has_changed = true;
        publish(stick);
    }
    if (volume->state == VOLUME_ABSENT && stick->board.disk->info.state == DISK_READY &&
        volume_mount(volume) == VOLUME_MOUNTED) {
        stick->is_open = folder_open(&stick->folder, "") == FR_OK;
        volume->state = stick->is_open ? VOLUME_MOUNTED : VOLUME_DAMAGED;
        begin_new_list(stick);
    }
}

static void work(struct menu_source *source, struct menu *menu)
{
    struct stick *stick = stick_of(source);
    stick->board.poll_usb();
    if (menu_is_waiting(menu) && sectors_are_attached(&stick->volume.sectors)) {
        return;
    }
    stick->is_in_background = true;
    files_follow_the_stick(stick);
    if (stick->is_open && stick->folder.state != FOLDER_LISTED) {
        if (stick->folder.has_changed) {
            stick->path_index = FOLDER_NOWHERE;
            source->has_changed = true;
        }
        folder_read_some(&stick->folder);
    }
    stick->is_in_background = false;
    publish(stick);
}

static void filter(struct menu_source *source, struct menu *menu, const char *search)
{
    (void)menu;
    struct stick *stick = stick_of(source);
    if (stick->is_open && folder_search(&stick->folder, search)) {
        change_list(stick);
    }
}

static bool get_item(struct stick *stick, uint32_t index, struct list_item *item)
{
    return stick_volume(stick) && folder_get(&stick->folder, index, item);
}

static void get(struct menu_source *source, struct menu *menu, uint32_t index,
                struct menu_entry *entry)
{
    (void)menu;
    struct stick *stick = stick_of(source);
    struct list_item item;
    if (!get_item(stick, index, &item)) {
        entry->kind = MENU_ROM;
        return;
    }
    memcpy(entry->name, item.name, strlen(item.name) + 1);
    entry->kind = item.kind;
    entry->size = item.kind == MENU_FOLDER ? 0 : item.size;
    const uint32_t slot = rom_cache_find_number(&stick->cache, CACHE_AT_STAMP, item.stamp);
    if (item.kind != MENU_FOLDER && slot != ROM_CACHE_NO_SLOT) {
        rom_cache_read_field(&stick->cache, slot, CACHE_AT_SHA1, entry->sha1, sizeof entry->sha1);
        rom_cache_read_field(&stick->cache, slot, CACHE_AT_CANDIDATES, &entry->type, 1);
        entry->has_sha1 = true;
    }
}

static FRESULT find_path(struct stick *stick, uint32_t index, struct list_item *item)
{
    struct folder *folder = &stick->folder;
    const FRESULT result = get_item(stick, index, item)
                               ? folder_stat_at(&folder->directory, item->position, &folder->file)
                               : FR_NO_FILE;
    if (result == FR_OK) {
        const size_t length = strlen(folder->path);
        memcpy(stick->path, folder->path, length);
        stick->path[length] = '/';
        memcpy(stick->path + length + 1, folder->file.fname, strlen(folder->file.fname) + 1);
        stick->path_index = index;
    }
    return result;
}

FRESULT files_find_path(struct stick *stick, uint32_t index)
{
    return index == stick->path_index ? FR_OK : find_path(stick, index, &(struct list_item){0});
}

static void open_folder(struct menu_source *source, struct menu *menu, uint32_t index)
{
    struct stick *stick = stick_of(source);
    FRESULT result = files_find_path(stick, index);
    const char *name = result == FR_OK ? strrchr(stick->path, '/') + 1 : NULL;
    if (name && strlen(stick->path) >= FOLDER_PATH_SIZE) {
        menu_tell(menu, "Cannot open", name, "The folder's path is too long. Move it further up.");
        return;
    }
    if (name) {
        result = folder_open(&stick->folder, stick->path);
    }
    if (result == FR_OK) {
        change_list(stick);
    } else {
        menu_tell(menu, "Cannot open", name, volume_explain(&stick->volume, result));
    }
}

/* Opens the folder of the file or folder at stick->path. */
static bool go_to_path(struct stick *stick, enum menu_entry_kind kind, uint32_t *index)
{
    char *slash = strrchr(stick->path, '/');
    *slash = '\0';
    stick->path_index = FOLDER_NOWHERE;
    if (folder_open(&stick->folder, stick->path) != FR_OK) {
        return false;
    }
    change_list(stick);
    *index = folder_index_of(&stick->folder, slash + 1, kind);
    change_list(stick);
    return true;
}

static uint32_t close_folder(struct menu_source *source, struct menu *menu)
{
    (void)menu;
    struct stick *stick = stick_of(source);
    uint32_t index = 0;
    memcpy(stick->path, stick->folder.path, sizeof stick->folder.path);
    if (!go_to_path(stick, MENU_FOLDER, &index)) {
        stick->volume.state = VOLUME_ABSENT; /* to be mounted again */
        stick->is_open = false;
        begin_new_list(stick);
    }
    return index;
}

static void add_bookmark(struct stick *stick, uint32_t stamp, const uint8_t *sha1)
{
    const size_t length = strlen(stick->path);
    struct cache_record *record = &stick->record;
    if (length < sizeof record->path) {
        *record = (struct cache_record){.kind = CACHE_BOOKMARK, .stamp = stamp};
        memcpy(record->path, stick->path, length);
        memcpy(record->sha1, sha1, sizeof record->sha1);
        sha1_of((const uint8_t *)record->path, length, record->key);
        rom_cache_put(&stick->cache, record);
    }
}

static bool prepare_disk(struct stick *stick, struct list_item item, struct menu_game *game)
{
    struct stick_disk_hook *hook = stick->disk_hook;
    if (!hook) {
        return rom_job_refuse(stick, "Disk images need Nextor, which this cartridge lacks.");
    }
    if (!hook->prepare(hook, stick->menu, stick->path, item.kind, game)) {
        return false;
    }
    add_bookmark(stick, item.stamp, game->contents.sha1);
    return true;
}

static bool prepare(struct menu_source *source, struct menu *menu, uint32_t index,
                    struct menu_game *game)
{
    struct stick *stick = stick_of(source);
    struct folder *folder = &stick->folder;
    struct list_item item;
    FRESULT result = find_path(stick, index, &item);
    if (result != FR_OK) {
        menu_tell(menu, "Cannot start", NULL, volume_explain(&stick->volume, result));
        return false;
    }
    stick->job->path = stick->path;
    if (item.kind != MENU_ROM) {
        return prepare_disk(stick, item, game);
    }
    const char *name = strrchr(stick->path, '/') + 1;
    struct rom_positions positions = {item.position, FOLDER_NOWHERE};
    if (folder_may_have_patch(folder, name)) {
        result = folder_find_rom(&folder->directory, name, &folder->file, &positions);
        positions.rom = item.position;
    }
    return result == FR_OK ? rom_file_prepare(stick, &folder->directory, positions, stick->path,
                                              ANY_MEMBER, game)
                           : rom_job_refuse_file(stick, result);
}

static bool find(struct menu_source *source, struct menu *menu, const uint8_t *sha1, uint32_t hint,
                 uint32_t *index)
{
    (void)menu;
    (void)hint;
    struct stick *stick = stick_of(source);
    enum menu_entry_kind kind;
    return files_have_original(stick, rom_cache_find_hash(&stick->cache, CACHE_AT_SHA1, sha1)) &&
           stick_lists(&stick->folder.file, &kind) && go_to_path(stick, kind, index);
}

bool files_have_original(struct stick *stick, uint32_t slot)
{
    if (slot == ROM_CACHE_NO_SLOT || !stick_volume(stick)) {
        return false;
    }
    stick->path_index = FOLDER_NOWHERE;
    rom_cache_read_field(&stick->cache, slot, CACHE_AT_PATH, stick->path, CACHE_PATH_SIZE);
    stick->path[CACHE_PATH_SIZE - 1] = '\0';
    return stick->path[0] == '/' && f_stat(stick->path, &stick->folder.file) == FR_OK;
}

void files_source_init(struct stick *stick)
{
    stick->files = (struct menu_source){
        .may_block = true,
        .work = work,
        .filter = filter,
        .get = get,
        .open = open_folder,
        .close = close_folder,
        .prepare = prepare,
        .find = find,
    };
    stick->path_index = FOLDER_NOWHERE;
    publish(stick);
}
