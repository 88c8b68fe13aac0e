/* The input is a zip or gzip archive, of which a collection is planned and packed. */
#include "loadrom/plan.h"
#include "loadrom/text.h"
#include "tests/fuzz/fuzz.h"

enum {
    FLASH_SIZE = 128 * KB
};

static void check_input(const struct input *input)
{
    require(!input->content != !input->problem);
    require(input->kind != INPUT_ROM || (input->size > 0 && input->size <= FLASH_SIZE));
    require(text_is_valid(span_of(input->name)) && text_is_valid(span_of(input->folder)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct inputs inputs = {.largest_rom = FLASH_SIZE, .most_bytes = 2 * FLASH_SIZE};
    struct source file = source_in_memory((struct bytes){data, size});
    inputs_add(&inputs, &(struct input_place){.path = "x"}, &file);
    require(inputs.count > 0 && !file.has_failed);
    for (size_t i = 0; i < inputs.count; i++) {
        check_input(inputs.items[i]);
    }

    /* Just enough of a firmware: room for boot2, and a label. */
    static const uint8_t firmware[512] = {[256] = IMAGE_LABEL_MAGIC, 0x00, 0x02};
    struct recipe recipe = {
        .mode = MODE_MENU, .flash_size = FLASH_SIZE, .firmware = {firmware, sizeof firmware}};
    struct plan plan;
    struct failure failure;
    if (plan_make(&plan, &inputs, &recipe, &failure)) {
        struct blob image = plan_pack(&plan);
        require(image.size <= FLASH_SIZE);
        blob_free(&image);
    }
    plan_free(&plan);
    inputs_remove_all(&inputs);
    require(inputs.content_bytes == 0 && inputs.content_count == 0);
    return 0;
}
