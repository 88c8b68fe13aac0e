#include <string.h>

#include "image/bytes.h"
#include "tests/support/unit.h"
#include "tests/unit/saves/shelf.h"

static struct shelf shelf;
static struct picture blank, picture;
static struct save_compact_workspace workspace;
static uint64_t seed;

static int set_up(void **state)
{
    (void)state;
    seed = random_seed();
    shelf_init(&shelf, seed);
    memset(&blank, 0xFF, sizeof blank);
    for (size_t i = 0; i < sizeof picture; i++) {
        picture.bytes[i] = (uint8_t)random_next(&seed);
    }
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    fake_flash_free(&shelf.flash);
    return 0;
}

static uint8_t *sector_bytes(uint32_t sector)
{
    return shelf.flash.bytes + save_store_offset(&shelf.store, sector);
}

static void assert_game_has(uint32_t game, const struct picture *expected)
{
    struct picture found;
    shelf_open(&shelf);
    shelf_read(&shelf, game, &found);
    assert_memory_equal(&found, expected, sizeof found);
}

static bool change(uint32_t game)
{
    struct picture next = picture;
    picture_scribble(&next, &seed);
    bool is_stored = shelf_write(&shelf, game, &picture, &next, NOR_PAGE_SIZE);
    picture = is_stored ? next : picture;
    return is_stored;
}

/* The example in docs/programming/save-store.md. Every later release must read it. */
TEST(reads_and_writes_the_bytes_of_version_1)
{
    static const uint8_t sector[] = {
        'S',  'a',  'v',  'e',  0xFF, 0xFF, 0xFF, 0xFF, 0x01, 0x01, 0x00, 0x00, 0x11,
        0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
        0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
        0x00, 0x00, 0x00, 0x00, 0xFF, 0xDE, 0x9C, 0xD4, 0x54, 'W',  0x10, 0x00, 0x00,
        0x03, 0x00, 0x00, 0x00, 'M',  'S',  'X',  0xFF, 'F',  0x00, 0x01, 0x00, 0x20,
        0x00, 0x00, 0x07, 'C',  0x44, 0x00, 0x00, 0x83, 0x7C, 0x15, 0xAD};
    picture = blank;
    memcpy(picture.bytes + 0x10, "MSX", 3);
    memset(picture.bytes + 0x100, 7, 0x20);
    assert_true(shelf_write(&shelf, 0, &blank, &picture, 32));
    assert_memory_equal(sector_bytes(0), sector, sizeof sector);
    assert_true(save_store_is_blank(&shelf.store, 0, sizeof sector, NOR_SECTOR_SIZE));
    assert_game_has(0, &picture);
}

TEST(leaves_the_sectors_of_a_later_version_alone)
{
    uint8_t before[NOR_SECTOR_SIZE];
    assert_true(shelf_write(&shelf, 1, NULL, &blank, NOR_PAGE_SIZE));
    uint8_t *later = sector_bytes(0);
    later[8] = SAVE_FORMAT_VERSION + 1;
    put_le32(later + 44, save_hash(SAVE_HASH_START, later + 8, 36));
    memcpy(before, later, sizeof before);

    shelf_open(&shelf);
    assert_false(save_exists(&shelf.saves[1]));
    for (int i = 0; i < 50; i++) {
        assert_true(shelf_write(&shelf, 1, NULL, &picture, NOR_PAGE_SIZE));
    }
    assert_memory_equal(later, before, sizeof before);
}

TEST(takes_over_flash_that_held_something_else)
{
    for (uint32_t sector = 0; sector < SHELF_SECTORS; sector++) {
        for (uint32_t at = sector % 2 ? 0 : 3000; at < NOR_SECTOR_SIZE; at++) {
            sector_bytes(sector)[at] = (uint8_t)random_next(&seed);
        }
    }
    assert_game_has(0, &blank);
    assert_true(shelf_write(&shelf, 0, NULL, &picture, NOR_PAGE_SIZE));
    assert_game_has(0, &picture);
}

