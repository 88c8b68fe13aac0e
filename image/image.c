#include "image/image.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "image/flash_device.h"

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
    LABEL_PROGRAMS_OFFSET = 24,
};

enum extension_field {
    EXTENSION_VERSION = 0,
    EXTENSION_LENGTH = 2,
    EXTENSION_OPTIONS = 4,
    EXTENSION_PLAIN_START = 8,
    EXTENSION_VOLUME = 10,
    EXTENSION_ROM_CRC = 12,
    EXTENSION_SAMPLE_CRC = 16,
    EXTENSION_SAVE_SIZE = 20,
    EXTENSION_SAVE_CRC = 24,
    EXTENSION_IMAGE_END = 28,
    EXTENSION_SHA1 = 32,
};

enum {
    SHORTEST_EXTENSION = 32, /* format 1's */
    LONGEST_EXTENSION = 256, /* that any later format may have */
    SAMPLE_SIZE = 8,         /* 16 MB of ROM then take about 7 ms at boot */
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
                .programs_offset = get_le32(found + LABEL_PROGRAMS_OFFSET),
            };
            return offset;
        }
    }
    return 0;
}

void image_put_label(uint8_t *firmware, size_t offset, const struct image_label *label)
{
    put_le32(firmware + offset + LABEL_FIRMWARE_SIZE, label->firmware_size);
    put_le32(firmware + offset + LABEL_EXTENSION_OFFSET, label->extension_offset);
    put_le32(firmware + offset + LABEL_EXTENSION_CRC, label->extension_crc);
}

/* The boot ROM erases a sector whole and then fills it in order, so its last bytes tell whether
 * the copy got through it. */
uint32_t image_sample_crc(image_reader *read, void *flash, const struct image_contents *contents)
{
    uint32_t crc = CRC32_START;
    uint32_t rom_end = contents->rom_offset + contents->rom_size;
    uint32_t sector_end = (contents->rom_offset | (NOR_SECTOR_SIZE - 1)) + 1;
    for (; sector_end <= rom_end; sector_end += NOR_SECTOR_SIZE) {
        uint8_t sample[SAMPLE_SIZE];
        read(flash, sector_end - SAMPLE_SIZE, sample, sizeof sample);
        crc = crc32_add(crc, sample, sizeof sample);
    }
    return crc;
}

/* Covers the record too: it binds the label to everything that describes the ROM. */
static uint32_t extension_crc(const uint8_t *record, const uint8_t *extension, size_t length)
{
    return crc32_add(crc32_add(CRC32_START, record, IMAGE_RECORD_SIZE), extension, length);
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
    contents->image_end = contents->rom_offset + contents->rom_size;
    return contents->type != 0 && contents->type != 0xFF && contents->rom_size != 0 &&
           (uint64_t)offset + IMAGE_RECORD_SIZE + contents->rom_size <= IMAGE_FLASH_LIMIT;
}

/* The fields that format 1 lacks are zero in `extension`. */
static void parse_extension(const uint8_t *extension, struct image_contents *contents)
{
    contents->has_extension = true;
    contents->options = get_le32(extension + EXTENSION_OPTIONS);
    contents->plain_start = get_le16(extension + EXTENSION_PLAIN_START);
    contents->volume = extension[EXTENSION_VOLUME];
    contents->rom_crc = get_le32(extension + EXTENSION_ROM_CRC);
    contents->sample_crc = get_le32(extension + EXTENSION_SAMPLE_CRC);
    contents->save_size = get_le32(extension + EXTENSION_SAVE_SIZE);
    contents->save_crc = get_le32(extension + EXTENSION_SAVE_CRC);
    contents->image_end = get_le32(extension + EXTENSION_IMAGE_END);
    memcpy(contents->sha1, extension + EXTENSION_SHA1, IMAGE_SHA1_SIZE);
}

