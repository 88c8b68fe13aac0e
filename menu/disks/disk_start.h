/* Decides which disk Nextor gets. Each of these may ask the owner, and says why it gave up. */
#ifndef MENU_DISKS_DISK_START_H
#define MENU_DISKS_DISK_START_H

#include "menu/disks/workspace.h"

enum disk_start {
    DISK_START_NOT,
    DISK_START_MAPPED, /* work->image.map */
    DISK_START_WHOLE_STICK,
};

/* These two start the image at work->path. */
enum disk_start disk_start_floppy(struct disk_workspace *work);
enum disk_start disk_start_hard_disk(struct disk_workspace *work);

/* The stick itself if Nextor can read it, or else a hard-disk image in its top folder. */
enum disk_start disk_start_nextor(struct disk_workspace *work);

#endif
