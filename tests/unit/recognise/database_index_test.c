#include <string.h>

#include "image/image.h"
#include "recognise/database.h"
#include "tests/support/unit.h"

enum {
    DUMPS = 500
};

static const char *const types[] = {"ASCII8", "KonamiSCC", "Mirrored", "Page2", "Normal", "Odd"};
static uint8_t table[DUMPS * 64];
static uint8_t index_bytes[8 + (DUMPS + 1) * 8];
static size_t table_size;

static void hash_of(unsigned number, uint8_t sha1[SHA1_SIZE])
{
    sha1_of((const uint8_t *)&number, sizeof number, sha1);
}

static void add_row(unsigned number, const char *system, const char *type)
{
    hash_of(number, table + table_size);
    table_size += SHA1_SIZE;
    const char *const texts[] = {system, type, "Title"};
    for (size_t i = 0; i < 3; i++) {
        memcpy(table + table_size, texts[i], strlen(texts[i]) + 1);
        table_size += strlen(texts[i]) + 1;
    }
}

static struct bytes make_index(void)
{
    table_size = 0;
    for (unsigned i = 0; i < DUMPS; i++) {
        add_row(i, i % 7 == 6 ? "ColecoVision" : "MSX2", types[i % 6]);
    }
    add_row(0, "MSX", "ASCII16");
    struct bytes rows = {table, table_size};
    assert_int_equal(database_index_capacity(rows), sizeof index_bytes);
    return (struct bytes){index_bytes, database_make_index(rows, index_bytes)};
}

static void the_index_says_what_the_table_says(void **state)
{
    (void)state;
    struct database index = database_of_index(make_index());
    struct database full = database_of_table((struct bytes){table, table_size});
    for (unsigned i = 0; i < 2 * DUMPS; i++) {
        uint8_t sha1[SHA1_SIZE];
        hash_of(i, sha1);
        struct known_dump expected = {0};
        struct known_dump found = {0};
        assert_int_equal(database_find(full, sha1, &expected), i < DUMPS);
        assert_int_equal(database_find(index, sha1, &found), i < DUMPS);
        assert_int_equal(found.kind, expected.kind);
        assert_ptr_equal(found.type, expected.type);
        assert_int_equal(found.placement.has_start, expected.placement.has_start);
        assert_int_equal(found.placement.start, expected.placement.start);
        assert_int_equal(found.placement.mirroring, expected.placement.mirroring);
    }
}

static void the_first_row_for_a_dump_counts(void **state)
{
    (void)state;
    uint8_t sha1[SHA1_SIZE];
    hash_of(0, sha1);
    struct known_dump found;
    assert_true(database_find(database_of_index(make_index()), sha1, &found));
    assert_int_equal(found.type->id, IMAGE_ASCII8);
}

static void a_cut_or_newer_index_knows_nothing(void **state)
{
    (void)state;
    struct bytes index = make_index();
    assert_null(database_of_index((struct bytes){index.data, index.size - 1}).find);
    assert_null(database_of_index((struct bytes){0}).find);
    index_bytes[3]++;
    assert_null(database_of_index(index).find);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_index_says_what_the_table_says),
        cmocka_unit_test(the_first_row_for_a_dump_counts),
        cmocka_unit_test(a_cut_or_newer_index_knows_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
