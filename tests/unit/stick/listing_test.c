/* The window, against qsort of the whole list. */
#include <stdio.h>
#include <string.h>

#include "menu/names.h"
#include "menu/stick/listing.h"
#include "tests/support/unit.h"

enum {
    MOST = 5000
};

static char names[MOST][MENU_NAME_SIZE];
static struct list_item items[MOST], sorted[MOST];
static uint32_t memory[16 << 10];
static struct listing listing;

static int compare(const void *left, const void *right)
{
    const struct list_item *one = left;
    const struct list_item *other = right;
    const int folders = (other->kind == MENU_FOLDER) - (one->kind == MENU_FOLDER);
    const int order = folders ? folders : menu_compare_names(one->name, other->name);
    return order ? order : (int)one->position - (int)other->position;
}

static void make_items(uint64_t *seed, uint32_t count, uint32_t longest)
{
    for (uint32_t i = 0; i < count; i++) {
        memset(names[i], 0, sizeof names[i]);
        for (uint32_t length = 1 + random_below(seed, longest); length--;) {
            names[i][length] = "aAb 019?"[random_below(seed, 8)];
        }
        items[i] = (struct list_item){names[i], random_below(seed, 9) ? MENU_ROM : MENU_FOLDER, i,
                                      i * 3, i * 5};
    }
    memcpy(sorted, items, sizeof sorted);
    qsort(sorted, count, sizeof *sorted, compare);
}

static void pass(const struct list_pivot *pivot, const struct list_item *order, uint32_t count,
                 bool is_reversed)
{
    listing_begin(&listing, pivot);
    for (uint32_t i = 0; i < count; i++) {
        listing_add(&listing, &order[is_reversed ? count - 1 - i : i]);
    }
    assert_int_equal(listing_count(&listing), count);
}

TEST(every_index_is_reached_and_right)
{
    uint64_t seed = random_seed();
    for (uint32_t round = 0; round < scaled(24); round++) {
        const bool is_large = round % 8 == 7; /* more items than `order` holds */
        const uint32_t count = is_large ? MOST : 1 + random_below(&seed, 300);
        const struct list_item *order = round % 3 ? sorted : items;
        make_items(&seed, count, round % 2 ? 3 : MENU_NAME_SIZE - 1);
        listing_init(&listing, memory, is_large ? sizeof memory : LISTING_LEAST_MEMORY);
        struct list_pivot pivot = {.at = PIVOT_START};
        pass(&pivot, order, count, round % 3 == 1);
        for (int i = 0; i < 8; i++) {
            uint32_t index = random_below(&seed, count);
            struct list_item item;
            for (uint32_t passes = 0; !listing_get(&listing, index, &item); passes++) {
                assert_true(passes < count);
                listing_pivot_towards(&listing, index, &pivot);
                pass(&pivot, order, count, round % 3 == 1);
            }
            assert_int_equal(item.position, sorted[index].position);
            assert_int_equal(item.stamp, sorted[index].stamp);
            assert_string_equal(item.name, sorted[index].name);
            assert_true(listing_find(&listing, item.position, &index));
            assert_int_equal(sorted[index].position, item.position);
        }
    }
}

TEST(a_whole_list_is_searched_in_place)
{
    uint64_t seed = random_seed();
    make_items(&seed, 500, 12);
    listing_init(&listing, memory, sizeof memory);
    pass(&(struct list_pivot){.at = PIVOT_START}, items, 500, false);
    static const char *const searches[] = {"a", "ab", "nothing", ""};
    for (size_t i = 0; i < sizeof searches / sizeof *searches; i++) {
        listing_narrow(&listing, searches[i]);
        uint32_t index = 0;
        for (const struct list_item *expected = sorted; expected < sorted + 500; expected++) {
            struct list_item item;
            if (menu_name_contains(expected->name, searches[i])) {
                assert_true(listing_get(&listing, index++, &item));
                assert_int_equal(item.position, expected->position);
            }
        }
        assert_int_equal(listing_count(&listing), index);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_index_is_reached_and_right),
        cmocka_unit_test(a_whole_list_is_searched_in_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
