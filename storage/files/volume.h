/*
 * The stick's FAT or exFAT volume. Once it is mounted, use FatFs's own calls: f_open and the rest,
 * with UTF-8 paths such as "/Games/Aleste.rom". They block, and call `wait` meanwhile.
 *
 * FatFs sees this volume's sectors and no others. It keeps global state, so only one volume is
 * mounted at a time on each of two drives: the stick, and a disk image, whose paths start "1:".
 */
#ifndef STORAGE_FILES_VOLUME_H
#define STORAGE_FILES_VOLUME_H

#include "storage/files/fatfs.h"
#include "storage/files/partitions.h"

enum volume_state {
    VOLUME_ABSENT, /* also when `wait` gave up: mount again */
    VOLUME_MOUNTED,
    VOLUME_UNFORMATTED,
    VOLUME_UNSUPPORTED, /* partition.boot.file_system names it, here and for the next */
    VOLUME_DAMAGED,
    VOLUME_UNREADABLE,
};

enum volume_drive {
    VOLUME_STICK,
    VOLUME_IMAGE,
    VOLUME_DRIVES
};

#define VOLUME_IMAGE_ROOT "1:"

struct volume {
    enum volume_drive drive;
    uint32_t partition_index; /* which of the usable volumes to mount; 0 after volume_init */
    enum volume_state state;
    struct partition partition;
    enum sectors_result last_failure; /* the cause of the latest FR_DISK_ERR */
    struct sectors sectors;
};

void volume_init(struct volume *volume, struct disk *disk, sectors_wait *wait, void *context);
void volume_init_image(struct volume *volume, struct disk *disk, sectors_wait *wait, void *context);

/* Makes the whole medium of an image one FAT12 or FAT16 volume. `work` speeds that up. */
FRESULT volume_format_image(struct volume *volume, void *work, uint32_t work_size);

/* Mounts the medium that is in the disk. It writes nothing. */
enum volume_state volume_mount(struct volume *volume);
/* False from the moment that the stick is pulled. Open files are then void. */
bool volume_is_mounted(const struct volume *volume);

/* As fatfs_pieces, with sectors counted from the start of the stick. */
FRESULT volume_pieces(const struct volume *volume, FIL *file, struct file_piece *pieces,
                      uint32_t room, uint32_t *count);

/* A sentence for the owner, about a call that failed. */
const char *volume_explain(const struct volume *volume, FRESULT result);

#endif
