#include "image/directory.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"

/* The number of entries, a row for each, and then their names. */
enum {
    COUNT_SIZE = 4,
    ROW_SIZE = 68,
};

enum row_field {
    ROW_KIND = 0,
    ROW_TYPE = 1,
    ROW_PARENT = 2,
    ROW_NAME_OFFSET = 4,
    ROW_NAME_LENGTH = 8,
    ROW_VOLUME = 9,
    ROW_PLAIN_START = 10,
    ROW_OPTIONS = 12,
    ROW_ROM_OFFSET = 16,
    ROW_ROM_SIZE = 20,
    ROW_ROM_CRC = 24,
    ROW_SAMPLE_CRC = 28,
    ROW_SAVE_SIZE = 32,
    ROW_SAVE_CRC = 36,
    ROW_SHA1 = 40,
    ROW_ALTERNATIVES = 60,
    ROW_CRC = 64,
};

enum {
    LARGEST_BANK = 16 << 10,
    ALWAYS_COPIED_TO_RAM = 32 << 10,
};

static uint32_t row_offset(size_t index)
{
    return (uint32_t)(COUNT_SIZE + index * ROW_SIZE);
}

static uint32_t row_crc(const uint8_t *row, const char *name)
{
    return crc32_add(crc32_add(CRC32_START, row, ROW_CRC), (const uint8_t *)name, strlen(name));
}

bool directory_open(struct directory *directory, const struct image_contents *collection,
                    image_reader *read, void *flash)
{
    uint8_t count[COUNT_SIZE];
    read(flash, collection->rom_offset, count, sizeof count);
    *directory = (struct directory){
        .read = read,
        .flash = flash,
        .offset = collection->rom_offset,
        .size = collection->rom_size,
        .image_end = collection->image_end,
    };
    if (collection->type != IMAGE_COLLECTION || get_le32(count) > DIRECTORY_MOST_ENTRIES ||
        row_offset(get_le32(count)) > directory->size) {
        return false;
    }
    directory->count = get_le32(count);
    return true;
}

/* `fields` are a row's, from ROW_NAME_OFFSET on. */
static struct flash_region name_region(const struct directory *directory, const uint8_t *fields)
{
    uint32_t offset = get_le32(fields);
    uint32_t length = fields[ROW_NAME_LENGTH - ROW_NAME_OFFSET];
    bool is_inside = offset <= directory->size && length <= directory->size - offset;
    return (struct flash_region){directory->offset + (is_inside ? offset : 0),
                                 is_inside ? length : 0};
}

struct flash_region directory_find_name(const struct directory *directory, uint32_t index)
{
    uint8_t fields[ROW_NAME_LENGTH + 1 - ROW_NAME_OFFSET];
    directory->read(directory->flash, directory->offset + row_offset(index) + ROW_NAME_OFFSET,
                    fields, sizeof fields);
    return name_region(directory, fields);
}

/* Reads the first `size` bytes of a row, and the name that they point to. */
static void read_row(const struct directory *directory, uint32_t index, uint8_t *row, size_t size,
                     struct directory_entry *entry)
{
    directory->read(directory->flash, directory->offset + row_offset(index), row, size);
    uint16_t parent = get_le16(row + ROW_PARENT);
    entry->kind = row[ROW_KIND];
    entry->parent = parent < index ? parent : DIRECTORY_TOP;

    struct flash_region name = name_region(directory, row + ROW_NAME_OFFSET);
    directory->read(directory->flash, name.offset, entry->name, name.size);
    entry->name[name.size] = '\0';
}

void directory_read_name(const struct directory *directory, uint32_t index,
                         struct directory_entry *entry)
{
    uint8_t row[ROW_NAME_LENGTH + 1];
    read_row(directory, index, row, sizeof row, entry);
}

bool directory_read(const struct directory *directory, uint32_t index,
                    struct directory_entry *entry)
{
    uint8_t row[ROW_SIZE];
    read_row(directory, index, row, sizeof row, entry);
    struct image_contents *contents = &entry->contents;
    *contents = (struct image_contents){
        .type = row[ROW_TYPE],
        .rom_size = get_le32(row + ROW_ROM_SIZE),
        .options = get_le32(row + ROW_OPTIONS),
        .plain_start = get_le16(row + ROW_PLAIN_START),
        .volume = row[ROW_VOLUME],
        .has_extension = true,
        .save_size = get_le32(row + ROW_SAVE_SIZE),
        .rom_offset = get_le32(row + ROW_ROM_OFFSET),
        .rom_crc = get_le32(row + ROW_ROM_CRC),
        .sample_crc = get_le32(row + ROW_SAMPLE_CRC),
        .save_crc = get_le32(row + ROW_SAVE_CRC),
        .image_end = directory->image_end,
        .format_version = IMAGE_FORMAT_VERSION,
    };
    memcpy(contents->sha1, row + ROW_SHA1, IMAGE_SHA1_SIZE);
    memcpy(entry->alternatives, row + ROW_ALTERNATIVES, DIRECTORY_ALTERNATIVES);
    uint64_t end = (uint64_t)contents->rom_offset + contents->rom_size + contents->save_size;
    return row_crc(row, entry->name) == get_le32(row + ROW_CRC) && end <= directory->image_end;
}

