/*
 * Makes a hard-disk image from a folder, and a folder from an image. Both show their progress, and
 * neither replaces a file.
 *
 * An image is the disk's sectors and nothing else, as openMSX has it. Those that are made here are
 * one FAT16 volume with no partition table, which the most tools can open.
 */
#ifndef MENU_DISKS_HARD_DISK_H
#define MENU_DISKS_HARD_DISK_H

#include "menu/disks/workspace.h"

/* What both return if the owner pressed Escape. */
extern const char hard_disk_cancelled[];

/* Makes an image whose name starts as `path`, and completes `path`. With `has_folder`, the folder
 * of that name goes into it. System files that it then lacks come from the stick's top folder.
 * It asks for the size, and leaves the image mounted. */
const char *hard_disk_make(struct disk_workspace *work, bool has_folder);

/* Unpacks the image at `path` into a new folder beside it, whose path it leaves in `folder`. */
const char *hard_disk_unpack(struct disk_workspace *work);

#endif
