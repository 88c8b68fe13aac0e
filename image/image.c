#include "image/image.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"

enum record_field {
    RECORD_NAME = 0,
    RECORD_TYPE = 50,
    RECORD_SIZE = 51,
    RECORD_OFFSET = 55
};

enum label_field {
    LABEL_FIRMWARE_SIZE = 8,
    LABEL_ENGINE = 12,
    LABEL_EXTENSION_OFFSET = 16,
    LABEL_EXTENSION_CRC = 20,
};

enum extension_field {
    EXTENSION_VERSION = 0,
    EXTENSION_LENGTH = 2,
    EXTENSION_OPTIONS = 4,
    EXTENSION_PLAIN_START = 8,
    EXTENSION_ROM_CRC = 12,
    EXTENSION_SAMPLE_CRC = 16,
};

enum {
    FORMAT_VERSION = 1,
    FLASH_SECTOR_SIZE = 4096,
    SAMPLE_SIZE = 8, /* 16 MB of ROM then take about 7 ms at boot */
};

_Static_assert(sizeof(struct image_label) == IMAGE_LABEL_SIZE, "the firmware stores it as it is");

void image_read_memory(void *memory, uint32_t offset, void *to, size_t size)
{
    const struct image_memory *flash = memory;
    memset(to, 0xFF, size);
    if (offset < flash->size) {
        size_t left = flash->size - offset;
        memcpy(to, flash->bytes + offset, size < left ? size : left);
    }
}

size_t image_find_label(const uint8_t *firmware, size_t size, struct image_label *label)
{
    static const char magic[] = {IMAGE_LABEL_MAGIC};
    for (size_t offset = BOOT2_SIZE; offset + IMAGE_LABEL_SIZE <= size; offset += 4) {
        const uint8_t *found = firmware + offset;
        if (memcmp(found, magic, sizeof magic) != 0) {
            continue;
        }
        uint32_t firmware_size = get_le32(found + LABEL_FIRMWARE_SIZE);
        if (firmware_size >= offset + IMAGE_LABEL_SIZE && firmware_size <= size) {
            *label = (struct image_label){
                .magic = {IMAGE_LABEL_MAGIC},
                .firmware_size = firmware_size,
                .engine = get_le32(found + LABEL_ENGINE),
                .extension_offset = get_le32(found + LABEL_EXTENSION_OFFSET),
                .extension_crc = get_le32(found + LABEL_EXTENSION_CRC),
            };
            return offset;
        }
    }
    return 0;
}

/* The boot ROM erases a sector whole and then fills it in order, so its last bytes tell whether
 * the copy got through it. */
static uint32_t sample_crc(image_reader *read, void *flash, const struct image_contents *contents)
{
    uint32_t crc = CRC32_START;
    uint32_t rom_end = contents->rom_offset + contents->rom_size;
    uint32_t sector_end = (contents->rom_offset | (FLASH_SECTOR_SIZE - 1)) + 1;
    for (; sector_end <= rom_end; sector_end += FLASH_SECTOR_SIZE) {
        uint8_t sample[SAMPLE_SIZE];
        read(flash, sector_end - SAMPLE_SIZE, sample, sizeof sample);
        crc = crc32_add(crc, sample, sizeof sample);
    }
    return crc;
}

/* Covers the record too: it binds the label to everything that describes the ROM. */
static uint32_t extension_crc(const uint8_t *record, const uint8_t *extension)
{
    return crc32_add(crc32_add(CRC32_START, record, IMAGE_RECORD_SIZE), extension,
                     IMAGE_EXTENSION_SIZE);
}

static bool parse_record(const uint8_t *record, uint32_t offset, struct image_contents *contents)
{
    /* The ROM always follows the record, whatever its offset field says. */
    *contents = (struct image_contents){
        .type = record[RECORD_TYPE],
        .rom_size = get_le32(record + RECORD_SIZE),
        .rom_offset = offset + IMAGE_RECORD_SIZE,
    };
    memcpy(contents->name, record + RECORD_NAME, IMAGE_NAME_SIZE);
    return contents->type != 0 && contents->type != 0xFF && contents->rom_size != 0 &&
           (uint64_t)offset + IMAGE_RECORD_SIZE + contents->rom_size <= IMAGE_FLASH_LIMIT;
}

