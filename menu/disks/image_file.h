/*
 * A disk image on the stick: its sectors as a map, and its own files as FatFs's second drive.
 *
 * Here and in the rest of this folder, a call that can fail returns a sentence for the owner, or
 * NULL if all went well.
 */
#ifndef MENU_DISKS_IMAGE_FILE_H
#define MENU_DISKS_IMAGE_FILE_H

#include "storage/files/volume.h"
#include "storage/mapped_disk.h"

struct image_file {
    struct volume *stick;
    struct disk_map map;
    struct volume volume; /* after image_file_open */

    /* Private. */
    struct mapped_disk disk;
    FIL file;
    struct file_piece pieces[DISK_MAP_MOST_PIECES];
};

/* Starts with an empty map. */
void image_file_init(struct image_file *image, struct volume *stick);

/* Adds a file to the map, as one more floppy. */
const char *image_file_add_floppy(struct image_file *image, const char *path);

/* Makes the map that of one whole file, and `volume` its medium, ready to mount or format. */
const char *image_file_open(struct image_file *image, const char *path);
/* The same for a file that is being made. */
const char *image_file_adopt(struct image_file *image, FIL *file);

/* Mounts one of the image's volumes at VOLUME_IMAGE_ROOT. */
const char *image_file_mount(struct image_file *image, uint32_t partition_index);

/* Explains a call that failed on `path`, which is on the stick or in the image. */
const char *image_file_explain(const struct image_file *image, const char *path, FRESULT result);

#endif
