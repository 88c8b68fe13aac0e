#include "storage/files/partitions.h"

#include <string.h>

#include "image/bytes.h"

enum {
    AT_MBR_ENTRIES = 446,
    AT_MBR_SIGNATURE = 510,
    MBR_SIGNATURE = 0xAA55,
    MBR_ENTRIES = 4,
    MBR_ENTRY_SIZE = 16,
    AT_MBR_TYPE = 4,
    AT_MBR_START = 8,
    TYPE_EXTENDED_CHS = 0x05,
    TYPE_EXTENDED_LBA = 0x0F,
    TYPE_GPT = 0xEE,
    TYPE_EFI = 0xEF,
    MAX_LOGICAL_PARTITIONS = 32,

    AT_SUNRISE_SIGNATURE = 3,
    SUNRISE_ENTRIES = 31,

    GPT_HEADER_LBA = 1,
    AT_GPT_ENTRIES_LBA = 72,
    AT_GPT_ENTRY_COUNT = 80,
    AT_GPT_ENTRY_SIZE = 84,
    GPT_ENTRY_SIZE = 128,
    MAX_GPT_ENTRIES = 128,
    AT_GPT_FIRST = 32,
    AT_GPT_LAST = 40,
    AT_MBR_SECTORS = 12,

    SUPERBLOCK_SECTOR = 2,
};

/* The first field of the EFI system partition's type, C12A7328-F81F-11D2-BA4B-00A0C93EC93B. */
#define GPT_TYPE_EFI 0xC12A7328u

enum merit {
    MERIT_NONE,
    MERIT_EFI,
    MERIT_NAMED,
    MERIT_USABLE,
};

struct search {
    struct sectors *sectors;
    struct partition *best;
    enum merit merit;
    uint32_t skip;
    enum sectors_result result;
    uint8_t sector[DISK_SECTOR_SIZE];
};

struct mbr_entry {
    uint8_t type;
    uint32_t start, sectors;
};

/* Returns false once the search is over, or if there is no such sector. */
static bool load(struct search *search, uint64_t lba)
{
    if (search->result != SECTORS_OK || search->merit == MERIT_USABLE ||
        lba >= search->sectors->disk->info.sectors) {
        return false;
    }
    search->result = sectors_read(search->sectors, (uint32_t)lba, 1, search->sector);
    return search->result == SECTORS_OK;
}

static void consider(struct search *search, uint64_t start, uint64_t sectors, bool is_efi)
{
    if (!load(search, start)) {
        return;
    }
    const uint64_t room = search->sectors->disk->info.sectors - start;
    struct boot_sector boot =
        boot_sector_examine(search->sector, (uint32_t)(sectors < room ? sectors : room));
    if (boot.file_system == FILE_SYSTEM_NONE && load(search, start + SUPERBLOCK_SECTOR)) {
        boot.file_system = superblock_examine(search->sector);
    }
    const enum merit merit = boot.file_system == FILE_SYSTEM_NONE ? MERIT_NONE
                             : is_efi                             ? MERIT_EFI
                             : boot.is_usable                     ? MERIT_USABLE
                                                                  : MERIT_NAMED;
    if (merit == MERIT_USABLE && search->skip) {
        search->skip--;
    } else if (merit > search->merit) {
        search->merit = merit;
        search->best->start = (uint32_t)start;
        search->best->boot = boot;
    }
}

static uint64_t get_le64(const uint8_t *bytes)
{
    return get_le32(bytes) | (uint64_t)get_le32(bytes + 4) << 32;
}

static void search_gpt(struct search *search)
{
    if (!load(search, GPT_HEADER_LBA) || memcmp(search->sector, "EFI PART", 8) != 0 ||
        get_le32(search->sector + AT_GPT_ENTRY_SIZE) != GPT_ENTRY_SIZE) {
        return;
    }
    const uint64_t table = get_le64(search->sector + AT_GPT_ENTRIES_LBA);
    const uint32_t count = get_le32(search->sector + AT_GPT_ENTRY_COUNT);
    for (uint32_t i = 0; i < count && i < MAX_GPT_ENTRIES; i++) {
        if (!load(search, table + i * GPT_ENTRY_SIZE / DISK_SECTOR_SIZE)) {
            return;
        }
        const uint8_t *entry = search->sector + i * GPT_ENTRY_SIZE % DISK_SECTOR_SIZE;
        const uint64_t first = get_le64(entry + AT_GPT_FIRST);
        const uint64_t last = get_le64(entry + AT_GPT_LAST);
        if (first && last >= first) {
            consider(search, first, last - first + 1, get_le32(entry) == GPT_TYPE_EFI);
        }
    }
}

