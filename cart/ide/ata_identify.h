/* How a disk looks to an ATA host: its size, its geometry and its IDENTIFY DEVICE data. */
#ifndef CART_IDE_ATA_IDENTIFY_H
#define CART_IDE_ATA_IDENTIFY_H

#include "storage/disk.h"

enum {
    ATA_DEFAULT_HEADS = 16,
    ATA_DEFAULT_TRACK_SECTORS = 63,
    /* Larger blocks would have to arrive with no BSY between their sectors. */
    ATA_MULTIPLE_SECTORS = 1,
};

struct ata_geometry {
    uint8_t heads;
    uint8_t track_sectors; /* 0: there are no CHS addresses */
};

/* How many sectors LBA28 reaches. */
uint32_t ata_lba_sectors(const struct disk_info *disk);
/* How many CHS reaches: whole cylinders. */
uint32_t ata_chs_sectors(const struct disk_info *disk, struct ata_geometry geometry);

void ata_identify(uint8_t *sector, const struct disk_info *disk, struct ata_geometry geometry,
                  bool has_multiple);

#endif
