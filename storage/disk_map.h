/*
 * Where the sectors of a made-up disk are on a stick. The menu works this out from the file system,
 * so that the disk program needs none.
 *
 *     a hard disk   | the file                                          |
 *     floppies      | MBR | Nextor's table | first file | second file | ...
 *
 * The two sectors before the floppies are on no stick: disk_map_make_up_sector gives them.
 */
#ifndef STORAGE_DISK_MAP_H
#define STORAGE_DISK_MAP_H

#include "storage/disk.h"

enum {
    DISK_MAP_MOST_PIECES = 1300,
    DISK_MAP_LONGEST_PIECE = UINT16_MAX, /* sectors; a longer one counts as several */
    DISK_MAP_MOST_FLOPPIES = 30,         /* of Nextor's 32: see make_up_table */
};

/* All zeroes is an empty map. */
struct disk_map {
    uint32_t crc;         /* of all the rest: see disk_map_seal */
    uint32_t fingerprint; /* of the stick, as in disk_info */
    uint32_t sectors;     /* of all the pieces */
    uint32_t read_only;   /* a bit for each floppy; bit 0 for a hard disk */
    uint16_t piece_count;
    uint8_t floppy_count; /* 0: a hard disk */
    uint8_t first_floppy; /* the index of the one that boots */
    uint16_t floppy_sectors[DISK_MAP_MOST_FLOPPIES];

    /* Two arrays, because a struct would be padded from 6 bytes to 8. */
    uint32_t piece_lbas[DISK_MAP_MOST_PIECES];
    uint16_t piece_counts[DISK_MAP_MOST_PIECES];
};

/* Appends sectors of the stick. Returns false if the map is full, which spoils it. */
bool disk_map_add_piece(struct disk_map *map, uint32_t lba, uint32_t count);

/* Says that the last `sectors` added are one more floppy. */
void disk_map_add_floppy(struct disk_map *map, uint16_t sectors, bool is_read_only);

/* Of a hard disk, keeps only `count` sectors from `first` on. They must be in it. */
void disk_map_narrow(struct disk_map *map, uint32_t first, uint32_t count);

/* The map crosses a restart in RAM, and a wrong one would write over other files. */
void disk_map_seal(struct disk_map *map);
bool disk_map_is_sealed(const struct disk_map *map);

/* The rest counts in sectors of the made-up disk. */

/* How many sectors at the start are made up. */
uint32_t disk_map_made_up_sectors(const struct disk_map *map);
uint32_t disk_map_size(const struct disk_map *map);

void disk_map_make_up_sector(const struct disk_map *map, uint32_t lba, uint8_t *sector);

/* Finds a sector that is not made up. Returns how many lie in a row on the stick from there. */
uint32_t disk_map_find(const struct disk_map *map, uint32_t lba, uint32_t *stick_lba);

bool disk_map_may_write(const struct disk_map *map, uint32_t lba, uint32_t count);

#endif
