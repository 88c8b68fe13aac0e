/*
 * Image files on a stick as a disk of their own. It reaches no sector that is not in its map.
 *
 *     disk.h --> mapped_disk --> the stick's disk.h
 *
 * A transfer becomes one of the stick's for each piece that it touches.
 *
 * A map is true only while nobody else has had the stick. So the disk shows no medium on another
 * stick, and none ever again once the stick has been out for long enough to visit a PC.
 */
#ifndef STORAGE_MAPPED_DISK_H
#define STORAGE_MAPPED_DISK_H

#include "storage/disk_map.h"

enum {
    /* Longer than a loose contact, or a card reader's start. */
    MAPPED_DISK_LONGEST_ABSENCE_MS = 5000
};

struct mapped_disk {
    struct disk disk; /* its poll does not poll the stick: do that first */

    /* Private. */
    struct disk *stick;
    const struct disk_map *map;
    struct disk_transfer *transfer; /* or NULL */
    struct disk_transfer part;      /* the stick's, while is_part_running */
    uint32_t done;                  /* sectors of `transfer` before `part` */
    bool is_part_running, is_cancelled;
    uint32_t last_poll_ms, absent_ms;
};

/* `map` must last. */
void mapped_disk_init(struct mapped_disk *disk, struct disk *stick, const struct disk_map *map,
                      uint32_t now_ms);

#endif
