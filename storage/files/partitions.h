/* Finds the volume to use on a medium with an MBR, a GPT or no partition table. Needs no FatFs. */
#ifndef STORAGE_FILES_PARTITIONS_H
#define STORAGE_FILES_PARTITIONS_H

#include "storage/files/boot_sector.h"
#include "storage/files/sectors.h"

enum partition_table {
    PARTITION_TABLE_NONE,
    PARTITION_TABLE_MBR,
    PARTITION_TABLE_GPT,
    PARTITION_TABLE_SUNRISE, /* of the Sunrise IDE's own BIOS, and of openMSX's images */
};

struct partition {
    enum partition_table table;
    uint32_t start;
    struct boot_sector boot;
};

/*
 * Takes the first usable volume. Without one it takes the first that it can name, for the message.
 * An EFI system partition, which macOS puts first on every GPT stick, comes last of all.
 * It passes over the first `skip` usable volumes.
 */
enum sectors_result partition_find(struct sectors *sectors, uint32_t skip, struct partition *found);

#endif
