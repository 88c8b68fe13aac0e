#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "image/image.h"
#include "image/uf2.h"
#include "tests/support/unit.h"

enum {
    FIRMWARE_SIZE = 1000,
    LABEL_OFFSET = 512,
    ROM_SIZE = 40000,
    FLASH_SIZE = 65536
};

static uint8_t flash[FLASH_SIZE];
static uint8_t rom[ROM_SIZE];

static size_t pack(bool has_extension)
{
    uint8_t firmware[FIRMWARE_SIZE] = {[LABEL_OFFSET] = IMAGE_LABEL_MAGIC};
    put_le32(firmware + LABEL_OFFSET + 8, FIRMWARE_SIZE);
    uint64_t seed = random_seed();
    for (size_t i = 0; i < ROM_SIZE; i++) {
        rom[i] = (uint8_t)random_next(&seed);
    }
    struct image_contents contents = {.name = "Game",
                                      .type = IMAGE_ASCII8,
                                      .rom_size = ROM_SIZE,
                                      .options = IMAGE_BRIDGE,
                                      .plain_start = 0x8000,
                                      .has_extension = has_extension};
    memset(flash, 0xFF, sizeof flash);
    image_pack(flash, firmware, sizeof firmware, rom, &contents);
    return image_packed_size(FIRMWARE_SIZE, ROM_SIZE, has_extension);
}

static enum image_status open_flash(size_t size, struct image_contents *contents)
{
    struct image_label label;
    assert_int_equal(image_find_label(flash, sizeof flash, &label), LABEL_OFFSET);
    return image_open(&label, image_read_memory, &(struct image_memory){flash, size}, contents);
}

static void crc_has_the_published_check_value(void **state)
{
    (void)state;
    assert_int_equal(crc32_add(CRC32_START, (const uint8_t *)"123456789", 9), 0x0376E6E7);
}

static void record_is_59_bytes(void **state)
{
    (void)state;
    assert_int_equal(pack(false), FIRMWARE_SIZE + 59 + ROM_SIZE);
    const uint8_t record[59] = {'G', 'a', 'm', 'e', [50] = 5, 0x40, 0x9C, 0, 0, 59, 0, 0, 0};
    assert_memory_equal(flash + FIRMWARE_SIZE, record, sizeof record);
    assert_memory_equal(flash + FIRMWARE_SIZE + 59, rom, ROM_SIZE);
}

static void extension_carries_the_options(void **state)
{
    (void)state;
    struct image_contents contents;
    assert_int_equal(open_flash(pack(true), &contents), IMAGE_OK);
    assert_string_equal(contents.name, "Game");
    assert_int_equal(contents.options, IMAGE_BRIDGE);
    assert_int_equal(contents.plain_start, 0x8000);

    assert_int_equal(open_flash(pack(false), &contents), IMAGE_OK);
    assert_false(contents.has_extension);
    assert_int_equal(contents.options, 0);
}

static void copy_cut_short_anywhere_is_noticed(void **state)
{
    (void)state;
    struct image_contents contents;
    for (size_t size = pack(true) - 1; size >= FIRMWARE_SIZE; size--) {
        assert_int_not_equal(open_flash(size, &contents), IMAGE_OK);
    }
}

static void missing_sector_is_noticed(void **state)
{
    (void)state;
    struct image_contents contents;
    for (size_t sector = 4096; sector < ROM_SIZE; sector += 4096) {
        size_t size = pack(true);
        memset(flash + sector, 0xFF, 4096);
        assert_int_equal(open_flash(size, &contents), IMAGE_DAMAGED);
    }
}

/* Rewrites the extension's first fields and the label's CRC, as another release would have them. */
static size_t pack_as(uint16_t version, uint16_t length)
{
    uint8_t *extension = flash + pack(true) - IMAGE_EXTENSION_SIZE;
    put_le16(extension, version);
    put_le16(extension + 2, length);
    memset(extension + 20, 0, 12);
    memset(extension + 32, 0xFF, IMAGE_EXTENSION_SIZE - 32);
    uint32_t crc = crc32_add(CRC32_START, flash + FIRMWARE_SIZE, IMAGE_RECORD_SIZE);
    put_le32(flash + LABEL_OFFSET + 20, crc32_add(crc, extension, length));
    return (size_t)(extension - flash) + length;
}

static void version_1_opens(void **state)
{
    (void)state;
    struct image_contents contents;
    const size_t size = pack_as(1, 32);
    assert_int_equal(open_flash(size, &contents), IMAGE_OK);
    assert_int_equal(contents.format_version, 1);
    assert_int_equal(contents.options, IMAGE_BRIDGE);
    assert_int_equal(contents.image_end, size);
    assert_memory_equal(contents.sha1, (uint8_t[IMAGE_SHA1_SIZE]){0}, IMAGE_SHA1_SIZE);
}

static void later_version_is_named_and_not_guessed_at(void **state)
{
    (void)state;
    struct image_contents contents;
    assert_int_equal(open_flash(pack_as(IMAGE_FORMAT_VERSION + 1, 200), &contents), IMAGE_TOO_NEW);
    assert_int_equal(contents.format_version, IMAGE_FORMAT_VERSION + 1);
}

static void uf2_round_trip_and_refusals(void **state)
{
    (void)state;
    static uint8_t file[2 * FLASH_SIZE];
    static uint8_t loaded[FLASH_SIZE];
    size_t size = pack(true);
    uint32_t blocks = uf2_block_count(size);
    for (uint32_t i = 0; i < blocks; i++) {
        uf2_encode_block(file + i * UF2_BLOCK_SIZE, flash, size, i);
    }
    size_t file_size = blocks * UF2_BLOCK_SIZE;
    size_t end;
    assert_int_equal(uf2_load(file, file_size, loaded, sizeof loaded, &end), UF2_OK);
    assert_int_equal(end, blocks * 256);
    assert_memory_equal(loaded, flash, end);

    assert_int_equal(uf2_load(file, file_size - 1, loaded, sizeof loaded, &end), UF2_INCOMPLETE);
    assert_int_equal(uf2_load(rom, sizeof rom, loaded, sizeof loaded, &end), UF2_NOT_UF2);
    file[512 + 12] = 1; /* a misaligned address */
    assert_int_equal(uf2_load(file, file_size, loaded, sizeof loaded, &end), UF2_BAD_BLOCK);
    file[28] ^= 1; /* the family */
    assert_int_equal(uf2_load(file, file_size, loaded, sizeof loaded, &end), UF2_OTHER_CHIP);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crc_has_the_published_check_value),
        cmocka_unit_test(record_is_59_bytes),
        cmocka_unit_test(extension_carries_the_options),
        cmocka_unit_test(copy_cut_short_anywhere_is_noticed),
        cmocka_unit_test(missing_sector_is_noticed),
        cmocka_unit_test(version_1_opens),
        cmocka_unit_test(later_version_is_named_and_not_guessed_at),
        cmocka_unit_test(uf2_round_trip_and_refusals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
