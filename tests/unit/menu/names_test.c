#include "menu/names.h"

#include <string.h>

#include "tests/support/unit.h"

static void assert_plain(const char *name, const char *expected)
{
    char plain[64];
    assert_int_equal(menu_plain_name(plain, sizeof plain, name), strlen(expected));
    assert_string_equal(plain, expected);
}

TEST(accented_letters_become_plain)
{
    assert_plain("La Abadía del Crimen", "La Abadia del Crimen");
    assert_plain("ÀÇÉÑØÜÝ àçéñøüÿ", "ACENOUY acenouy");
    assert_plain("Łódź Žižkov Ōsaka Ştefan Việt", "Lodz Zizkov Osaka Stefan Viet");
    assert_plain("Cafe\xCC\x81", "Cafe");
    assert_plain("Straße Æon Œuf Ys Ⅲ", "Strasse AEon OEuf Ys III");
    assert_plain("ＭＳＸ２　‘x’–“y”", "MSX2 'x'-\"y\"");
}

TEST(all_else_becomes_a_question_mark)
{
    assert_plain("魔城伝説 2", "???? 2");
    assert_plain("a\x1B[2J\x7F😀", "a?[2J??");
    assert_plain("\xE9t\xE9 \xC0\x80 \x80\xE2\x82", "?t? ? ???");
}

TEST(every_character_gives_printable_text)
{
    for (uint32_t code = 0x800; code < 0x10000 + 0x780; code++) {
        uint32_t low = code - 0x10000 + 0x80;
        char three[] = {(char)(0xE0 | code >> 12), (char)(0x80 | (code >> 6 & 0x3F)),
                        (char)(0x80 | (code & 0x3F)), 'x', 0};
        char two[] = {(char)(0xC0 | low >> 6), (char)(0x80 | (low & 0x3F)), 'x', 0};
        char plain[8];
        size_t length = menu_plain_name(plain, sizeof plain, code < 0x10000 ? three : two);
        assert_int_equal(plain[length - 1], 'x');
        for (size_t i = 0; i < length; i++) {
            assert_in_range(plain[i], ' ', '~');
        }
    }
}

TEST(a_long_name_is_cut)
{
    char plain[4];
    assert_int_equal(menu_plain_name(plain, sizeof plain, "abßc"), 3);
    assert_string_equal(plain, "abs");
}

TEST(names_sort_as_people_expect)
{
    static const char *const names[] = {"",
                                        "1942",
                                        "Aleste",
                                        "aleste 2",
                                        "Aleste 10",
                                        "Aleste 10b",
                                        "Aleste 99999999999",
                                        "Alesteria",
                                        "Éclair",
                                        "Eggy",
                                        "zanac"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        for (size_t j = 0; j < sizeof names / sizeof *names; j++) {
            int order = menu_compare_names(names[i], names[j]);
            assert_int_equal((order > 0) - (order < 0), (i > j) - (i < j));
        }
    }
    assert_int_equal(menu_compare_names("Disk 02 É", "disk 2 e"), 0);
}

TEST(the_order_is_transitive)
{
    uint64_t seed = random_seed();
    for (uint32_t round = 0; round < scaled(20000); round++) {
        char names[3][5] = {{0}};
        for (int i = 0; i < 3 * 4; i++) {
            names[i / 4][i % 4] = "0019 aB\xC3\x9F"[random_below(&seed, 10)];
        }
        if (menu_compare_names(names[0], names[1]) <= 0 &&
            menu_compare_names(names[1], names[2]) <= 0) {
            assert_true(menu_compare_names(names[0], names[2]) <= 0);
        }
    }
}

TEST(a_search_matches_anywhere_in_any_case)
{
    assert_true(menu_name_contains("La Abadía del Crimen", "DIA D"));
    assert_true(menu_name_contains("aaab", "aab"));
    assert_true(menu_name_contains("Straße", "se"));
    assert_true(menu_name_contains("", ""));
    assert_false(menu_name_contains("Zanac", "zanac "));
    assert_false(menu_name_contains("", "a"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accented_letters_become_plain),
        cmocka_unit_test(all_else_becomes_a_question_mark),
        cmocka_unit_test(every_character_gives_printable_text),
        cmocka_unit_test(a_long_name_is_cut),
        cmocka_unit_test(names_sort_as_people_expect),
        cmocka_unit_test(the_order_is_transitive),
        cmocka_unit_test(a_search_matches_anywhere_in_any_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
