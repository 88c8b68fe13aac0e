#include "storage/disk_map.h"

#include <assert.h>
#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"

/* Nextor's disk emulation mode, from section 7.2 of its Programmers Reference. */
enum {
    MBR_LBA,
    TABLE_LBA,
    FIRST_FLOPPY_LBA,
};

enum {
    /* The first partition entry points to the table, in place of its CHS addresses. */
    MBR_STATUS = 0x1BE,
    MBR_DEVICE = 0x1BF,
    MBR_UNIT = 0x1C0,
    MBR_TYPE = 0x1C2,
    MBR_TABLE_LBA_LOW = 0x1C5,
    MBR_SIGNATURE = 0x1FE,
    STATUS_EMULATE = 0x01,
    TYPE_NOT_A_FILE_SYSTEM = 0xDA,

    TABLE_COUNT = 16,
    TABLE_FIRST = 17,
    TABLE_ROWS = 24,
    ROW_SIZE = 8, /* starts with a device of 0, which means the table's own */
    ROW_LBA = 2,
    ROW_SECTORS = 6,
};

static const char table_signature[] = "NEXTOR_EMU_DATA";

bool disk_map_add_piece(struct disk_map *map, uint32_t lba, uint32_t count)
{
    while (count) {
        if (map->piece_count == DISK_MAP_MOST_PIECES) {
            return false;
        }
        uint32_t step = count < DISK_MAP_LONGEST_PIECE ? count : DISK_MAP_LONGEST_PIECE;
        map->piece_lbas[map->piece_count] = lba;
        map->piece_counts[map->piece_count++] = (uint16_t)step;
        map->sectors += step;
        lba += step;
        count -= step;
    }
    return true;
}

void disk_map_add_floppy(struct disk_map *map, uint16_t sectors, bool is_read_only)
{
    assert(map->floppy_count < DISK_MAP_MOST_FLOPPIES);
    map->read_only |= (uint32_t)is_read_only << map->floppy_count;
    map->floppy_sectors[map->floppy_count++] = sectors;
}

void disk_map_narrow(struct disk_map *map, uint32_t first, uint32_t count)
{
    assert(!map->floppy_count && first <= map->sectors && count <= map->sectors - first);
    map->sectors = count;
    for (uint32_t piece = 0; first; piece++) {
        const uint32_t cut = first < map->piece_counts[piece] ? first : map->piece_counts[piece];
        map->piece_lbas[piece] += cut;
        map->piece_counts[piece] -= (uint16_t)cut;
        first -= cut;
    }
}

static uint32_t crc_of(const struct disk_map *map)
{
    return crc32_add(CRC32_START, (const uint8_t *)map + sizeof map->crc,
                     sizeof *map - sizeof map->crc);
}

void disk_map_seal(struct disk_map *map)
{
    map->crc = crc_of(map);
}

bool disk_map_is_sealed(const struct disk_map *map)
{
    return map->crc == crc_of(map);
}

uint32_t disk_map_made_up_sectors(const struct disk_map *map)
{
    return map->floppy_count ? FIRST_FLOPPY_LBA : 0;
}

uint32_t disk_map_size(const struct disk_map *map)
{
    return disk_map_made_up_sectors(map) + map->sectors;
}

static void make_up_mbr(uint8_t *sector)
{
    sector[MBR_STATUS] = STATUS_EMULATE;
    sector[MBR_DEVICE] = sector[MBR_UNIT] = 1;
    sector[MBR_TYPE] = TYPE_NOT_A_FILE_SYSTEM;
    sector[MBR_TABLE_LBA_LOW] = TABLE_LBA;
    put_le16(sector + MBR_SIGNATURE, 0xAA55);
}

/*
 * On an MSX with no memory mapper, Nextor 2.1 keeps only (8 * first + 1) % 256 of the 15 bytes that
 * describe the emulation, where `first` is the number of the disk that boots. With 1, that loses
 * the disk's size and the table's place. So disk 1 boots from a second row, after the others.
 */
static void make_up_table(const struct disk_map *map, uint8_t *sector)
{
    memcpy(sector, table_signature, sizeof table_signature);
    uint8_t *row = sector + TABLE_ROWS;
    uint32_t lba = FIRST_FLOPPY_LBA;
    for (uint32_t i = 0; i < map->floppy_count; i++, row += ROW_SIZE) {
        put_le32(row + ROW_LBA, lba);
        put_le16(row + ROW_SECTORS, map->floppy_sectors[i]);
        lba += map->floppy_sectors[i];
    }
    sector[TABLE_COUNT] = map->floppy_count;
    sector[TABLE_FIRST] = map->first_floppy + 1;
    if (map->first_floppy == 0) {
        memcpy(row, sector + TABLE_ROWS, ROW_SIZE);
        sector[TABLE_FIRST] = ++sector[TABLE_COUNT];
    }
}

void disk_map_make_up_sector(const struct disk_map *map, uint32_t lba, uint8_t *sector)
{
    assert(lba < disk_map_made_up_sectors(map));
    memset(sector, 0, DISK_SECTOR_SIZE);
    if (lba == MBR_LBA) {
        make_up_mbr(sector);
    } else {
        make_up_table(map, sector);
    }
}

uint32_t disk_map_find(const struct disk_map *map, uint32_t lba, uint32_t *stick_lba)
{
    assert(lba >= disk_map_made_up_sectors(map) && lba < disk_map_size(map));
    uint32_t offset = lba - disk_map_made_up_sectors(map);
    uint32_t piece = 0;
    for (; offset >= map->piece_counts[piece]; piece++) {
        offset -= map->piece_counts[piece];
    }
    *stick_lba = map->piece_lbas[piece] + offset;
    return map->piece_counts[piece] - offset;
}

bool disk_map_may_write(const struct disk_map *map, uint32_t lba, uint32_t count)
{
    if (!map->floppy_count) {
        return !map->read_only;
    }
    uint32_t start = FIRST_FLOPPY_LBA;
    bool may_write = lba >= start;
    for (uint32_t i = 0; i < map->floppy_count; i++) {
        uint32_t end = start + map->floppy_sectors[i];
        if (map->read_only >> i & 1 && lba < end && lba + count > start) {
            may_write = false;
        }
        start = end;
    }
    return may_write;
}
