#include "loadrom/cli/gather.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "loadrom/cli/platform.h"
#include "loadrom/cli/progress.h"
#include "loadrom/memory.h"
#include "loadrom/text.h"

enum {
    MOST_FILES = 100000,
    DEEPEST_FOLDER = 32,
};

struct path {
    char *text;
    size_t folder_length; /* of the named folder that it is in, with the separator; or 0 */
    bool is_folder;
    size_t parent; /* the index of its folder, or its own if it was named */
};

struct paths {
    struct path *items;
    size_t count;
    size_t listed; /* the index of the folder that is being listed */
};

static void add_path(struct paths *paths, struct path path)
{
    path.is_folder = platform_path_kind(path.text) == PATH_FOLDER;
    paths->items = memory_grow(paths->items, paths->count, sizeof path);
    paths->items[paths->count++] = path;
}

static void add_child(const char *name, void *context)
{
    struct paths *paths = context;
    const struct path *folder = &paths->items[paths->listed];
    if (*name == '.' || paths->count > MOST_FILES) {
        return;
    }
    struct blob text = {0};
    blob_print(&text, "%s%s", folder->text, *path_file_name(folder->text) ? "/" : "");
    size_t folder_length = folder->folder_length ? folder->folder_length : text.size;
    blob_print(&text, "%s", name);
    add_path(paths, (struct path){(char *)text.bytes, folder_length, .parent = paths->listed});
}

/* Returns NULL, or why the folder's files are left out. A link may lead back up. */
static const char *list_folder(struct paths *paths, size_t index)
{
    const struct path *items = paths->items;
    size_t depth = 0;
    for (size_t at = index; items[at].parent != at; at = items[at].parent) {
        if (platform_same_file(items[index].text, items[items[at].parent].text)) {
            return "It is a link to a folder that it is in";
        }
        depth++;
    }
    paths->listed = index;
    if (depth > DEEPEST_FOLDER) {
        return "It lies too deep in other folders";
    }
    return platform_list_folder(items[index].text, add_child, paths) ? NULL : strerror(errno);
}

static struct input_place place_of(const struct path *path)
{
    return (struct input_place){
        .path = path->text,
        .below_folder = path->folder_length ? path->text + path->folder_length : NULL,
    };
}

static bool list_files(struct paths *paths, struct inputs *inputs, struct failure *failure)
{
    for (size_t i = 0; i < paths->count; i++) {
        const char *cause = paths->items[i].is_folder ? list_folder(paths, i) : NULL;
        const struct path *path = &paths->items[i];
        inputs->has_folder |= path->is_folder;
        if (paths->count > MOST_FILES) {
            return refuse(failure, "there are over %d files. Name the folders that hold the ROMs.",
                          MOST_FILES);
        }
        if (cause) {
            failure_set(failure, STATUS_REFUSED, "cannot list %s: %s.", path->text, cause);
            struct input_place place = place_of(path);
            if (!place.below_folder) {
                return false;
            }
            inputs_add_unusable(inputs, &place, failure->message);
        }
    }
    return true;
}

static bool add_file(struct inputs *inputs, const struct input_place *place,
                     struct failure *failure)
{
    struct open_file file = {0};
    /* To open a pipe that nobody named would wait for ever. */
    enum path_kind kind = platform_path_kind(place->path);
    bool good = place->below_folder && (kind == PATH_DEVICE || kind == PATH_DISK)
                    ? refuse(failure, "%s is a device or a pipe, not a file.", place->path)
                    : file_open(&file, place->path, failure);
    if (good) {
        inputs_add(inputs, place, &file.source);
    } else if (place->below_folder) {
        inputs_add_unusable(inputs, place, failure->message);
    }
    file_close(&file);
    return good || place->below_folder;
}

/* Named files first, in the order given; then by path, whatever order the system lists them in. */
static int compare_paths(const void *first, const void *second)
{
    const struct path *a = first;
    const struct path *b = second;
    if (a->folder_length && b->folder_length) {
        return strcmp(a->text, b->text);
    }
    if (a->folder_length || b->folder_length) {
        return a->folder_length ? 1 : -1;
    }
    return (a->parent > b->parent) - (a->parent < b->parent);
}

static bool add_files(struct inputs *inputs, const struct options *options, struct failure *failure)
{
    struct paths paths = {0};
    for (size_t i = 0; i < options->file_count; i++) {
        add_path(&paths, (struct path){memory_copy_text(span_of(options->files[i])), .parent = i});
    }
    bool good = list_files(&paths, inputs, failure);
    if (paths.count > 0) {
        qsort(paths.items, paths.count, sizeof *paths.items, compare_paths);
    }
    for (size_t i = 0; i < paths.count; i++) {
        struct input_place place = place_of(&paths.items[i]);
        place.wanted_member = i == 0 ? options->member : NULL;
        if (good && paths.count > 2) {
            progress_show("Packing", (unsigned)(i * 50 / paths.count));
        }
        good = good && (paths.items[i].is_folder || add_file(inputs, &place, failure));
        free(paths.items[i].text);
    }
    free(paths.items);
    return good;
}

void gather_show_planning(size_t done, size_t total)
{
    progress_show("Packing", (unsigned)(50 + done * 50 / total));
}

bool gather_inputs(struct inputs *inputs, const struct options *options, struct open_file *opened,
                   struct failure *failure)
{
    if (opened) {
        struct input_place place = {.path = options->files[0], .wanted_member = options->member};
        inputs_add(inputs, &place, &opened->source);
    } else if (!add_files(inputs, options, failure)) {
        return false;
    }
    struct input_place patch = {.path = options->patch, .option = INPUT_PATCH};
    struct input_place save = {.path = options->save, .option = INPUT_SAVE};
    return (!patch.path || add_file(inputs, &patch, failure)) &&
           (!save.path || add_file(inputs, &save, failure));
}
