/* Copies a folder with all that is in it, between the stick and an image. It replaces nothing. */
#ifndef MENU_DISKS_TREE_COPY_H
#define MENU_DISKS_TREE_COPY_H

#include "menu/disks/paths.h"

enum {
    TREE_DEEPEST = 32, /* DOS's longest path, of 63 characters, holds no more */
    TREE_MOST_ENTRIES = 65536,
    TREE_BUFFER_SIZE = 16 << 10,
};

/* Beside FatFs's own results. */
#define TREE_CANCELLED FR_TIMEOUT
#define TREE_TOO_LARGE                                                                             \
    FR_TOO_MANY_OPEN_FILES /* past a limit above, or folders that form a loop                      \
                            */

struct tree_size {
    uint64_t bytes;
    uint32_t entries;
};

struct tree_copy {
    char from[STICK_PATH_SIZE], to[STICK_PATH_SIZE]; /* folders that exist; "" is the top */
    struct menu *menu;
    const char *title, *subject; /* for the progress bar */

    struct tree_size total, done;
    uint32_t left_out;  /* files and folders whose names the other side cannot have */
    const char *failed; /* after a failure: `from` or `to`, which then names the file */

    /* Private. */
    DIR folders[TREE_DEEPEST];
    FILINFO entry;
    FIL source, target;
    _Alignas(uint32_t) uint8_t buffer[TREE_BUFFER_SIZE];
};

/* Sets `total` to the size of `from`. */
FRESULT tree_measure(struct tree_copy *copy);

FRESULT tree_copy(struct tree_copy *copy);

/* Copies the one file `name` from `from` to `to`. */
FRESULT tree_copy_file(struct tree_copy *copy, const char *name);

#endif
