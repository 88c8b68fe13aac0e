#include "menu/settings_store.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "tests/support/fake_flash.h"
#include "tests/support/unit.h"

enum {
    REGION_OFFSET = 64 << 10,
    REGION_SIZE = 2 * SETTINGS_BANK_SIZE,
    KEYS = 12,
};

static const struct flash_region region = {REGION_OFFSET, REGION_SIZE};
static struct fake_flash flash;
static struct settings_store store;

static int set_up(void **state)
{
    (void)state;
    fake_flash_init(&flash, REGION_OFFSET + REGION_SIZE + NOR_BLOCK_SIZE, random_seed());
    settings_store_open(&store, &flash.device, region);
    return 0;
}

/* Nothing outside the region may change. */
static int tear_down(void **state)
{
    (void)state;
    for (uint32_t i = 0; i < flash.device.size; i++) {
        if (i - REGION_OFFSET >= REGION_SIZE && flash.bytes[i] != 0xFF) {
            return 1;
        }
    }
    fake_flash_free(&flash);
    return 0;
}

/* The first keys are kinds of their own. The games' hashes start alike, so their tags collide. */
static struct settings_record record_of(uint32_t key, uint32_t value)
{
    struct settings_record record = {.kind = key < 3 ? 1 + key : SETTINGS_FOR_A_GAME};
    if (key >= 3) {
        record.sha1[0] = (uint8_t)(key / 4);
        put_le32(record.sha1 + 16, key);
    }
    put_le32(record.values, value);
    return record;
}

static enum settings_status put(uint32_t key, uint32_t value)
{
    struct settings_record record = record_of(key, value);
    return settings_store_write(&store, &record);
}

static uint32_t get(uint32_t key)
{
    struct settings_record record = record_of(key, UINT32_MAX);
    settings_store_read(&store, &record);
    return get_le32(record.values);
}

static void reopen(void)
{
    settings_store_open(&store, &flash.device, region);
}

TEST(the_format_is_as_documented)
{
    assert_int_equal(get(0), 0);
    assert_int_equal(flash.steps, 0);
    assert_int_equal(put(1, 0x04030201), SETTINGS_OK);
    const uint8_t *bytes = flash.bytes + REGION_OFFSET;
    assert_memory_equal(bytes, "\0Daybreak settings\0\0\0\1\1\0\0\0\0\0", 28);
    assert_int_equal(get_le32(bytes + 28), crc32_add(CRC32_START, bytes, 28));
    assert_int_equal(bytes[32], 2);
    assert_memory_equal(bytes + 32 + 21, "\1\2\3\4\0\0\0", 7);
    assert_int_equal(bytes[64], 0xFF);
}

struct change {
    uint32_t key, value;
};

static void make_change(void *context)
{
    const struct change *change = context;
    assert_int_equal(put(change->key, change->value), SETTINGS_OK);
}

/* Cuts the power at each step of one change in turn, from the same start. */
static void cut_at_every_step(struct change change, const uint32_t *values)
{
    static uint8_t before[REGION_SIZE];
    memcpy(before, flash.bytes + REGION_OFFSET, sizeof before);
    for (uint32_t step = 0; !fake_flash_run(&flash, step, make_change, &change); step++) {
        reopen();
        for (uint32_t key = 0; key < KEYS; key++) {
            assert_true(get(key) == values[key] || (key == change.key && get(key) == change.value));
        }
        make_change(&change);
        reopen();
        for (uint32_t key = 0; key < KEYS; key++) {
            assert_int_equal(get(key), key == change.key ? change.value : values[key]);
        }
        memcpy(flash.bytes + REGION_OFFSET, before, sizeof before);
        reopen();
    }
}

TEST(a_cut_loses_at_most_that_change)
{
    uint64_t seed = random_seed();
    uint32_t values[KEYS] = {0};
    for (uint32_t round = 0; store.generation < 1 + scaled(3); round++) {
        struct change change = {random_below(&seed, KEYS), random_below(&seed, 50)};
        if (round % 40 == 0 || store.end + 4 > SETTINGS_SLOTS) {
            cut_at_every_step(change, values);
        } else {
            make_change(&change);
        }
        values[change.key] = change.value;
    }
}

