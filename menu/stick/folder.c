#include "menu/stick/folder.h"

#include <string.h>

#include "menu/names.h"
#include "menu/stick/file_names.h"

enum {
    ENTRIES_AT_A_TIME = 16,
    /* Enough to cross the largest folder. Only a stick that keeps changing its answers needs it. */
    MOST_PASSES = 256,
};

static const struct list_pivot start = {.at = PIVOT_START};

/* Returns FR_NO_FILE at the end. */
static FRESULT read_entry(DIR *directory, FILINFO *file, uint32_t *position)
{
    *position = directory->dptr;
    const FRESULT result = f_readdir(directory, file);
    return result == FR_OK && !file->fname[0] ? FR_NO_FILE : result;
}

static void begin_pass(struct folder *folder, const struct list_pivot *pivot)
{
    memcpy(folder->listed_search, folder->search, sizeof folder->search);
    listing_begin(&folder->listing, pivot);
    folder->wanted_position = FOLDER_NOWHERE;
    folder->result = f_rewinddir(&folder->directory);
    folder->state = folder->result == FR_OK ? FOLDER_READING : FOLDER_LISTED;
}

static void finish_pass(struct folder *folder)
{
    while (folder->state != FOLDER_LISTED) {
        folder_read_some(folder);
    }
}

static void consider(struct folder *folder, uint32_t position)
{
    const FILINFO *file = &folder->file;
    char name[MENU_NAME_SIZE];
    struct list_item item = {.name = name, .position = position};
    if (stick_lists(file, &item.kind)) {
        file_shown_name(name, file->fname, item.kind);
        if (menu_name_contains(name, folder->listed_search)) {
            item.size = file->fsize < UINT32_MAX ? (uint32_t)file->fsize : UINT32_MAX;
            item.stamp = file_stamp(file);
            listing_add(&folder->listing, &item);
        }
        if (folder->wanted && strcmp(file->fname, folder->wanted) == 0) {
            folder->wanted_position = position;
        }
    } else if (file_is_patch(file)) {
        const uint32_t bit = file_stem_hash(file->fname) % FOLDER_PATCH_BITS;
        folder->patch_bits[bit / 8] |= 1 << bit % 8;
    }
}

void folder_init(struct folder *folder, struct volume *volume, void *memory, uint32_t size)
{
    memset(folder, 0, sizeof *folder);
    folder->volume = volume;
    listing_init(&folder->listing, memory, size);
}

FRESULT folder_open(struct folder *folder, const char *path)
{
    DIR directory;
    const FRESULT result = f_opendir(&directory, path);
    if (result == FR_OK) {
        memcpy(folder->path, path, strlen(path) + 1);
        memset(folder->patch_bits, 0, sizeof folder->patch_bits);
        folder->directory = directory;
        folder->search[0] = '\0';
        folder->latest = start;
        begin_pass(folder, &start);
    }
    return result;
}

bool folder_search(struct folder *folder, const char *search)
{
    if (strncmp(search, folder->search, MENU_SEARCH_SIZE) == 0) {
        return false;
    }
    strncpy(folder->search, search, MENU_SEARCH_SIZE);
    folder->latest = start;
    if (folder->state == FOLDER_LISTED && listing_is_whole(&folder->listing) &&
        menu_name_contains(folder->search, folder->listed_search)) {
        listing_narrow(&folder->listing, folder->search);
    } else {
        begin_pass(folder, &start);
    }
    return true;
}

/* exFAT keeps a folder's size in its parent, so an old DIR would not see that it has grown. */
static bool open_again(struct folder *folder)
{
    DIR directory;
    folder->volume->last_failure = SECTORS_OK;
    if (f_opendir(&directory, folder->path) == FR_OK) {
        folder->directory = directory;
    }
    folder->has_changed = folder->volume->last_failure == SECTORS_BUSY;
    return !folder->has_changed;
}

bool folder_read_some(struct folder *folder)
{
    if (folder->has_changed && !open_again(folder)) {
        return false;
    }
    if (folder->state == FOLDER_FORGOTTEN) {
        begin_pass(folder, &folder->latest);
    }
    for (int i = 0; i < ENTRIES_AT_A_TIME && folder->state == FOLDER_READING; i++) {
        const DIR before = folder->directory;
        uint32_t position;
        folder->volume->last_failure = SECTORS_OK;
        const FRESULT result = read_entry(&folder->directory, &folder->file, &position);
        if (folder->volume->last_failure == SECTORS_BUSY) {
            folder->directory = before;
            return false;
        }
        if (result == FR_OK) {
            consider(folder, position);
        } else {
            folder->result = result == FR_NO_FILE ? FR_OK : result;
            folder->state = FOLDER_LISTED;
        }
    }
    return true;
}

void folder_forget(struct folder *folder)
{
    folder->state = FOLDER_FORGOTTEN;
}

bool folder_get(struct folder *folder, uint32_t index, struct list_item *item)
{
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        finish_pass(folder);
        if (index >= listing_count(&folder->listing)) {
            break;
        }
        if (listing_get(&folder->listing, index, item)) {
            list_pivot_set(&folder->latest, item);
            return true;
        }
        listing_pivot_towards(&folder->listing, index, &folder->latest);
        begin_pass(folder, &folder->latest);
    }
    return false;
}

uint32_t folder_index_of(struct folder *folder, const char *name, enum menu_entry_kind kind)
{
    struct list_pivot *pivot = &folder->latest;
    *pivot = (struct list_pivot){.at = PIVOT_ITEM, .kind = kind};
    file_shown_name(pivot->name, name, kind);
    folder->wanted = name;
    uint32_t index = 0;
    /* A second pass is needed only among more look-alike names than the window holds. */
    for (int pass = 0; pass < 2; pass++) {
        begin_pass(folder, pivot);
        finish_pass(folder);
        pivot->position = folder->wanted_position;
        if (pivot->position == FOLDER_NOWHERE ||
            listing_find(&folder->listing, pivot->position, &index)) {
            break;
        }
    }
    folder->wanted = NULL;
    return index;
}

bool folder_may_have_patch(const struct folder *folder, const char *rom_name)
{
    const uint32_t bit = file_stem_hash(rom_name) % FOLDER_PATCH_BITS;
    return folder->patch_bits[bit / 8] >> bit % 8 & 1;
}

FRESULT folder_stat_at(const DIR *directory, uint32_t position, FILINFO *file)
{
    DIR copy = *directory;
    const FRESULT result = fatfs_seek_directory(&copy, position);
    return result == FR_OK ? read_entry(&copy, file, &position) : result;
}

FRESULT folder_open_at(const DIR *directory, uint32_t position, FIL *file)
{
    DIR copy = *directory;
    const FRESULT result = fatfs_seek_directory(&copy, position);
    return result == FR_OK ? fatfs_open_next(&copy, file) : result;
}

FRESULT folder_find_rom(const DIR *directory, const char *name, FILINFO *file,
                        struct rom_positions *found)
{
    *found = (struct rom_positions){FOLDER_NOWHERE, FOLDER_NOWHERE};
    DIR copy = *directory;
    FRESULT result = f_rewinddir(&copy);
    for (uint32_t at; result == FR_OK && (result = read_entry(&copy, file, &at)) == FR_OK;) {
        if (!(file->fattrib & AM_DIR) && strcmp(file->fname, name) == 0) {
            found->rom = at;
        } else if (file_is_patch(file) && file_stems_match(file->fname, name) &&
                   (found->patch == FOLDER_NOWHERE || file_has_extension(file->fname, "bps"))) {
            found->patch = at;
        }
    }
    return result == FR_NO_FILE ? FR_OK : result;
}