TEST(a_large_image_costs_only_the_saves_that_it_reaches)
{
    assert_true(shelf_write(&shelf, 0, NULL, &picture, NOR_PAGE_SIZE));
    assert_true(shelf_write(&shelf, 1, NULL, &picture, NOR_PAGE_SIZE));
    shelf.region.offset += (SHELF_SECTORS - 3) * NOR_SECTOR_SIZE;
    shelf.region.size = 3 * NOR_SECTOR_SIZE;
    assert_game_has(0, &picture);
    assert_game_has(1, &blank);
}

TEST(a_full_store_keeps_every_save_and_can_still_be_compacted)
{
    const struct picture first = picture;
    assert_true(shelf_write(&shelf, 0, NULL, &first, NOR_PAGE_SIZE));
    assert_true(shelf_write(&shelf, 1, NULL, &first, NOR_PAGE_SIZE));
    while (change(1)) {
    }
    assert_game_has(0, &first);
    assert_game_has(1, &picture);

    assert_true(save_compact(&shelf.saves[1], &workspace));
    assert_int_equal(shelf.saves[1].chain.length, 2);
    assert_true(change(1));
    assert_game_has(1, &picture);
}

TEST(a_worn_cell_fails_the_new_save_and_keeps_the_old)
{
    struct picture zeroes = {.bytes = {1}};
    assert_true(shelf_write(&shelf, 0, NULL, &picture, NOR_PAGE_SIZE));
    shelf.flash.stuck_offset = save_store_offset(&shelf.store, 2) + 100;
    shelf.flash.stuck_bits = 0x10;
    assert_false(shelf_write(&shelf, 0, NULL, &zeroes, NOR_PAGE_SIZE));
    assert_game_has(0, &picture);
    assert_true(shelf_write(&shelf, 0, NULL, &zeroes, NOR_PAGE_SIZE));
    assert_game_has(0, &zeroes);
}

TEST(lists_each_save_once)
{
    struct save save;
    uint32_t seen = 0;
    for (uint32_t game = 0; game < 2 * SHELF_GAMES; game++) {
        assert_true(shelf_write(&shelf, game % SHELF_GAMES, NULL, &picture, NOR_PAGE_SIZE));
    }
    save_delete(&shelf.saves[1]);
    for (uint32_t sector = 0; save_open_next(&save, &shelf.store, &sector);) {
        seen += 1u << 4 * save.key.sha1[SAVE_SHA1_SIZE - 1];
    }
    assert_int_equal(seen, 0x101);
}

/* Whatever the flash holds, opening, reading and compacting stay inside their buffers, and end. */
TEST(survives_bytes_that_changed_by_themselves)
{
    for (uint32_t round = 0; round < scaled(300); round++) {
        struct picture found;
        struct save_info info;
        shelf_write(&shelf, round % SHELF_GAMES, NULL, &picture, NOR_PAGE_SIZE);
        for (int i = 0; i < 20; i++) {
            sector_bytes(
                random_below(&seed, SHELF_SECTORS))[random_below(&seed, i % 2 ? 64 : 4096)] =
                (uint8_t)random_next(&seed);
        }
        shelf_open(&shelf);
        shelf_read(&shelf, 0, &found);
        save_read_info(&shelf.saves[0], &info);
        if (round % 50 == 0 && save_compact(&shelf.saves[0], &workspace)) {
            assert_game_has(0, &found);
        }
    }
}

#define WITH_SHELF(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_SHELF(reads_and_writes_the_bytes_of_version_1),
        WITH_SHELF(leaves_the_sectors_of_a_later_version_alone),
        WITH_SHELF(takes_over_flash_that_held_something_else),
        WITH_SHELF(a_large_image_costs_only_the_saves_that_it_reaches),
        WITH_SHELF(a_full_store_keeps_every_save_and_can_still_be_compacted),
        WITH_SHELF(a_worn_cell_fails_the_new_save_and_keeps_the_old),
        WITH_SHELF(lists_each_save_once),
        WITH_SHELF(survives_bytes_that_changed_by_themselves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