static enum image_status open_extension(const struct image_label *label, const uint8_t *record,
                                        image_reader *read, void *flash,
                                        struct image_contents *contents)
{
    uint8_t extension[LONGEST_EXTENSION];
    read(flash, label->extension_offset, extension, sizeof extension);
    uint32_t length = get_le16(extension + EXTENSION_LENGTH);
    if (length < SHORTEST_EXTENSION || length > LONGEST_EXTENSION ||
        extension_crc(record, extension, length) != label->extension_crc) {
        return IMAGE_DAMAGED;
    }
    contents->format_version = get_le16(extension + EXTENSION_VERSION);
    if (contents->format_version > IMAGE_FORMAT_VERSION) {
        return IMAGE_TOO_NEW;
    }
    memset(extension + length, 0, sizeof extension - length);
    parse_extension(extension, contents);
    uint32_t extension_end = label->extension_offset + length;
    if (contents->image_end < extension_end) {
        contents->image_end = extension_end;
    }
    bool is_whole = contents->save_size == label->extension_offset - image_save_offset(contents) &&
                    image_sample_crc(read, flash, contents) == contents->sample_crc;
    return is_whole ? IMAGE_OK : IMAGE_DAMAGED;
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
    if (label->extension_offset < image_save_offset(contents) ||
        label->extension_offset >= IMAGE_FLASH_LIMIT) {
        return IMAGE_NO_RECORD;
    }
    return open_extension(label, record, read, flash, contents);
}

bool image_is_intact(const struct image_memory *flash, const struct image_contents *contents)
{
    if ((uint64_t)contents->rom_offset + contents->rom_size + contents->save_size > flash->size) {
        return false;
    }
    struct image_contents found = *contents;
    image_compute_crcs(flash->bytes, &found);
    return !contents->has_extension ||
           (found.rom_crc == contents->rom_crc && found.save_crc == contents->save_crc);
}

void image_compute_crcs(const uint8_t *flash, struct image_contents *contents)
{
    uint32_t save_offset = image_save_offset(contents);
    struct image_memory memory = {flash, save_offset};
    contents->rom_crc = crc32_add(CRC32_START, flash + contents->rom_offset, contents->rom_size);
    contents->sample_crc = image_sample_crc(image_read_memory, &memory, contents);
    contents->save_crc =
        contents->save_size ? crc32_add(CRC32_START, flash + save_offset, contents->save_size) : 0;
}

size_t image_packed_size(size_t firmware_size, size_t rom_size, bool has_extension)
{
    return firmware_size + IMAGE_RECORD_SIZE + rom_size +
           (has_extension ? IMAGE_EXTENSION_SIZE : 0);
}

static void pack_extension(uint8_t *flash, size_t firmware_size, struct image_contents *contents)
{
    uint32_t offset = image_save_offset(contents) + contents->save_size;
    contents->format_version = IMAGE_FORMAT_VERSION;
    if (contents->type != IMAGE_COLLECTION) {
        contents->image_end = offset + IMAGE_EXTENSION_SIZE;
    }
    uint8_t *extension = memset(flash + offset, 0, IMAGE_EXTENSION_SIZE);
    put_le16(extension + EXTENSION_VERSION, contents->format_version);
    put_le16(extension + EXTENSION_LENGTH, IMAGE_EXTENSION_SIZE);
    put_le32(extension + EXTENSION_OPTIONS, contents->options);
    put_le16(extension + EXTENSION_PLAIN_START, contents->plain_start);
    extension[EXTENSION_VOLUME] = contents->volume;
    put_le32(extension + EXTENSION_ROM_CRC, contents->rom_crc);
    put_le32(extension + EXTENSION_SAMPLE_CRC, contents->sample_crc);
    put_le32(extension + EXTENSION_SAVE_SIZE, contents->save_size);
    put_le32(extension + EXTENSION_SAVE_CRC, contents->save_crc);
    put_le32(extension + EXTENSION_IMAGE_END, contents->image_end);
    memcpy(extension + EXTENSION_SHA1, contents->sha1, IMAGE_SHA1_SIZE);

    struct image_label label = {0};
    size_t label_offset = image_find_label(flash, firmware_size, &label);
    label.extension_offset = offset;
    label.extension_crc = extension_crc(flash + firmware_size, extension, IMAGE_EXTENSION_SIZE);
    image_put_label(flash, label_offset, &label);
}

void image_pack(uint8_t *flash, const uint8_t *firmware, size_t firmware_size, const uint8_t *rom,
                struct image_contents *contents)
{
    contents->rom_offset = (uint32_t)firmware_size + IMAGE_RECORD_SIZE;
    memcpy(flash, firmware, firmware_size);
    memmove(flash + contents->rom_offset, rom, contents->rom_size + contents->save_size);
    image_compute_crcs(flash, contents);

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
