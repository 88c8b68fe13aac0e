/* The input is the contents of flash. The first byte places the record if there is no label. */
#include <string.h>

#include "image/image.h"
#include "tests/fuzz/fuzz.h"

/* Whatever a record says, packing it again must give an image that says the same. */
static void check_round_trip(struct image_contents contents, const uint8_t *rom)
{
    static const uint8_t firmware[512] = {[256] = IMAGE_LABEL_MAGIC, 0x00, 0x02};
    contents.has_extension = true;
    size_t size = image_packed_size(sizeof firmware, contents.rom_size, true);
    uint8_t *packed = malloc(size);
    image_pack(packed, firmware, sizeof firmware, rom, &contents);

    struct image_label label;
    struct image_contents again;
    require(image_find_label(packed, size, &label));
    require(image_open(&label, image_read_memory, &(struct image_memory){packed, size}, &again) ==
            IMAGE_OK);
    require(strcmp(again.name, contents.name) == 0 && again.type == contents.type);
    require(again.rom_size == contents.rom_size && again.options == contents.options);
    free(packed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct image_label label;
    if (!image_find_label(data, size, &label)) {
        label = (struct image_label){.firmware_size = size ? data[0] : 0};
    }
    struct image_contents contents;
    if (image_open(&label, image_read_memory, &(struct image_memory){data, size}, &contents) !=
        IMAGE_OK) {
        return 0;
    }
    uint64_t end = (uint64_t)contents.rom_offset + contents.rom_size;
    require(contents.rom_offset > label.firmware_size && end <= IMAGE_FLASH_LIMIT);
    require(contents.rom_size > 0 && strlen(contents.name) <= IMAGE_NAME_SIZE);
    if (end <= size) {
        check_round_trip(contents, data + contents.rom_offset);
    }
    return 0;
}
