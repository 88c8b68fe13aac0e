#include "storage/files/boot_sector.h"

#include <string.h>

#include "image/bytes.h"

enum {
    AT_OEM_NAME = 3,
    AT_SECTOR_SIZE = 11,
    AT_CLUSTER_SECTORS = 13,
    AT_RESERVED_SECTORS = 14,
    AT_FAT_COUNT = 16,
    AT_ROOT_ENTRIES = 17,
    AT_SECTORS_16 = 19,
    AT_MEDIA = 21,
    AT_FAT_SECTORS_16 = 22,
    AT_SECTORS_32 = 32,
    AT_FAT_SECTORS_32 = 36,
    AT_SERIAL_16 = 39,
    AT_ROOT_CLUSTER = 44,
    AT_TYPE_16 = 54,
    AT_SERIAL_32 = 67,
    AT_TYPE_32 = 82,

    AT_EXFAT_SECTORS = 72,
    AT_EXFAT_FAT_OFFSET = 80,
    AT_EXFAT_FAT_SECTORS = 84,
    AT_EXFAT_HEAP_OFFSET = 88,
    AT_EXFAT_CLUSTERS = 92,
    AT_EXFAT_ROOT_CLUSTER = 96,
    AT_EXFAT_SERIAL = 100,
    AT_EXFAT_SECTOR_SHIFT = 108,
    AT_EXFAT_CLUSTER_SHIFT = 109,

    AT_APFS_MAGIC = 32,
    AT_EXT_MAGIC = 56,
    EXT_MAGIC = 0xEF53,

    FIRST_CLUSTER = 2,
    MAX_FAT12_CLUSTERS = 0xFF5,
    MAX_FAT16_CLUSTERS = 0xFFF5,
    LEAST_MEDIA = 0xF0,
    ENTRIES_PER_SECTOR = DISK_SECTOR_SIZE / 32,
    SECTOR_SHIFT = 9,
    MAX_CLUSTER_SHIFT = 15, /* FatFs counts a cluster's sectors in 16 bits */
    EXFAT_BOOT_SECTORS = 24,
};

static bool has_text(const uint8_t *at, const char *text)
{
    return memcmp(at, text, strlen(text)) == 0;
}

static bool is_power_of_two(uint32_t value)
{
    return value && !(value & (value - 1));
}

static bool is_cluster(uint32_t cluster, uint32_t clusters)
{
    return cluster >= FIRST_CLUSTER && cluster - FIRST_CLUSTER < clusters;
}

static bool table_holds(uint32_t fat_sectors, uint32_t clusters, uint32_t bits)
{
    return (uint64_t)fat_sectors * DISK_SECTOR_SIZE * 8 >=
           ((uint64_t)clusters + FIRST_CLUSTER) * bits;
}

static struct boot_sector examine_exfat(const uint8_t *sector, uint32_t room)
{
    const uint32_t sectors = get_le32(sector + AT_EXFAT_SECTORS);
    const uint32_t fat_offset = get_le32(sector + AT_EXFAT_FAT_OFFSET);
    const uint32_t fat_sectors = get_le32(sector + AT_EXFAT_FAT_SECTORS);
    const uint32_t heap_offset = get_le32(sector + AT_EXFAT_HEAP_OFFSET);
    const uint32_t clusters = get_le32(sector + AT_EXFAT_CLUSTERS);
    const uint8_t shift = sector[AT_EXFAT_CLUSTER_SHIFT];
    return (struct boot_sector){
        .file_system = FILE_SYSTEM_EXFAT,
        .is_usable = sector[AT_EXFAT_SECTOR_SHIFT] == SECTOR_SHIFT && shift <= MAX_CLUSTER_SHIFT &&
                     get_le32(sector + AT_EXFAT_SECTORS + 4) == 0 && sectors <= room &&
                     fat_offset >= EXFAT_BOOT_SECTORS &&
                     (uint64_t)fat_offset + fat_sectors <= heap_offset &&
                     heap_offset + ((uint64_t)clusters << shift) <= sectors &&
                     table_holds(fat_sectors, clusters, 32) &&
                     is_cluster(get_le32(sector + AT_EXFAT_ROOT_CLUSTER), clusters),
        .sectors = sectors,
        .serial = get_le32(sector + AT_EXFAT_SERIAL),
    };
}

/* What a FAT volume calls itself. Only the count of clusters decides, but that may be damaged. */
static enum file_system claimed_fat(const uint8_t *sector)
{
    if (has_text(sector + AT_TYPE_32, "FAT32")) {
        return FILE_SYSTEM_FAT32;
    }
    if (has_text(sector + AT_TYPE_16, "FAT12")) {
        return FILE_SYSTEM_FAT12;
    }
    const bool has_parameters = get_le16(sector + AT_SECTOR_SIZE) == DISK_SECTOR_SIZE &&
                                is_power_of_two(sector[AT_CLUSTER_SECTORS]) &&
                                sector[AT_MEDIA] >= LEAST_MEDIA;
    return has_parameters || has_text(sector + AT_TYPE_16, "FAT") ? FILE_SYSTEM_FAT16
                                                                  : FILE_SYSTEM_NONE;
}

