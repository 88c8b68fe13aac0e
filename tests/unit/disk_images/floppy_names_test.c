#include "menu/disks/floppy_names.h"
#include "menu/text.h"
#include "tests/support/unit.h"

enum {
    MOST = 6
};

static const char *const games[][MOST] = {
    {"Snatcher (1988)(Konami)(Disk 1 of 3)(Sound)", "Snatcher (1988)(Konami)(Disk 2 of 3)(Game)[a]",
     "Snatcher (1988)(Konami)(Disk 3 of 3)", "Snatcher (1988)(Konami)(User Disk)"},
    {"Disk Station 5 (Disk A)", "Disk Station 5 (Disk B)"},
    {"Disk Station 6 (Disk A)", "DISK STATION 6 (DISK B)"},
    {"Xak 2 - Disk 1 Side A", "Xak 2 - Disk 1 Side B", "Xak 2 - Disk 2 Side A", "Xak 2 - Disk 10"},
    {"Xak 3 1of2", "Xak 3 2of2"},
    {"YS2_0", "YS2_1", "YS2_2", "YS2_11", "YS2_save"},
    {"ALESTE2A", "ALESTE2B", "aleste2c"},
    {"Año (1)", "Año (2)"},
    {"La Abadía disco 1", "La Abadía disco 2"},
    {"Golf", "Golf (User Disk)"},
    {"Rally 1988"},
    {"Rally 1989"},
    {"Snatcher"},
    {""},
};

#define GAME_COUNT (sizeof games / sizeof *games)

TEST(a_games_disks_come_in_order)
{
    for (size_t game = 0; game < GAME_COUNT; game++) {
        const char *const *names = games[game];
        for (size_t i = 0; i < MOST && names[i]; i++) {
            const uint32_t before = i ? floppy_place(names[0], names[i - 1]) : 0;
            if (floppy_place(names[0], names[i]) <= before) {
                fail_msg("\"%s\" is out of place", names[i]);
            }
        }
    }
}

TEST(the_order_is_the_same_from_the_second_disk)
{
    const char *const *names = games[0];
    for (size_t i = 0; names[i]; i++) {
        assert_int_equal(floppy_place(names[1], names[i]), floppy_place(names[0], names[i]));
    }
}

TEST(other_games_are_left_out)
{
    for (size_t game = 0; game < GAME_COUNT; game++) {
        for (size_t other = 0; other < GAME_COUNT; other++) {
            for (size_t i = 0; other != game && i < MOST && games[other][i]; i++) {
                if (floppy_place(games[game][0], games[other][i])) {
                    fail_msg("\"%s\" took \"%s\"", games[game][0], games[other][i]);
                }
            }
        }
    }
}

TEST(of_two_dumps_the_matching_one_is_more_alike)
{
    const char *chosen = "Ys (Disk 1 of 2)[English]";
    assert_true(floppy_likeness(chosen, "Ys (Disk 2 of 2)[English]") >
                floppy_likeness(chosen, "Ys (Disk 2 of 2)[Spanish]"));
}

TEST(any_name_has_a_place_of_its_own)
{
    static const char *const words[] = {"disk", "side", "of", "1", "23",
                                        "A",    " ",    "(",  ")", "\xFF"};
    uint64_t seed = random_seed();
    for (uint32_t round = 0; round < scaled(20000); round++) {
        char names[2][MOST * sizeof "disk"] = {"", ""};
        for (uint32_t i = random_below(&seed, 2 * MOST); i; i--) {
            text_add(names[i % 2], sizeof names[0], words[random_below(&seed, 10)]);
        }
        floppy_place(names[0], names[1]);
        assert_int_not_equal(floppy_place(names[0], names[0]), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_games_disks_come_in_order),
        cmocka_unit_test(the_order_is_the_same_from_the_second_disk),
        cmocka_unit_test(other_games_are_left_out),
        cmocka_unit_test(of_two_dumps_the_matching_one_is_more_alike),
        cmocka_unit_test(any_name_has_a_place_of_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
