#include "loadrom/pack.h"

#include <string.h>

#include "image/crc32.h"
#include "image/programs.h"
#include "loadrom/files.h"

extern const uint8_t firmware_default[], firmware_classic[];
extern const size_t firmware_default_size, firmware_classic_size;

static bool load_firmware(const struct options *options, struct blob *firmware,
                          struct failure *failure)
{
    if (!options->firmware) {
        *firmware = options->classic ? blob_copy(firmware_classic, firmware_classic_size)
                                     : blob_copy(firmware_default, firmware_default_size);
    } else if (!file_read(options->firmware, IMAGE_FLASH_LIMIT, firmware, failure)) {
        return false;
    }
    if (firmware->size <= BOOT2_SIZE || !boot2_is_valid(firmware->bytes)) {
        return refuse(failure,
                      "%s is not an RP2040 firmware binary: its boot2 checksum is wrong, so the "
                      "chip would not start it. --firmware takes a .bin file, not a .uf2 or .elf.",
                      options->firmware ? options->firmware : "the built-in firmware");
    }
    return true;
}

/* The firmware serves whole banks, and would show whatever follows the ROM in flash. */
static void pad_to_whole_banks(struct blob *rom, struct image_contents *contents)
{
    const struct rom_type *type = rom_type_by_id(contents->type);
    size_t size = contents->rom_size;
    size_t bank_size = type ? rom_type_bank_size(type) : 1;
    blob_resize(rom, (size + bank_size - 1) / bank_size * bank_size);
    memset(rom->bytes + size, 0xFF, rom->size - size);
    contents->rom_size = (uint32_t)rom->size;
}

static bool fit_bare_record(struct report *report, struct failure *failure)
{
    struct image_contents *contents = &report->contents;
    const struct rom_type *type = rom_type_by_id(contents->type);
    if (type && type->traits & ROM_PLAIN && contents->plain_start != type->usual_start) {
        return refuse(failure,
                      "the ROM starts at %04Xh, but --firmware packs only the record, which puts "
                      "it at %04Xh. Use the built-in firmware.",
                      contents->plain_start, type->usual_start);
    }
    if (contents->options & IMAGE_NOT_MIRRORED) {
        contents->options &= ~IMAGE_NOT_MIRRORED;
        report_note(report, "This ROM should not be mirrored, but the record cannot say so.");
    }
    return true;
}

static bool join(struct blob firmware, struct blob rom, size_t flash_size,
                 struct image_contents *contents, struct blob *image, struct failure *failure)
{
    if (contents->has_extension) {
        firmware.size = programs_keep_needed(firmware.bytes, firmware.size, contents);
    }
    size_t size = image_packed_size(firmware.size, contents->rom_size, contents->has_extension);
    if (size > flash_size) {
        size_t overhead = size - contents->rom_size;
        return refuse(failure,
                      "the ROM is too large: it takes %zu bytes, and %zu KB of flash "
                      "(--flash-size) have room for %zu beside the firmware.",
                      size - overhead, flash_size / KB,
                      flash_size > overhead ? flash_size - overhead : 0);
    }
    blob_resize(image, size);
    image_pack(image->bytes, firmware.bytes, firmware.size, rom.bytes, contents);
    return true;
}

bool pack(struct blob *rom, const struct options *options, struct report *report,
          struct blob *image, struct failure *failure)
{
    report->engine = options->firmware ? "other" : options->classic ? "classic" : "default";
    report->contents.has_extension = !options->firmware;
    if (!options->firmware) {
        pad_to_whole_banks(rom, &report->contents);
    } else if (!fit_bare_record(report, failure)) {
        return false;
    }
    struct blob firmware = {0};
    bool good = load_firmware(options, &firmware, failure) &&
                join(firmware, *rom, options->flash_size, &report->contents, image, failure);
    blob_free(&firmware);
    return good;
}