static uint32_t short_or_long(const uint8_t *sector, int at_short, int at_long)
{
    const uint16_t value = get_le16(sector + at_short);
    return value ? value : get_le32(sector + at_long);
}

static struct boot_sector examine_fat(const uint8_t *sector, uint32_t room)
{
    const uint32_t fat_sectors = short_or_long(sector, AT_FAT_SECTORS_16, AT_FAT_SECTORS_32);
    const uint32_t sectors = short_or_long(sector, AT_SECTORS_16, AT_SECTORS_32);
    const uint32_t reserved = get_le16(sector + AT_RESERVED_SECTORS);
    const uint32_t root_entries = get_le16(sector + AT_ROOT_ENTRIES);
    const uint32_t fats = sector[AT_FAT_COUNT];
    const uint64_t data_start =
        reserved + (uint64_t)fats * fat_sectors + root_entries / ENTRIES_PER_SECTOR;

    struct boot_sector found = {.file_system = claimed_fat(sector), .sectors = sectors};
    if (get_le16(sector + AT_SECTOR_SIZE) != DISK_SECTOR_SIZE || reserved == 0 ||
        !is_power_of_two(sector[AT_CLUSTER_SECTORS]) || (fats != 1 && fats != 2) ||
        data_start >= sectors || sectors > room) {
        return found;
    }
    const uint32_t clusters = (sectors - (uint32_t)data_start) / sector[AT_CLUSTER_SECTORS];
    if (clusters > MAX_FAT16_CLUSTERS) {
        found.file_system = FILE_SYSTEM_FAT32;
        found.serial = get_le32(sector + AT_SERIAL_32);
        found.is_usable = table_holds(fat_sectors, clusters, 32) &&
                          is_cluster(get_le32(sector + AT_ROOT_CLUSTER), clusters);
    } else if (clusters && root_entries) {
        const bool is_fat12 = clusters <= MAX_FAT12_CLUSTERS;
        found.file_system = is_fat12 ? FILE_SYSTEM_FAT12 : FILE_SYSTEM_FAT16;
        found.serial = get_le32(sector + AT_SERIAL_16);
        found.is_usable = table_holds(fat_sectors, clusters, is_fat12 ? 12 : 16);
    }
    return found;
}

struct boot_sector boot_sector_examine(const uint8_t sector[DISK_SECTOR_SIZE], uint32_t room)
{
    if (has_text(sector + AT_OEM_NAME, "EXFAT   ")) {
        return examine_exfat(sector, room);
    }
    if (has_text(sector + AT_OEM_NAME, "NTFS    ")) {
        return (struct boot_sector){.file_system = FILE_SYSTEM_NTFS};
    }
    if (has_text(sector + AT_OEM_NAME, "-FVE-FS-")) {
        return (struct boot_sector){.file_system = FILE_SYSTEM_BITLOCKER};
    }
    if (has_text(sector + AT_APFS_MAGIC, "NXSB")) {
        return (struct boot_sector){.file_system = FILE_SYSTEM_APFS};
    }
    return examine_fat(sector, room);
}

enum file_system superblock_examine(const uint8_t sector[DISK_SECTOR_SIZE])
{
    if (get_le16(sector + AT_EXT_MAGIC) == EXT_MAGIC) {
        return FILE_SYSTEM_EXT;
    }
    return has_text(sector, "H+") || has_text(sector, "HX") ? FILE_SYSTEM_HFS : FILE_SYSTEM_NONE;
}

bool file_system_is_supported(enum file_system file_system)
{
    return file_system == FILE_SYSTEM_FAT12 || file_system == FILE_SYSTEM_FAT16 ||
           file_system == FILE_SYSTEM_FAT32 || file_system == FILE_SYSTEM_EXFAT;
}

const char *file_system_name(enum file_system file_system)
{
    static const char *const names[] = {
        [FILE_SYSTEM_NONE] = "unknown",  [FILE_SYSTEM_FAT12] = "FAT12",
        [FILE_SYSTEM_FAT16] = "FAT16",   [FILE_SYSTEM_FAT32] = "FAT32",
        [FILE_SYSTEM_EXFAT] = "exFAT",   [FILE_SYSTEM_NTFS] = "NTFS",
        [FILE_SYSTEM_EXT] = "Linux ext", [FILE_SYSTEM_HFS] = "HFS+",
        [FILE_SYSTEM_APFS] = "APFS",     [FILE_SYSTEM_BITLOCKER] = "BitLocker",
    };
    return names[file_system];
}
