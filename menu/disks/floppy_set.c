#include "menu/disks/floppy_set.h"

#include <string.h>

#include "menu/disks/floppy_names.h"
#include "menu/text.h"

#define CHOSEN UINT32_MAX /* the likeness of the disk that boots */

static void copy_title(char *title, const char *name)
{
    path_set(title, name);
    path_cut_extension(title);
}

/* Keeps the set in order, with one disk for each place. Past the limit, the last gives way. */
static void insert(struct floppy_set *set, const char *name, uint32_t place, uint32_t likeness)
{
    struct floppy *at = set->floppies, *end = at + set->count;
    while (at < end && at->place < place) {
        at++;
    }
    if (at < end && at->place == place) {
        if (at->likeness >= likeness) {
            return;
        }
    } else {
        struct floppy *gap = end;
        if (set->count == DISK_MAP_MOST_FLOPPIES) {
            gap -= end[-1].likeness == CHOSEN ? 2 : 1;
        }
        if (at > gap) {
            return;
        }
        memmove(at + 1, at, (size_t)(gap - at) * sizeof *at);
        set->count += gap == end;
    }
    at->place = place;
    at->likeness = likeness;
    at->name[0] = '\0';
    text_add(at->name, sizeof at->name, name);
}

static FRESULT find_others(struct floppy_set *set)
{
    const FILINFO *entry = &set->entry;
    FRESULT result = f_opendir(&set->folder, set->path);
    while (result == FR_OK) {
        result = f_readdir(&set->folder, &set->entry);
        if (result != FR_OK || !entry->fname[0]) {
            break;
        }
        enum menu_entry_kind kind;
        if (!stick_lists(entry, &kind) || kind != MENU_FLOPPY) {
            continue;
        }
        copy_title(set->title, entry->fname);
        const uint32_t place = floppy_place(set->chosen_title, set->title);
        if (place) {
            insert(set, entry->fname, place, floppy_likeness(set->chosen_title, set->title));
        }
    }
    return result;
}

const char *floppy_set_map(struct floppy_set *set, struct image_file *image, const char *path,
                           bool with_others)
{
    set->count = 0;
    path_set(set->path, path);
    path_leave(set->path);
    copy_title(set->chosen_title, path_name(path));
    insert(set, path_name(path), floppy_place(set->chosen_title, set->chosen_title), CHOSEN);
    const FRESULT result = with_others ? find_others(set) : FR_OK;
    if (result != FR_OK) {
        return volume_explain(image->stick, result);
    }

    image_file_init(image, image->stick);
    for (uint32_t i = 0; i < set->count; i++) {
        if (!path_enter(set->path, set->floppies[i].name)) {
            return volume_explain(image->stick, FR_INVALID_NAME);
        }
        const char *problem = image_file_add_floppy(image, set->path);
        if (problem) {
            return problem;
        }
        path_leave(set->path);
        if (set->floppies[i].likeness == CHOSEN) {
            image->map.first_floppy = (uint8_t)i;
        }
    }
    return NULL;
}
