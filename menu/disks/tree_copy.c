#include "menu/disks/tree_copy.h"

#include <string.h>

#include "menu/dialogs.h"

/* What a walk does with `entry`, which both paths name. */
typedef FRESULT visitor(struct tree_copy *copy);

static bool is_folder(const FILINFO *entry)
{
    return entry->fattrib & AM_DIR;
}

static FRESULT blame(struct tree_copy *copy, const char *path, FRESULT result)
{
    copy->failed = path;
    return result;
}

/* A file takes about as long to make as a kilobyte does to copy. */
static uint32_t work(const struct tree_size *size)
{
    return (uint32_t)(size->bytes >> 10) + size->entries;
}

static FRESULT show_progress(struct tree_copy *copy)
{
    const uint32_t done = work(&copy->done), total = work(&copy->total);
    return menu_progress(copy->menu, copy->title, copy->subject, done < total ? done : total,
                         total ? total : 1)
               ? FR_OK
               : TREE_CANCELLED;
}

static bool enter(struct tree_copy *copy, const char *name)
{
    if (strpbrk(name, "/\\") || !path_enter(copy->from, name)) {
        return false;
    }
    if (!path_enter(copy->to, name)) {
        path_leave(copy->from);
        return false;
    }
    return true;
}

static void leave(struct tree_copy *copy)
{
    path_leave(copy->from);
    path_leave(copy->to);
}

/* Visits an entry, and stays in it if it is a folder. */
static FRESULT visit_entry(struct tree_copy *copy, visitor *visit, uint32_t *depth)
{
    if (!enter(copy, copy->entry.fname)) {
        copy->left_out++;
        return FR_OK;
    }
    const FRESULT result = visit(copy);
    const bool is_bad_name = result == FR_INVALID_NAME || result == FR_EXIST ||
                             result == FR_NO_FILE || result == FR_NO_PATH;
    if (result != FR_OK && !is_bad_name) {
        return result;
    }
    if (is_bad_name || !is_folder(&copy->entry)) {
        copy->left_out += is_bad_name;
        leave(copy);
        return FR_OK;
    }
    if (++*depth == TREE_DEEPEST) {
        return blame(copy, copy->from, TREE_TOO_LARGE);
    }
    return blame(copy, copy->from, f_opendir(&copy->folders[*depth], copy->from));
}

static FRESULT walk(struct tree_copy *copy, visitor *visit)
{
    uint32_t depth = 0, seen = 0;
    FRESULT result = blame(copy, copy->from, f_opendir(&copy->folders[0], copy->from));
    while (result == FR_OK) {
        result = blame(copy, copy->from, f_readdir(&copy->folders[depth], &copy->entry));
        if (result != FR_OK || (!copy->entry.fname[0] && depth == 0)) {
            break;
        }
        if (!copy->entry.fname[0]) {
            depth--;
            leave(copy);
        } else if (++seen > TREE_MOST_ENTRIES) {
            result = TREE_TOO_LARGE;
        } else if (!stick_is_litter(copy->entry.fname)) {
            result = visit_entry(copy, visit, &depth);
        }
    }
    return result;
}

static FRESULT count_entry(struct tree_copy *copy)
{
    copy->total.entries++;
    copy->total.bytes += is_folder(&copy->entry) ? 0 : copy->entry.fsize;
    return show_progress(copy);
}

FRESULT tree_measure(struct tree_copy *copy)
{
    const uint32_t left_out = copy->left_out;
    copy->total = copy->done = (struct tree_size){0};
    const FRESULT result = walk(copy, count_entry);
    copy->left_out = left_out;
    return result;
}

static FRESULT copy_bytes(struct tree_copy *copy)
{
    for (;;) {
        UINT count, written;
        FRESULT result = f_read(&copy->source, copy->buffer, sizeof copy->buffer, &count);
        if (result != FR_OK || count == 0) {
            return blame(copy, copy->from, result);
        }
        result = f_write(&copy->target, copy->buffer, count, &written);
        if (result != FR_OK || written < count) {
            return blame(copy, copy->to, result == FR_OK ? FR_DENIED : result);
        }
        copy->done.bytes += count;
        result = show_progress(copy);
        if (result != FR_OK) {
            return result;
        }
    }
}

static FRESULT copy_file(struct tree_copy *copy)
{
    FRESULT result = blame(copy, copy->from, f_open(&copy->source, copy->from, FA_READ));
    if (result == FR_OK) {
        result = blame(copy, copy->to, f_open(&copy->target, copy->to, FA_WRITE | FA_CREATE_NEW));
    }
    if (result != FR_OK) {
        return result;
    }
    result = copy_bytes(copy);
    const FRESULT closing = f_close(&copy->target);
    if (result != FR_OK) {
        f_unlink(copy->to); /* half a file would pass for a whole one */
        return result;
    }
    return blame(copy, copy->to, closing);
}

static FRESULT copy_entry(struct tree_copy *copy)
{
    copy->done.entries++;
    FRESULT result =
        is_folder(&copy->entry) ? blame(copy, copy->to, f_mkdir(copy->to)) : copy_file(copy);
    if (result == FR_OK) {
        result = blame(copy, copy->to, f_utime(copy->to, &copy->entry));
    }
    return result == FR_OK ? show_progress(copy) : result;
}

FRESULT tree_copy(struct tree_copy *copy)
{
    return walk(copy, copy_entry);
}

FRESULT tree_copy_file(struct tree_copy *copy, const char *name)
{
    if (!enter(copy, name)) {
        return FR_INVALID_NAME;
    }
    FRESULT result = blame(copy, copy->from, f_stat(copy->from, &copy->entry));
    if (result == FR_OK) {
        result = copy_entry(copy);
    }
    leave(copy);
    return result;
}
