/* Browsing the entries that were packed. */
#include <stdio.h>
#include <string.h>

#include "menu/names.h"
#include "tests/unit/menu/cases.h"

static void add_games(void)
{
    rig_add_rom(TOP, "Zanac");
    rig_add_rom(TOP, "aleste 10");
    uint16_t shooters = rig_add_folder(TOP, "Shooters");
    rig_add_rom(shooters, "Nemesis");
    rig_add_rom(rig_add_folder(shooters, "Rare"), "Gradius 2");
    rig_add_rom(TOP, "Aleste 2");
    rig_add_rom(TOP, "La Abadía");
    rig_add_folder(TOP, "Empty");
}

static void add_numbered(int count)
{
    for (int i = 1; i <= count; i++) {
        char name[20];
        snprintf(name, sizeof name, "Game %d", i);
        rig_add_rom(TOP, name);
    }
}

TEST(folders_come_first_and_then_the_names_in_order)
{
    static const char *const rows[] = {"Empty",     "Shooters", "Aleste 2", "aleste 10",
                                       "La Abadia", "Zanac",    ""};
    add_games();
    rig_start();
    for (int i = 0; i < 7; i++) {
        assert_string_equal(rig_row(ROW_BODY + i), rows[i]);
    }
    rig_press(DOWN DOWN);
    assert_string_equal(rig_row(ROW_DETAILS), "Plain ROM                16 KB");
    assert_shows("3/6");
}

TEST(the_most_entries_are_sorted_whatever_their_order)
{
    uint64_t seed = random_seed();
    for (int i = 0; i < DIRECTORY_MOST_ENTRIES; i++) {
        char name[6] = {0};
        for (int j = 0; j < 5; j++) {
            name[j] = "abAB12 "[random_below(&seed, 7)];
        }
        rig_add_rom(TOP, name);
    }
    rig_start();
    const uint16_t *order = rig.packed.order;
    bool is_seen[DIRECTORY_MOST_ENTRIES] = {false};
    for (int i = 0; i < DIRECTORY_MOST_ENTRIES; i++) {
        assert_false(is_seen[order[i]]);
        is_seen[order[i]] = true;
        assert_true(i == 0 || menu_compare_names(rig.items[order[i - 1]].entry.name,
                                                 rig.items[order[i]].entry.name) <= 0);
    }
    rig_press(UP);
    assert_shows("4096/4096");
}

TEST(typing_narrows_the_list_and_return_starts_the_first_match)
{
    add_games();
    rig_start();
    rig_press("STE 1");
    assert_marked("aleste 10");
    assert_false(rig_shows("Aleste 2"));
    rig_press(BS);
    assert_marked("Aleste 2");
    rig_press("x" RETURN);
    assert_shows("No name here has that text.");
    rig_press(ESC "badi" RETURN);
    assert_launched("La Abadia");
}

TEST(folders_open_and_close_on_the_same_row)
{
    add_games();
    rig_start();
    rig_press("shoo" RETURN);
    assert_string_equal(rig_row(ROW_TITLE), "Shooters");
    assert_marked("Rare");
    rig_press(RETURN);
    assert_marked("Gradius 2");
    rig_press(UP RETURN);
    assert_marked("Rare");
    rig_press(ESC);
    assert_marked("Shooters");
    rig_press(ESC UP RETURN);
    assert_shows("This folder is empty.");
    rig_press(RETURN);
    assert_marked("Empty");
}

TEST(pages_turn_as_far_as_the_ends)
{
    add_numbered(2 * BODY_ROWS + 3);
    rig_start();
    rig_press(DOWN RIGHT);
    assert_marked("Game 16");
    assert_string_equal(rig_row(ROW_BODY), "Game 15");
    rig_press(RIGHT RIGHT);
    assert_marked("Game 31");
    rig_press(DOWN);
    assert_marked("Game 1");
    rig_press(UP LEFT LEFT LEFT);
    assert_marked("Game 1");
    rig_press(RIGHT HOME);
    assert_marked("Game 1");
}

TEST(a_held_key_repeats_until_it_is_let_go)
{
    add_numbered(100);
    rig_start();
    rig_report(INPUT_DIRECTION, 5);
    rig_run(15);
    assert_marked("Game 2");
    rig_report(INPUT_DIRECTION, 4); /* the hand slips to the right */
    rig_run(16);
    rig_report(INPUT_DIRECTION, 0);
    rig_run(50);
    assert_marked("Game 6");
}

TEST(a_joystick_reaches_everything)
{
    add_games();
    rig_start();
    rig.uses_joystick = true;
    rig_press(DOWN RETURN DOWN BUTTON_B UP UP RETURN);
    assert_shows("Search the list");
    rig_press(BUTTON_B BUTTON_B UP UP UP RETURN LEFT);
    assert_marked("Volume                    60%");
    rig_press(BUTTON_B BUTTON_B DOWN DOWN RIGHT BUTTON_B RETURN);
    assert_launched("Nemesis");
    assert_int_equal(rig.prelude.hertz, 50);

    rig_boot(false);
    rig_press(BUTTON_B UP RETURN);
    assert_launched("");
    assert_int_equal(rig.launched.type, 0);
}

