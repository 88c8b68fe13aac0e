/* A slow source, commands and start hooks, as source.h and commands.h promise to treat them. */
#include <string.h>

#include "menu/dialogs.h"
#include "menu/names.h"
#include "tests/unit/menu/cases.h"

/* Its top folder holds "Disks" and "Stick game", and "Disks" holds "Inner game". */
static struct slow_source {
    struct menu_source source;
    bool is_present, is_in_a_call;
    uint32_t frames_a_call, frames_of_work;
    const char *matches[2];
} slow;

static void take_frames(struct menu *menu, uint32_t frames)
{
    assert_false(slow.is_in_a_call);
    slow.is_in_a_call = true;
    for (; frames > 0 && !rig.has_launched; frames--) {
        rig_z80_frame();
        menu_poll(menu);
    }
    slow.is_in_a_call = false;
}

static void work(struct menu_source *source, struct menu *menu)
{
    (void)source;
    for (; slow.frames_of_work > 0 && !menu_is_waiting(menu); slow.frames_of_work--) {
        take_frames(menu, 1);
    }
}

static void filter(struct menu_source *source, struct menu *menu, const char *search)
{
    static const char *const names[2][2] = {{"Disks", "Stick game"}, {"Inner game"}};
    source->count = 0;
    take_frames(menu, slow.frames_a_call);
    for (int i = 0; i < 2 && slow.is_present && names[source->depth][i]; i++) {
        if (menu_name_contains(names[source->depth][i], search)) {
            slow.matches[source->count++] = names[source->depth][i];
        }
    }
}

static void get(struct menu_source *source, struct menu *menu, uint32_t index,
                struct menu_entry *entry)
{
    assert_in_range(index + 1, 1, source->count);
    menu_plain_name(entry->name, sizeof entry->name, slow.matches[index]);
    entry->kind = entry->name[0] == 'D' ? MENU_FOLDER : MENU_ROM;
    take_frames(menu, slow.frames_a_call);
}

static void open_folder(struct menu_source *source, struct menu *menu, uint32_t index)
{
    assert_string_equal(slow.matches[index], "Disks");
    take_frames(menu, slow.frames_a_call);
    source->depth = 1;
}

static uint32_t close_folder(struct menu_source *source, struct menu *menu)
{
    take_frames(menu, slow.frames_a_call);
    source->depth = 0;
    return 0;
}

/* As if it copied to flash: the fake chip aborts if the menu reads it while it erases. */
static bool prepare(struct menu_source *source, struct menu *menu, uint32_t index,
                    struct menu_game *game)
{
    assert_in_range(index + 1, 1, source->count);
    struct flash_device *flash = &rig.flash.device;
    bool goes_on = true;
    for (uint32_t done = 0; done < 10 && goes_on; done++) {
        flash->begin_erase(flash, 1 << 20, NOR_SECTOR_SIZE);
        rig_z80_frame();
        goes_on = menu_progress(menu, "Copying", slow.matches[index], done, 10);
        flash_finish(flash);
    }
    game->contents = (struct image_contents){.type = IMAGE_PLAIN16, .sha1 = {2, source->depth}};
    menu_plain_name(game->contents.name, sizeof game->contents.name, slow.matches[index]);
    return goes_on;
}

static bool find(struct menu_source *source, struct menu *menu, const uint8_t *sha1, uint32_t hint,
                 uint32_t *index)
{
    (void)hint;
    if (!slow.is_present || sha1[0] != 2) {
        return false;
    }
    take_frames(menu, slow.frames_a_call);
    source->depth = sha1[1];
    *index = !sha1[1];
    return true;
}

static void boot_with_slow_source(bool is_present)
{
    slow = (struct slow_source){
        .source = {.may_block = true,
                   .folder = "Disks",
                   .is_listing = !is_present,
                   .work = work,
                   .filter = filter,
                   .get = get,
                   .open = open_folder,
                   .close = close_folder,
                   .prepare = prepare,
                   .find = find},
        .is_present = is_present,
        .frames_a_call = 3,
    };
    rig_boot(true);
    menu_add_source(&rig.menu, &slow.source);
    rig_run(3);
}

static void start(bool is_present)
{
    rig_add_rom(TOP, "Packed game");
    rig_flash();
    boot_with_slow_source(is_present);
}

static void plug(bool is_present)
{
    slow.is_present = is_present;
    slow.source.is_listing = false;
    slow.source.depth = 0;
    slow.source.has_changed = true;
    rig_run(5);
}

TEST(its_entries_join_the_list_and_leave_it)
{
    start(false);
    assert_marked("Packed game");
    plug(true);
    rig_press(DOWN RETURN);
    assert_marked("Inner game");
    rig_press(F2);
    assert_shows("Autostart");
    plug(false);
    assert_marked("Packed game");
    assert_false(rig_shows("Disks"));
}

TEST(keys_typed_ahead_are_taken_in_order)
{
    start(true);
    rig_press("dis" RETURN "inn" RETURN);
    rig_run(5);
    assert_launched("Inner game");
}

