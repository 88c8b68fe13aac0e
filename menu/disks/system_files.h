/* The files that Nextor needs in a disk's top folder to start DOS. */
#ifndef MENU_DISKS_SYSTEM_FILES_H
#define MENU_DISKS_SYSTEM_FILES_H

enum {
    SYSTEM_FILE_COUNT = 2
};

extern const char *const system_files[SYSTEM_FILE_COUNT];

/* Says which are missing from a mounted drive, whose root is "" or VOLUME_IMAGE_ROOT. NULL if none
 * is, or if the disk is meant to start MSX-DOS 1 or a BASIC program. */
const char *system_files_missing(const char *root);

#endif
