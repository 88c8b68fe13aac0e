/* The disks of one game, as Nextor's emulation mode gets them. */
#ifndef MENU_DISKS_FLOPPY_SET_H
#define MENU_DISKS_FLOPPY_SET_H

#include "menu/disks/image_file.h"
#include "menu/disks/paths.h"

struct floppy_set {
    char path[STICK_PATH_SIZE]; /* after a failure, of the file that is to blame */

    /* Private. */
    uint32_t count;
    struct floppy {
        uint32_t place, likeness;
        char name[sizeof((FILINFO *)0)->fname];
    } floppies[DISK_MAP_MOST_FLOPPIES];
    char chosen_title[STICK_PATH_SIZE], title[STICK_PATH_SIZE];
    DIR folder;
    FILINFO entry;
};

/* Maps the file at `path` and, if asked, the other disks of its game that are in its folder. */
const char *floppy_set_map(struct floppy_set *set, struct image_file *image, const char *path,
                           bool with_others);

#endif