static uint64_t round_up(uint64_t size, uint64_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static size_t stored_size(const struct directory_item *item)
{
    return (size_t)item->entry.contents.rom_size + item->entry.contents.save_size;
}

/* The menu can give a ROM a mapper with larger banks, whose last must not show the next entry. */
static uint64_t footprint(const struct directory_item *item)
{
    size_t size = stored_size(item);
    bool may_run_from_flash = item->entry.kind == DIRECTORY_ROM && size > ALWAYS_COPIED_TO_RAM;
    return round_up(size, may_run_from_flash ? LARGEST_BANK : NOR_SECTOR_SIZE);
}

static bool has_same_bytes(const struct directory_item *item, const struct directory_item *other)
{
    const struct image_contents *ours = &item->entry.contents;
    const struct image_contents *theirs = &other->entry.contents;
    return other->bytes && !other->is_duplicate && ours->rom_size == theirs->rom_size &&
           ours->save_size == theirs->save_size &&
           memcmp(ours->sha1, theirs->sha1, IMAGE_SHA1_SIZE) == 0 &&
           memcmp(item->bytes, other->bytes, stored_size(item)) == 0;
}

static const struct directory_item *find_original(const struct directory_item *items, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (has_same_bytes(&items[index], &items[i])) {
            return &items[i];
        }
    }
    return NULL;
}

static size_t directory_size(const struct directory_item *items, size_t count)
{
    size_t size = row_offset(count);
    for (size_t i = 0; i < count; i++) {
        size += strlen(items[i].entry.name);
    }
    return size;
}

uint64_t directory_lay_out(size_t firmware_size, struct directory_item *items, size_t count)
{
    uint64_t end = round_up(image_packed_size(firmware_size, directory_size(items, count), true),
                            NOR_SECTOR_SIZE);
    for (size_t i = 0; i < count; i++) {
        struct directory_item *item = &items[i];
        const struct directory_item *original = item->bytes ? find_original(items, i) : NULL;
        item->is_duplicate = original != NULL;
        if (original) {
            item->entry.contents.rom_offset = original->entry.contents.rom_offset;
        } else if (item->bytes) {
            item->entry.contents.rom_offset = (uint32_t)end;
            end += footprint(item);
        }
    }
    return end;
}

static void pack_row(uint8_t *row, uint32_t name_offset, const struct directory_entry *entry)
{
    const struct image_contents *contents = &entry->contents;
    row[ROW_KIND] = entry->kind;
    row[ROW_TYPE] = contents->type;
    put_le16(row + ROW_PARENT, entry->parent);
    put_le32(row + ROW_NAME_OFFSET, name_offset);
    row[ROW_NAME_LENGTH] = (uint8_t)strlen(entry->name);
    row[ROW_VOLUME] = contents->volume;
    put_le16(row + ROW_PLAIN_START, contents->plain_start);
    put_le32(row + ROW_OPTIONS, contents->options);
    put_le32(row + ROW_ROM_OFFSET, contents->rom_offset);
    put_le32(row + ROW_ROM_SIZE, contents->rom_size);
    put_le32(row + ROW_ROM_CRC, contents->rom_crc);
    put_le32(row + ROW_SAMPLE_CRC, contents->sample_crc);
    put_le32(row + ROW_SAVE_SIZE, contents->save_size);
    put_le32(row + ROW_SAVE_CRC, contents->save_crc);
    memcpy(row + ROW_SHA1, contents->sha1, IMAGE_SHA1_SIZE);
    memcpy(row + ROW_ALTERNATIVES, entry->alternatives, DIRECTORY_ALTERNATIVES);
    put_le32(row + ROW_CRC, row_crc(row, entry->name));
}

static void pack_bytes(uint8_t *flash, struct directory_item *items, size_t index)
{
    struct image_contents *contents = &items[index].entry.contents;
    if (items[index].is_duplicate) {
        const struct image_contents *original = &find_original(items, index)->entry.contents;
        contents->rom_crc = original->rom_crc;
        contents->sample_crc = original->sample_crc;
        contents->save_crc = original->save_crc;
    } else {
        memcpy(flash + contents->rom_offset, items[index].bytes, stored_size(&items[index]));
        image_compute_crcs(flash, contents);
    }
}

void directory_pack(uint8_t *flash, size_t size, const uint8_t *firmware, size_t firmware_size,
                    struct directory_item *items, size_t count, struct image_contents *collection)
{
    memset(flash, 0xFF, size);
    uint8_t *directory = flash + firmware_size + IMAGE_RECORD_SIZE;
    put_le32(directory, (uint32_t)count);
    uint32_t name_offset = row_offset(count);
    for (size_t i = 0; i < count; i++) {
        const struct directory_entry *entry = &items[i].entry;
        if (items[i].bytes) {
            pack_bytes(flash, items, i);
        }
        uint8_t *row = directory + row_offset(i);
        pack_row(row, name_offset, entry);
        memcpy(directory + name_offset, entry->name, row[ROW_NAME_LENGTH]);
        name_offset += row[ROW_NAME_LENGTH];
    }
    collection->type = IMAGE_COLLECTION;
    collection->has_extension = true;
    collection->rom_size = name_offset;
    collection->save_size = 0;
    collection->image_end = (uint32_t)size;
    image_pack(flash, firmware, firmware_size, directory, collection);
}
