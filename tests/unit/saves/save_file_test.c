#include <string.h>

#include "image/image.h"
#include "saves/save.h"
#include "saves/save_file.h"
#include "tests/support/fake_flash.h"
#include "tests/support/unit.h"

enum {
    KB = 1 << 10,
    ROM_SIZE = 512 * KB,
    LARGEST_FILE = 8192 * KB,
};

static uint8_t rom[ROM_SIZE], file[LARGEST_FILE], memory[LARGEST_FILE];
static uint64_t seed = 1;

static void fill_with_noise(uint8_t *bytes, uint32_t size)
{
    for (uint32_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)random_next(&seed);
    }
}

/* Packs the file, and leaves in `memory` what the game would find. */
static enum save_file_status load(uint8_t type, uint32_t file_size)
{
    const struct save_game game = {type, rom, ROM_SIZE};
    const struct save_shape shape = save_shape_of(type, ROM_SIZE);
    struct fake_flash flash;
    struct save_reader reader;
    size_t size = 0;
    fake_flash_init(&flash, SAVE_PACKED_MOST, 1);
    enum save_file_status status =
        save_file_pack(&game, file, file_size, flash.bytes, SAVE_PACKED_MOST, &size);
    memset(memory, 0xFF, shape.size);
    if (shape.medium == SAVE_IN_FLASH_CHIP) {
        memcpy(memory, rom + shape.first, ROM_SIZE - shape.first);
    }
    save_reader_start_packed(&reader, &flash.device, (struct flash_region){0, (uint32_t)size});
    while (save_reader_next(&reader)) {
        save_reader_apply(&reader, shape.first, memory, shape.size);
    }
    fake_flash_free(&flash);
    return status;
}

TEST(takes_the_files_of_openmsx)
{
    static const struct {
        uint8_t type;
        uint32_t size;
    } files[] = {{IMAGE_ASCII8_SRAM2, 2 * KB}, {IMAGE_ASCII16_SRAM8, 8 * KB},
                 {IMAGE_KOEI_SRAM32, 32 * KB}, {IMAGE_GAME_MASTER2, 8 * KB},
                 {IMAGE_MANBOW2, 64 * KB},     {IMAGE_HAMARAJA_NIGHT, 128 * KB}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        fill_with_noise(file, files[i].size);
        assert_int_equal(load(files[i].type, files[i].size), SAVE_FILE_OK);
        assert_memory_equal(memory, file, files[i].size);
        assert_int_equal(load(files[i].type, files[i].size - 1), SAVE_FILE_WRONG_SIZE);
        assert_int_equal(load(files[i].type, 0), SAVE_FILE_WRONG_SIZE);
    }
    assert_int_equal(load(IMAGE_ASCII8, 8 * KB), SAVE_FILE_CANNOT_SAVE);
}

TEST(takes_what_an_ascii16x_changed_in_its_whole_chip)
{
    memset(file, 0xFF, sizeof file);
    memcpy(file, rom, ROM_SIZE - 64 * KB);
    fill_with_noise(file + 100, 10);
    fill_with_noise(file + sizeof file - 20 * KB, 20 * KB);
    assert_int_equal(load(IMAGE_ASCII16X, sizeof file), SAVE_FILE_OK);
    assert_int_equal(memcmp(memory, file, sizeof file), 0);

    fill_with_noise(file, 200 * KB);
    assert_int_equal(load(IMAGE_ASCII16X, sizeof file), SAVE_FILE_TOO_MANY_CHANGES);
}

TEST(takes_the_sizes_of_bluemsx)
{
    fill_with_noise(file, ROM_SIZE);
    assert_int_equal(load(IMAGE_MANBOW2, ROM_SIZE), SAVE_FILE_OK);
    assert_memory_equal(memory, file + 448 * KB, 64 * KB);

    assert_int_equal(load(IMAGE_ASCII16_SRAM8, 2 * KB), SAVE_FILE_OK);
    assert_memory_equal(memory + 6 * KB, file, 2 * KB);

    assert_int_equal(load(IMAGE_ASCII8_SRAM32, 8 * KB), SAVE_FILE_OK);
    assert_memory_equal(memory, file, 8 * KB);
    assert_true(save_is_all(memory + 8 * KB, 24 * KB, 0xFF));

    assert_int_equal(load(IMAGE_KOEI_SRAM8, 32 * KB), SAVE_FILE_DOES_NOT_FIT);
    memset(file, 0xFF, 24 * KB);
    assert_int_equal(load(IMAGE_KOEI_SRAM8, 32 * KB), SAVE_FILE_OK);
    assert_memory_equal(memory, file + 24 * KB, 8 * KB);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(takes_the_files_of_openmsx),
        cmocka_unit_test(takes_what_an_ascii16x_changed_in_its_whole_chip),
        cmocka_unit_test(takes_the_sizes_of_bluemsx),
    };
    fill_with_noise(rom, sizeof rom);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
