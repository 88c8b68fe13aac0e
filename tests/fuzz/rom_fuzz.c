/* The input is a file's name, a line feed, and the file: a ROM or an archive. Three bytes
 * FF n v stand for n KB of v, since sizes decide much and fuzzing long inputs is slow. */
#include <string.h>

#include "loadrom/game.h"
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

static void check_verdict(const struct input *rom)
{
    const struct image_contents *contents = &rom->game->report.contents;
    const struct rom_type *type = rom_type_by_id(contents->type);
    require(rom->size <= FLASH_SIZE);
    require(type && contents->rom_size <= type->max_size);
    require(contents->rom_size > 0 && contents->rom_size == rom->game->stored.size);
    require(contents->rom_size < rom->size + rom_type_bank_size(type));
    require(!(type->traits & ROM_PLAIN) ||
            contents->plain_start + contents->rom_size <= MSX_MEMORY_SIZE);
    require(text_is_valid(span_of(contents->name)) && text_is_valid(span_of(rom->title)));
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

    struct blob contents = expand(line_feed + 1, size - name_size);
    struct source file = source_in_memory(blob_bytes(contents));
    struct inputs inputs = {.largest_rom = FLASH_SIZE, .most_bytes = FLASH_SIZE};
    inputs_add(&inputs, &(struct input_place){.path = (char *)name.bytes}, &file);
    struct input *rom = inputs_first(&inputs, INPUT_ROM);
    if (rom && game_prepare(rom, &(struct recipe){.flash_size = FLASH_SIZE})) {
        check_verdict(rom);
    } else if (rom) {
        require(rom->problem && *rom->problem);
    }
    inputs_remove_all(&inputs);
    blob_free(&contents);
    blob_free(&name);
    return 0;
}
