/* Floppy and hard-disk images in the menu: starting, making and unpacking them. */
#ifndef MENU_DISKS_DISKS_H
#define MENU_DISKS_DISKS_H

#include "menu/directory_source.h"
#include "menu/stick/stick.h"
#include "storage/disk_map.h"

struct disks {
    struct stick *stick;
    const struct directory_source *packed; /* has Nextor */

    /* With IMAGE_DISK_MAP, a start leaves the map's address here. It is in the stick's scratch. */
    const struct disk_map **map;

    /* Private. */
    struct stick_disk_hook prepare_hook;
    struct menu_start_hook start_hook;
    struct menu_command make_command, unpack_command, keys_row;
};

/* The caller has filled in the first three fields. */
void disks_add(struct disks *disks, struct menu *menu);

#endif
