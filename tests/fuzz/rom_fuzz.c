/* The input is a file's name, a line feed, and the file: a ROM or an archive. Three bytes
 * FF n v stand for n KB of v, since sizes decide much and fuzzing long inputs is slow. */
#include <string.h>

#include "loadrom/recognise.h"
#include "loadrom/text.h"
#include "recognise/header.h"
#include "tests/fuzz/fuzz.h"

enum {
    RUN_MARK = 0xFF,
    FLASH_SIZE = 256 * KB
};

static struct blob expand(const uint8_t *data, size_t size)
{
    struct blob file = {0};
    blob_resize(&file, 2 * FLASH_SIZE);
    size_t used = 0;
    for (size_t at = 0; at < size && used <= FLASH_SIZE; at++) {
        size_t length = 1;
        if (data[at] == RUN_MARK && at + 2 < size) {
            length = data[at + 1] ? data[at + 1] * KB : 1;
            at += 2;
        }
        memset(file.bytes + used, data[at], length);
        used += length;
    }
    blob_resize(&file, used);
    return file;
}

static void check_verdict(const struct dump *dump, const struct image_contents *contents)
{
    const struct rom_type *type = rom_type_by_id(contents->type);
    require(dump->rom.size <= FLASH_SIZE);
    require(type && contents->rom_size <= type->max_size);
    require(contents->rom_size > 0 && contents->rom_size <= dump->rom.size);
    require(!(type->traits & ROM_PLAIN) ||
            contents->plain_start + contents->rom_size <= MSX_MEMORY_SIZE);
    require(text_is_valid(span_of(contents->name)) && text_is_valid(span_of(dump->member)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *line_feed = memchr(data, '\n', size);
    if (!line_feed) {
        return 0;
    }
    size_t name_size = (size_t)(line_feed - data) + 1;
    struct blob name = blob_copy(data, name_size);
    name.bytes[name_size - 1] = '\0';

    struct dump dump = {.path = (char *)name.bytes, .rom = expand(line_feed + 1, size - name_size)};
    struct options options = options_defaults();
    struct report report = {0};
    struct failure failure = {0};
    if (dump_unpack(&dump, FLASH_SIZE, &failure) &&
        recognise(&dump, (struct blob){0}, &options, &report, &failure)) {
        check_verdict(&dump, &report.contents);
    } else {
        require(failure.status == STATUS_REFUSED && *failure.message);
    }
    blob_free(&dump.rom);
    blob_free(&name);
    return 0;
}