enum image_status image_open(const struct image_label *label, image_reader *read, void *flash,
                             struct image_contents *contents)
{
    uint8_t record[IMAGE_RECORD_SIZE];
    read(flash, label->firmware_size, record, sizeof record);
    if (!parse_record(record, label->firmware_size, contents)) {
        return IMAGE_NO_RECORD;
    }
    if (label->extension_offset == 0) {
        return IMAGE_OK;
    }
    if (label->extension_offset != contents->rom_offset + contents->rom_size) {
        return IMAGE_NO_RECORD;
    }

    uint8_t extension[IMAGE_EXTENSION_SIZE];
    read(flash, label->extension_offset, extension, sizeof extension);
    if (extension_crc(record, extension) != label->extension_crc) {
        return IMAGE_DAMAGED;
    }
    contents->has_extension = true;
    contents->options = get_le32(extension + EXTENSION_OPTIONS);
    contents->plain_start = get_le16(extension + EXTENSION_PLAIN_START);
    contents->rom_crc = get_le32(extension + EXTENSION_ROM_CRC);
    bool whole = sample_crc(read, flash, contents) == get_le32(extension + EXTENSION_SAMPLE_CRC);
    return whole ? IMAGE_OK : IMAGE_DAMAGED;
}

size_t image_packed_size(size_t firmware_size, size_t rom_size, bool has_extension)
{
    return firmware_size + IMAGE_RECORD_SIZE + rom_size +
           (has_extension ? IMAGE_EXTENSION_SIZE : 0);
}

static void pack_extension(uint8_t *flash, size_t firmware_size,
                           const struct image_contents *contents)
{
    uint32_t offset = contents->rom_offset + contents->rom_size;
    struct image_memory packed = {flash, offset};
    uint8_t *extension = flash + offset;
    memset(extension, 0, IMAGE_EXTENSION_SIZE);
    put_le16(extension + EXTENSION_VERSION, FORMAT_VERSION);
    put_le16(extension + EXTENSION_LENGTH, IMAGE_EXTENSION_SIZE);
    put_le32(extension + EXTENSION_OPTIONS, contents->options);
    put_le16(extension + EXTENSION_PLAIN_START, contents->plain_start);
    put_le32(extension + EXTENSION_ROM_CRC, contents->rom_crc);
    put_le32(extension + EXTENSION_SAMPLE_CRC, sample_crc(image_read_memory, &packed, contents));

    struct image_label found;
    uint8_t *label = flash + image_find_label(flash, firmware_size, &found);
    put_le32(label + LABEL_EXTENSION_OFFSET, offset);
    put_le32(label + LABEL_EXTENSION_CRC, extension_crc(flash + firmware_size, extension));
}

void image_pack(uint8_t *flash, const uint8_t *firmware, size_t firmware_size, const uint8_t *rom,
                struct image_contents *contents)
{
    contents->rom_offset = (uint32_t)firmware_size + IMAGE_RECORD_SIZE;
    contents->rom_crc = crc32_add(CRC32_START, rom, contents->rom_size);
    memcpy(flash, firmware, firmware_size);
    memcpy(flash + contents->rom_offset, rom, contents->rom_size);

    uint8_t *record = flash + firmware_size;
    memset(record, 0, IMAGE_RECORD_SIZE);
    memcpy(record + RECORD_NAME, contents->name, strlen(contents->name));
    record[RECORD_TYPE] = contents->type;
    put_le32(record + RECORD_SIZE, contents->rom_size);
    put_le32(record + RECORD_OFFSET, IMAGE_RECORD_SIZE);

    if (contents->has_extension) {
        pack_extension(flash, firmware_size, contents);
    }
}
