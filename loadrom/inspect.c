#include "loadrom/inspect.h"

#include <string.h>

#include "image/crc32.h"
#include "image/uf2.h"
#include "loadrom/memory.h"
#include "loadrom/room.h"
#include "loadrom/text.h"

enum {
    LARGEST_OTHER_FIRMWARE = 512 * KB,
    LONGEST_PATH = 1 * KB,
    UF2_MAGIC_SIZE = 8,
};

static bool is_known_type(uint8_t id)
{
    return rom_type_by_id(id) || id == IMAGE_SUNRISE || id == IMAGE_SUNRISE_MAPPER;
}

/* Another firmware does not say where it ends, but its record's ROM ends in the last block. */
static enum image_status search_record(struct image_memory *flash, struct image_contents *contents)
{
    struct image_label label = {.firmware_size = BOOT2_SIZE};
    for (; label.firmware_size < flash->size && label.firmware_size < LARGEST_OTHER_FIRMWARE;
         label.firmware_size++) {
        if (image_open(&label, image_read_memory, flash, contents) == IMAGE_OK &&
            is_known_type(contents->type) &&
            uf2_block_count(contents->rom_offset + contents->rom_size) ==
                uf2_block_count(flash->size)) {
            return IMAGE_OK;
        }
    }
    return IMAGE_NO_RECORD;
}

static void describe_stored(struct report *report, const char *name)
{
    struct image_contents *contents = &report->contents;
    const struct rom_type *type = rom_type_by_id(contents->type);
    if (type && !contents->has_extension) {
        contents->plain_start = type->usual_start;
    }
    report_set_name(report, name);
    report->size = contents->rom_size;
    report->detected_by = DETECTED_BY_RECORD;
}

/* A damaged directory could nest its folders thousands deep, so the path has a limit. */
static char *folder_path(const struct directory *directory, uint16_t parent)
{
    struct blob path = {0};
    blob_print(&path, "%s", "");
    for (struct directory_entry folder; parent != DIRECTORY_TOP && path.size < LONGEST_PATH;
         parent = folder.parent) {
        directory_read_name(directory, parent, &folder);
        struct blob longer = {0};
        blob_print(&longer, "%s%s%s", *folder.name ? folder.name : "?", path.size ? "/" : "",
                   (const char *)path.bytes);
        blob_free(&path);
        path = longer;
    }
    char *printable = text_printable(span_of((const char *)path.bytes));
    blob_free(&path);
    return printable;
}

/* Entries that share their bytes share the verdict too, which saves checking them again. */
static const struct report *find_original(const struct report *collection,
                                          const struct image_contents *contents)
{
    for (size_t i = 0; i < collection->entry_count; i++) {
        const struct image_contents *other = &collection->entries[i].contents;
        if (other->rom_offset == contents->rom_offset && other->rom_size == contents->rom_size &&
            other->rom_crc == contents->rom_crc && other->save_size == contents->save_size &&
            other->save_crc == contents->save_crc) {
            return &collection->entries[i];
        }
    }
    return NULL;
}

static bool list_entries(struct image_memory *flash, struct report *report)
{
    struct directory directory;
    if (!directory_open(&directory, &report->contents, image_read_memory, flash)) {
        return false;
    }
    report->entries = memory_allocate(directory.count, sizeof *report->entries);
    for (uint32_t i = 0; i < directory.count; i++) {
        struct directory_entry stored;
        bool is_whole = directory_read(&directory, i, &stored);
        const struct report *original = is_whole ? find_original(report, &stored.contents) : NULL;
        if (is_whole && stored.kind != DIRECTORY_FOLDER) {
            is_whole = original ? !original->is_damaged : image_is_intact(flash, &stored.contents);
        }
        if (stored.kind == DIRECTORY_ROM || stored.kind == DIRECTORY_NEXTOR || !is_whole) {
            struct report *entry = &report->entries[report->entry_count++];
            entry->contents = stored.contents;
            describe_stored(entry, stored.name);
            entry->folder = folder_path(&directory, stored.parent);
            entry->is_duplicate = original != NULL;
            entry->is_damaged = !is_whole;
        }
    }
    return true;
}

