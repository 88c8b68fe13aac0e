/* What the work on a disk image needs. It is too large to keep, so it is borrowed from the list. */
#ifndef MENU_DISKS_WORKSPACE_H
#define MENU_DISKS_WORKSPACE_H

#include "menu/disks/floppy_set.h"
#include "menu/disks/tree_copy.h"

enum {
    MOST_LISTED_HARD_DISKS = 5
};

struct hard_disk_list {
    int count;
    DIR folder;
    FILINFO files[MOST_LISTED_HARD_DISKS];
};

struct disk_workspace {
    struct menu *menu;
    char path[STICK_PATH_SIZE]; /* of the image */
    struct image_file image;
    union {
        struct floppy_set floppies;
        struct hard_disk_list hard_disks;
        struct {
            struct tree_copy copy;
            char folder[STICK_PATH_SIZE];
            _Alignas(uint32_t) uint8_t boot_sector[DISK_SECTOR_SIZE];
        };
    };
};

_Static_assert(sizeof(struct disk_workspace) <= STICK_SCRATCH_SIZE, "it is borrowed");

#endif