TEST(a_packed_game_starts_while_the_source_is_stuck)
{
    start(true);
    slow.frames_a_call = 1000;
    uint32_t frames = rig.menu.input.frames;
    rig_press("pack" RETURN);
    assert_launched("Packed game");
    assert_in_range(rig.menu.input.frames - frames, 5, 8);
}

TEST(background_work_gives_way)
{
    start(true);
    slow.frames_of_work = 1000;
    rig_press(UP RETURN);
    assert_launched("Stick game");
    assert_in_range(slow.frames_of_work, 0, 999);
    assert_in_range(rig.menu.input.frames, 0, 100);
}

TEST(return_waits_for_entries_that_are_coming)
{
    start(false);
    rig_press("stick" RETURN);
    rig_run(20);
    plug(true);
    assert_launched("Stick game");

    boot_with_slow_source(false);
    rig_press("stick" RETURN ESC);
    plug(true);
    assert_false(rig.has_launched);
}

TEST(escape_ends_the_progress_bar)
{
    start(true);
    rig_press(UP RETURN "x" ESC);
    assert_marked("Stick game");
    assert_shows("Packed game");
}

TEST(the_last_game_is_found_late_unless_a_key_came_first)
{
    start(true);
    rig_press(DOWN RETURN RETURN);
    assert_launched("Inner game");
    boot_with_slow_source(false);
    plug(true);
    assert_marked("Inner game");

    boot_with_slow_source(false);
    rig.later_keys = HOME;
    plug(true);
    assert_marked("Packed game");
}

static int answer;

static void ask(struct menu_command *command, struct menu *menu, const struct menu_choice *choice)
{
    (void)command;
    static const char *const answers[] = {"Keep", "Delete"};
    answer = menu_ask(menu, "Delete the save?", choice->entry.name, "", answers, 2);
}

static void show_value(struct menu_command *command, const struct menu_choice *choice, char *text)
{
    (void)command;
    menu_plain_name(text, MENU_VALUE_SIZE,
                    choice ? "wrong" : "A card whose name is too long to fit");
}

TEST(commands_get_rows_and_may_ask)
{
    struct menu_command delete = {MENU_ON_OPTIONS, "Delete save", .run = ask};
    struct menu_command card = {MENU_ON_SETTINGS, "Sound card", .value = show_value};
    start(true);
    menu_add_command(&rig.menu, &delete);
    menu_add_command(&rig.menu, &card);
    rig_press(F2 UP UP UP UP RETURN DOWN RETURN);
    assert_int_equal(answer, 1);
    rig_press(RETURN ESC);
    assert_int_equal(answer, MENU_CANCELLED);
    assert_marked("Delete save");
    rig_press(F3 DOWN DOWN DOWN RETURN);
    assert_marked("Sound card A card whose name");
    assert_shows("to fit");
}

static bool warn(struct menu_start_hook *hook, struct menu *menu, struct menu_choice *choice)
{
    (void)hook;
    menu_tell(menu, "No room for saves", choice->entry.name, "Line one\nLïne two");
    return answer;
}

TEST(a_start_hooks_message_is_read_before_the_game_starts)
{
    struct menu_start_hook hook = {.run = warn};
    start(true);
    menu_add_start_hook(&rig.menu, &hook);
    for (answer = 0; answer < 2; answer++) {
        rig_press(RETURN);
        assert_string_equal(rig_row(ROW_BODY + 3), "Line two");
        rig_press("x");
        assert_int_equal(rig.has_launched, answer);
    }
}

TEST(any_keys_at_any_moment_keep_to_the_contract)
{
    static const char keys[] = UP DOWN RIGHT RETURN RETURN BUTTON_B ESC BS F2 "eis";
    uint64_t seed = random_seed();
    start(true);
    for (uint32_t round = 0; round < scaled(300); round++) {
        boot_with_slow_source(round % 2);
        for (int burst = 0; burst < 8 && !rig.has_launched; burst++) {
            char some[6] = {0};
            for (uint32_t i = random_below(&seed, sizeof some); i > 0; i--) {
                some[i - 1] = keys[random_below(&seed, sizeof keys - 1)];
            }
            slow.frames_a_call = random_below(&seed, 4);
            slow.frames_of_work = random_below(&seed, 4);
            rig_press(some);
            if (random_below(&seed, 4) == 0) {
                plug(!slow.is_present);
            }
        }
    }
}

int run_plug_in_cases(void)
{
    const struct CMUnitTest tests[] = {
        ON_THE_RIG(its_entries_join_the_list_and_leave_it),
        ON_THE_RIG(keys_typed_ahead_are_taken_in_order),
        ON_THE_RIG(a_packed_game_starts_while_the_source_is_stuck),
        ON_THE_RIG(background_work_gives_way),
        ON_THE_RIG(return_waits_for_entries_that_are_coming),
        ON_THE_RIG(escape_ends_the_progress_bar),
        ON_THE_RIG(the_last_game_is_found_late_unless_a_key_came_first),
        ON_THE_RIG(commands_get_rows_and_may_ask),
        ON_THE_RIG(a_start_hooks_message_is_read_before_the_game_starts),
        ON_THE_RIG(any_keys_at_any_moment_keep_to_the_contract),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