static enum image_status open_image(struct blob image, struct report *report)
{
    struct image_contents *contents = &report->contents;
    struct image_memory flash = {image.bytes, image.size};
    struct image_label label;
    if (!image_find_label(image.bytes, image.size, &label)) {
        report->engine = ENGINE_OTHER;
        return search_record(&flash, contents);
    }
    report->engine = label.engine == IMAGE_ENGINE_CLASSIC ? ENGINE_CLASSIC : ENGINE_DEFAULT;
    enum image_status status = image_open(&label, image_read_memory, &flash, contents);
    if (status != IMAGE_OK) {
        return status;
    }
    /* The firmware has time for a sample only; here every byte is checked. */
    bool is_whole = image_is_intact(&flash, contents) &&
                    (!report_is_collection(report) || list_entries(&flash, report));
    return is_whole ? IMAGE_OK : IMAGE_DAMAGED;
}

/* Loads again, into a larger flash, for as long as addresses wrap. */
static enum uf2_status load_flash(struct blob file, struct blob *image)
{
    for (size_t size = UF2_PAYLOAD_SIZE, end;;) {
        blob_resize(image, size);
        memset(image->bytes, 0xFF, size);
        enum uf2_status status = uf2_load(file.bytes, file.size, image->bytes, size, &end);
        if (end <= size) {
            blob_resize(image, end);
            return status;
        }
        while (size < end) {
            size *= 2;
        }
    }
}

bool inspect_is_uf2(struct source *file)
{
    uint8_t start[UF2_MAGIC_SIZE];
    return source_read(file, 0, start, sizeof start) && uf2_has_magic(start, sizeof start);
}

static bool load_image(struct source *file, const char *path, size_t flash_size, struct blob *image,
                       struct failure *failure)
{
    struct blob contents = {0};
    bool is_read = file->size <= INSPECT_LARGEST_UF2 && source_load(file, 0, file->size, &contents);
    enum uf2_status loaded = is_read ? load_flash(contents, image) : UF2_NOT_UF2;
    blob_free(&contents);
    if (file->size > INSPECT_LARGEST_UF2 || (loaded == UF2_OK && image->size > flash_size)) {
        return refuse(failure, "%s is too large: the flash holds %zu KB (--flash-size).", path,
                      flash_size / KB);
    }
    if (!is_read) {
        return refuse(failure, "cannot read %s. Copy or download it again.", path);
    }
    if (loaded != UF2_OK) {
        return refuse(failure, "%s %s.", path, uf2_status_text(loaded));
    }
    if (image->size < BOOT2_SIZE || !boot2_is_valid(image->bytes)) {
        return refuse(failure, "%s would not start: its boot2 checksum is wrong.", path);
    }
    return true;
}

bool inspect_uf2(struct source *file, const char *path, size_t flash_size, struct blob *image,
                 struct report *report, struct failure *failure)
{
    if (!load_image(file, path, flash_size, image, failure)) {
        return false;
    }
    enum image_status status = open_image(*image, report);
    if (status == IMAGE_NO_RECORD) {
        return refuse(failure, "%s is a UF2 file for the RP2040, but it holds no ROM record.",
                      path);
    }
    if (status == IMAGE_TOO_NEW) {
        return refuse(failure,
                      "%s has image format %u, and this loadrom reads formats up to %u. Use a "
                      "newer loadrom.",
                      path, report->contents.format_version, IMAGE_FORMAT_VERSION);
    }
    if (status == IMAGE_DAMAGED) {
        return refuse(failure, "%s is damaged: its ROM is not what was packed. Pack it again.",
                      path);
    }
    describe_stored(report, report->contents.name);
    report->flash_size = flash_size;
    report->flash_used =
        report->contents.image_end < image->size ? report->contents.image_end : image->size;
    if (report_is_collection(report)) {
        report->size = report->contents.rom_size = (uint32_t)report->flash_used;
    }
    report_note_limits(report);
    return room_check_image(report, report->size, failure);
}

bool inspect_check_entries(const struct report *report, const char *path, struct failure *failure)
{
    for (size_t i = 0; i < report->entry_count; i++) {
        if (report->entries[i].is_damaged) {
            return refuse(failure, "%s is damaged: %s is not what was packed. Pack it again.", path,
                          report->entries[i].name);
        }
    }
    return true;
}
