/*
 * Names the file system that a boot sector describes, and checks its numbers. FatFs R0.15 trusts
 * several of them, and overflows or divides by zero on some, so it sees no sector that fails here.
 */
#ifndef STORAGE_FILES_BOOT_SECTOR_H
#define STORAGE_FILES_BOOT_SECTOR_H

#include "storage/disk.h"

enum file_system {
    FILE_SYSTEM_NONE,
    FILE_SYSTEM_FAT12,
    FILE_SYSTEM_FAT16,
    FILE_SYSTEM_FAT32,
    FILE_SYSTEM_EXFAT,
    FILE_SYSTEM_NTFS,
    FILE_SYSTEM_EXT,
    FILE_SYSTEM_HFS,
    FILE_SYSTEM_APFS,
    FILE_SYSTEM_BITLOCKER,
};

struct boot_sector {
    enum file_system file_system;
    bool is_usable;   /* FAT or exFAT, with numbers that agree. Then also: */
    uint32_t sectors; /* of the volume */
    uint32_t serial;
};

/* `room` is the number of sectors from this one to the end of its partition. */
struct boot_sector boot_sector_examine(const uint8_t sector[DISK_SECTOR_SIZE], uint32_t room);

/* The file systems that have no boot sector, by a volume's third sector. */
enum file_system superblock_examine(const uint8_t sector[DISK_SECTOR_SIZE]);

bool file_system_is_supported(enum file_system file_system);
const char *file_system_name(enum file_system file_system);

#endif