TEST(cuts_that_follow_each_other_lose_no_more)
{
    uint64_t seed = random_seed();
    uint32_t values[KEYS] = {0};
    while (store.generation < 1 + scaled(2)) {
        struct change change = {random_below(&seed, KEYS), 1 + random_next(&seed) / 2};
        bool is_nearly_full = store.end + 4 > SETTINGS_SLOTS;
        uint32_t step = random_below(&seed, is_nearly_full ? 3 * KEYS : 8);
        if (!fake_flash_run(&flash, step, make_change, &change)) {
            reopen();
            change.value = get(change.key) == change.value ? change.value : values[change.key];
        }
        values[change.key] = change.value;
        for (uint32_t key = 0; key < KEYS; key++) {
            assert_int_equal(get(key), values[key]);
        }
    }
}

TEST(a_sector_is_erased_once_in_two_thousand_changes)
{
    for (uint32_t i = 1; i <= 10000; i++) {
        assert_int_equal(put(i % KEYS, i), SETTINGS_OK);
    }
    assert_in_range(fake_flash_most_erases(&flash), 1, 5);
    uint64_t steps = flash.steps;
    assert_int_equal(put(10000 % KEYS, 10000), SETTINGS_OK);
    assert_int_equal(flash.steps, steps);
}

TEST(a_worn_cell_is_stepped_over)
{
    flash.stuck_offset = REGION_OFFSET + SETTINGS_SLOT_SIZE;
    flash.stuck_bits = 0x40;
    assert_int_equal(put(0, 7), SETTINGS_OK);
    reopen();
    assert_int_equal(get(0), 7);
}

TEST(a_full_store_refuses_only_new_games)
{
    for (uint32_t key = 3; key < 3 + SETTINGS_MOST_GAMES; key++) {
        assert_int_equal(put(key, key), SETTINGS_OK);
    }
    assert_int_equal(put(5000, 1), SETTINGS_FULL);
    for (uint32_t i = 1; i < 300; i++) {
        assert_int_equal(put(i % 4, i), SETTINGS_OK);
    }
    assert_int_equal(put(4, 0), SETTINGS_OK);
    assert_int_equal(put(5000, 1), SETTINGS_OK);
    reopen();
    for (uint32_t key = 5; key < 3 + SETTINGS_MOST_GAMES; key++) {
        assert_int_equal(get(key), key);
    }
}

TEST(what_an_old_image_left_there_is_no_setting)
{
    uint64_t seed = random_seed();
    for (uint32_t i = 0; i < REGION_SIZE; i++) {
        flash.bytes[REGION_OFFSET + i] = (uint8_t)random_next(&seed);
    }
    reopen();
    assert_int_equal(get(0), 0);
    assert_int_equal(put(0, 9), SETTINGS_OK);
    reopen();
    assert_int_equal(get(0), 9);
}

TEST(a_later_format_is_left_alone)
{
    assert_int_equal(put(0, 9), SETTINGS_OK);
    uint8_t *header = flash.bytes + REGION_OFFSET;
    header[21] = 2;
    put_le32(header + 28, crc32_add(CRC32_START, header, 28));
    reopen();
    uint64_t steps = flash.steps;
    assert_int_equal(get(0), 0);
    assert_int_equal(put(0, 5), SETTINGS_TOO_NEW);
    assert_int_equal(flash.steps, steps);
}

TEST(without_a_region_nothing_is_written)
{
    settings_store_open(&store, &flash.device, (struct flash_region){flash.device.size, 0});
    assert_int_equal(put(0, 5), SETTINGS_NO_REGION);
    assert_int_equal(flash.steps, 0);
}

#define ON_A_BLANK_CHIP(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_BLANK_CHIP(the_format_is_as_documented),
        ON_A_BLANK_CHIP(a_cut_loses_at_most_that_change),
        ON_A_BLANK_CHIP(cuts_that_follow_each_other_lose_no_more),
        ON_A_BLANK_CHIP(a_sector_is_erased_once_in_two_thousand_changes),
        ON_A_BLANK_CHIP(a_worn_cell_is_stepped_over),
        ON_A_BLANK_CHIP(a_full_store_refuses_only_new_games),
        ON_A_BLANK_CHIP(what_an_old_image_left_there_is_no_setting),
        ON_A_BLANK_CHIP(a_later_format_is_left_alone),
        ON_A_BLANK_CHIP(without_a_region_nothing_is_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
