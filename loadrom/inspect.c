#include "loadrom/inspect.h"

#include <string.h>

#include "image/crc32.h"
#include "image/uf2.h"
#include "loadrom/text.h"

enum {
    LARGEST_OTHER_FIRMWARE = 512 * KB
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

static enum image_status open_image(struct blob image, struct report *report)
{
    struct image_contents *contents = &report->contents;
    struct image_memory flash = {image.bytes, image.size};
    struct image_label label;
    if (!image_find_label(image.bytes, image.size, &label)) {
        report->engine = "other";
        return search_record(&flash, contents);
    }
    report->engine = label.engine == IMAGE_ENGINE_CLASSIC ? "classic" : "default";
    enum image_status status = image_open(&label, image_read_memory, &flash, contents);
    if (status != IMAGE_OK) {
        return status;
    }
    /* The firmware has time for a sample only; here every byte is checked. */
    return image_is_intact(&flash, contents) ? IMAGE_OK : IMAGE_DAMAGED;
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

bool inspect_uf2(struct blob file, const char *path, struct blob *image, struct report *report,
                 struct failure *failure)
{
    enum uf2_status loaded = load_flash(file, image);
    if (loaded != UF2_OK) {
        return refuse(failure, "%s %s.", path, uf2_status_text(loaded));
    }
    if (image->size < BOOT2_SIZE || !boot2_is_valid(image->bytes)) {
        return refuse(failure, "%s would not start: its boot2 checksum is wrong.", path);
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
    struct image_contents stored = report->contents;
    const struct rom_type *type = rom_type_by_id(stored.type);
    if (type && !stored.has_extension) {
        report->contents.plain_start = type->usual_start;
    }
    text_copy_printable(report->contents.name, sizeof stored.name, span_of(stored.name));
    report->size = stored.rom_size;
    report->detected_by = DETECTED_BY_RECORD;
    report_note_traits(report);
    return true;
}
