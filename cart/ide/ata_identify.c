#include "cart/ide/ata_identify.h"

#include <string.h>

enum {
    LBA28_SECTORS = 0x0FFFFFFF,
    DEFAULT_CYLINDER_LIMIT = 16383,
    CYLINDER_LIMIT = 65535,
    CHS_SECTOR_LIMIT = DEFAULT_CYLINDER_LIMIT * ATA_DEFAULT_HEADS * ATA_DEFAULT_TRACK_SECTORS,
};

enum word {
    WORD_CONFIGURATION = 0,
    WORD_CYLINDERS = 1,
    WORD_HEADS = 3,
    WORD_TRACK_SECTORS = 6,
    WORD_SERIAL = 10,
    WORD_REVISION = 23,
    WORD_MODEL = 27,
    WORD_MULTIPLE_LIMIT = 47,
    WORD_CAPABILITIES = 49,
    WORD_VALIDITY = 53,
    WORD_CURRENT_CYLINDERS = 54,
    WORD_CURRENT_HEADS = 55,
    WORD_CURRENT_TRACK_SECTORS = 56,
    WORD_CURRENT_SECTORS = 57,
    WORD_CURRENT_MULTIPLE = 59,
    WORD_LBA_SECTORS = 60,
};

enum {
    CONFIGURATION_FIXED = 0x0040,
    CAPABILITY_LBA = 0x0200,
    CURRENT_GEOMETRY_VALID = 0x0001,
    CURRENT_MULTIPLE_VALID = 0x0100,
};

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

uint32_t ata_lba_sectors(const struct disk_info *disk)
{
    return smaller(disk->sectors, LBA28_SECTORS);
}

static uint32_t cylinders(const struct disk_info *disk, struct ata_geometry geometry)
{
    uint32_t each = geometry.heads * geometry.track_sectors;
    return each ? smaller(smaller(disk->sectors, CHS_SECTOR_LIMIT) / each, CYLINDER_LIMIT) : 0;
}

uint32_t ata_chs_sectors(const struct disk_info *disk, struct ata_geometry geometry)
{
    return cylinders(disk, geometry) * geometry.heads * geometry.track_sectors;
}

static void put_word(uint8_t *sector, enum word word, uint32_t value)
{
    sector[2 * word] = (uint8_t)value;
    sector[2 * word + 1] = (uint8_t)(value >> 8);
}

static void put_two_words(uint8_t *sector, enum word word, uint32_t value)
{
    put_word(sector, word, value);
    put_word(sector, word + 1, value >> 16);
}

/* Returns where the text ends, less its padding. A pair's first character is the high byte. */
static size_t put_text(uint8_t *sector, size_t at, const char *text, size_t length)
{
    size_t end = at;
    for (size_t i = 0; i < length; i++, at++) {
        sector[at ^ 1] = (uint8_t)text[i];
        end = text[i] == ' ' ? end : at + 1;
    }
    return end;
}

static void put_names(uint8_t *sector, const struct disk_info *disk)
{
    static const char serial[] = "PICOVERSE00000001   ";
    const size_t model = 2 * WORD_MODEL;
    memset(sector + 2 * WORD_REVISION, ' ', 2 * (WORD_MULTIPLE_LIMIT - WORD_REVISION));
    put_text(sector, 2 * WORD_SERIAL, serial, sizeof serial - 1);
    put_text(sector, 2 * WORD_REVISION, disk->revision, sizeof disk->revision);
    size_t end = put_text(sector, model, disk->vendor, sizeof disk->vendor);
    put_text(sector, end == model ? model : end + 1, disk->product, sizeof disk->product);
}

void ata_identify(uint8_t *sector, const struct disk_info *disk, struct ata_geometry geometry,
                  bool has_multiple)
{
    const struct ata_geometry usual = {ATA_DEFAULT_HEADS, ATA_DEFAULT_TRACK_SECTORS};
    memset(sector, 0, DISK_SECTOR_SIZE);
    put_names(sector, disk);
    put_word(sector, WORD_CONFIGURATION, CONFIGURATION_FIXED);
    put_word(sector, WORD_CYLINDERS, cylinders(disk, usual));
    put_word(sector, WORD_HEADS, usual.heads);
    put_word(sector, WORD_TRACK_SECTORS, usual.track_sectors);
    put_word(sector, WORD_MULTIPLE_LIMIT, ATA_MULTIPLE_SECTORS);
    put_word(sector, WORD_CAPABILITIES, CAPABILITY_LBA);
    put_word(sector, WORD_VALIDITY, CURRENT_GEOMETRY_VALID);
    put_word(sector, WORD_CURRENT_CYLINDERS, cylinders(disk, geometry));
    put_word(sector, WORD_CURRENT_HEADS, geometry.heads);
    put_word(sector, WORD_CURRENT_TRACK_SECTORS, geometry.track_sectors);
    put_two_words(sector, WORD_CURRENT_SECTORS, ata_chs_sectors(disk, geometry));
    put_word(sector, WORD_CURRENT_MULTIPLE,
             has_multiple ? CURRENT_MULTIPLE_VALID | ATA_MULTIPLE_SECTORS : 0);
    put_two_words(sector, WORD_LBA_SECTORS, ata_lba_sectors(disk));
}