static bool load_mbr(struct search *search, uint64_t lba, struct mbr_entry entries[MBR_ENTRIES])
{
    if (!load(search, lba) || get_le16(search->sector + AT_MBR_SIGNATURE) != MBR_SIGNATURE) {
        return false;
    }
    for (int i = 0; i < MBR_ENTRIES; i++) {
        const uint8_t *entry = search->sector + AT_MBR_ENTRIES + i * MBR_ENTRY_SIZE;
        entries[i] = (struct mbr_entry){entry[AT_MBR_TYPE], get_le32(entry + AT_MBR_START),
                                        get_le32(entry + AT_MBR_SECTORS)};
    }
    return true;
}

static bool is_extended(const struct mbr_entry *entry)
{
    return entry->type == TYPE_EXTENDED_CHS || entry->type == TYPE_EXTENDED_LBA;
}

static void search_extended(struct search *search, uint64_t first)
{
    struct mbr_entry entries[MBR_ENTRIES];
    uint64_t lba = first;
    for (int i = 0; i < MAX_LOGICAL_PARTITIONS && load_mbr(search, lba, entries); i++) {
        consider(search, lba + entries[0].start, entries[0].sectors, entries[0].type == TYPE_EFI);
        if (!is_extended(&entries[1])) {
            return;
        }
        lba = first + entries[1].start;
    }
}

static bool has_sunrise_table(struct search *search)
{
    return load(search, 0) && memcmp(search->sector + AT_SUNRISE_SIGNATURE, "MSX_IDE ", 8) == 0;
}

/* Its entries are an MBR's, but run backwards from the signature. */
static void search_sunrise(struct search *search)
{
    search->best->table = PARTITION_TABLE_SUNRISE;
    for (int i = 1; i <= SUNRISE_ENTRIES && load(search, 0); i++) {
        const uint8_t *entry = search->sector + AT_MBR_SIGNATURE - i * MBR_ENTRY_SIZE;
        if (get_le32(entry + AT_MBR_START)) {
            consider(search, get_le32(entry + AT_MBR_START), get_le32(entry + AT_MBR_SECTORS),
                     false);
        }
    }
}

static void search_table(struct search *search)
{
    if (has_sunrise_table(search)) {
        search_sunrise(search);
        return;
    }
    struct mbr_entry entries[MBR_ENTRIES];
    if (!load_mbr(search, 0, entries)) {
        return;
    }
    for (int i = 0; i < MBR_ENTRIES && search->merit != MERIT_USABLE; i++) {
        const struct mbr_entry *entry = &entries[i];
        if (entry->type == 0 || entry->start == 0) {
            continue;
        }
        search->best->table = entry->type == TYPE_GPT ? PARTITION_TABLE_GPT : PARTITION_TABLE_MBR;
        if (entry->type == TYPE_GPT) {
            search_gpt(search);
        } else if (is_extended(entry)) {
            search_extended(search, entry->start);
        } else {
            consider(search, entry->start, entry->sectors, entry->type == TYPE_EFI);
        }
    }
}

enum sectors_result partition_find(struct sectors *sectors, uint32_t skip, struct partition *found)
{
    *found = (struct partition){0};
    struct search search = {.sectors = sectors, .best = found, .skip = skip};
    /* The table comes first: partitioning tools leave an old boot sector's numbers in the MBR. */
    search_table(&search);
    if (search.merit == MERIT_NONE && skip == 0) {
        consider(&search, 0, UINT32_MAX, false);
        found->table = search.merit == MERIT_NONE ? found->table : PARTITION_TABLE_NONE;
    }
    return search.result;
}