TEST(all_of_a_long_name_shows_in_turns)
{
    rig_add_rom(TOP, "The first line of a long name, and the second line of it, and yet a third");
    rig_start();
    assert_marked("The first line of a long nam");
    assert_shows("and the second line of it, and");
    rig_run(170);
    assert_shows("yet a third");
}

TEST(a_name_that_cannot_be_shown_can_be_started)
{
    rig_add_rom(TOP, "魔城伝説");
    rig_add_rom(TOP, "悪魔城\x1B\n");
    rig_start();
    rig_press(DOWN RETURN);
    assert_launched("?????");
}

TEST(an_empty_collection_says_what_to_do)
{
    rig_start();
    rig_press(UP DOWN LEFT RIGHT RETURN ESC);
    assert_shows("There is nothing to play yet.");
    rig_press(BUTTON_B);
    assert_string_equal(rig_row(ROW_TITLE), "Settings");
}

TEST(a_damaged_entry_is_refused_by_name)
{
    static const uint8_t large[512 << 10];
    add_games();
    rig.items[0].bytes = large; /* the screen is cleared while it is checked */
    rig.items[0].entry.contents.rom_size = sizeof large;
    rig_flash();
    rig.flash.bytes[rig.items[0].entry.contents.rom_offset + 1000] ^= 1;
    rig_boot(true);
    rig_press("zan" RETURN);
    assert_shows("This entry is damaged");
    assert_shows("Zanac");
    rig_check_vram();
    rig_press("x" ESC "aleste" RETURN);
    assert_launched("Aleste 2");
}

static void press_at_random(uint64_t *seed, int count)
{
    static const char keys[] =
        UP DOWN DOWN DOWN LEFT RIGHT RIGHT RETURN RETURN BUTTON_B ESC BS HOME F1 F2 F3 "ae 1";
    for (; count > 0 && !rig.has_launched; count--) {
        rig_press((const char[]){keys[random_below(seed, sizeof keys - 1)], '\0'});
        if (!rig.has_launched) {
            rig_check_vram();
        }
    }
}

/* Whatever starts has the bytes that were packed. */
TEST(no_damage_to_the_directory_starts_a_wrong_rom)
{
    uint64_t seed = random_seed();
    add_games();
    for (uint32_t round = 0; round < scaled(150); round++) {
        rig_flash();
        for (int i = 0; i < 3; i++) {
            uint32_t offset = 4 + random_below(&seed, rig.collection.rom_size - 4);
            rig.flash.bytes[rig.collection.rom_offset + offset] = (uint8_t)random_below(&seed, 5);
        }
        rig_boot(false);
        press_at_random(&seed, 15);
        if (rig.has_launched && rig.launched.type) {
            assert_int_equal(rig.flash.bytes[rig.launched.rom_offset + 0x10], rig.launched.sha1[1]);
        }
    }
}

TEST(vram_follows_the_canvas_under_any_keys_and_is_left_clear)
{
    static const uint8_t clear[sizeof rig.vram];
    uint64_t seed = random_seed();
    add_games();
    for (int i = 0; i < 60; i++) {
        char name[50] = {0};
        for (uint32_t j = random_below(&seed, sizeof name); j > 0; j--) {
            name[j - 1] = (char)(' ' + random_below(&seed, 95));
        }
        rig_add_rom(i % 2 ? TOP : 2, name);
    }
    rig_flash();
    for (uint32_t round = 0; round < scaled(60); round++) {
        rig.version = (uint8_t)(round % 4);
        rig_boot(false);
        press_at_random(&seed, 100);
        rig_press(F5 F5);
        assert_memory_equal(rig.vram, clear, sizeof clear);
    }
}

int run_list_cases(void)
{
    const struct CMUnitTest tests[] = {
        ON_THE_RIG(folders_come_first_and_then_the_names_in_order),
        ON_THE_RIG(the_most_entries_are_sorted_whatever_their_order),
        ON_THE_RIG(typing_narrows_the_list_and_return_starts_the_first_match),
        ON_THE_RIG(folders_open_and_close_on_the_same_row),
        ON_THE_RIG(pages_turn_as_far_as_the_ends),
        ON_THE_RIG(a_held_key_repeats_until_it_is_let_go),
        ON_THE_RIG(a_joystick_reaches_everything),
        ON_THE_RIG(all_of_a_long_name_shows_in_turns),
        ON_THE_RIG(a_name_that_cannot_be_shown_can_be_started),
        ON_THE_RIG(an_empty_collection_says_what_to_do),
        ON_THE_RIG(a_damaged_entry_is_refused_by_name),
        ON_THE_RIG(no_damage_to_the_directory_starts_a_wrong_rom),
        ON_THE_RIG(vram_follows_the_canvas_under_any_keys_and_is_left_clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
