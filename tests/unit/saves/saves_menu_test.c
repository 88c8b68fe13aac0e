#include <stdio.h>
#include <string.h>

#include "tests/support/memory_stick.h"
#include "tests/support/unit.h"
#include "tests/unit/saves/console.h"
#include "tests/unit/saves/scripted_menu.h"

#define ROM          "/Game.rom"
#define COPY         ROM ".SRAM"
#define ANSWERS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define NO_QUESTION  ANSWERS(NULL)

enum {
    ROM_OFFSET = 1 * MB,
    SIZE = 8 * KB,
};

static struct console *console;
static struct memory_stick memory;
static struct stick stick;
static struct menu menu;
static struct saves_menu saves;
static struct menu_choice choice;
static uint64_t seed;

static uint32_t find_rom(const uint8_t sha1[IMAGE_SHA1_SIZE])
{
    return sha1[0] == 1 ? ROM_OFFSET : 0;
}

static bool never(const struct image_contents *contents)
{
    (void)contents;
    return false;
}

static struct save_desk *borrow_desk(void)
{
    static struct save_desk desk;
    return memset(&desk, 0xA5, sizeof desk);
}

static void open_menu(void)
{
    menu = (struct menu){0};
    saves = (struct saves_menu){&menu,
                                &console->flash.device,
                                &stick,
                                .fits_in_sram = never,
                                .borrow_desk = borrow_desk,
                                .find_rom = find_rom};
    saves_menu_add(&saves);
    menu.source->work(menu.source, &menu);
}

static void insert(uint8_t type, uint8_t number, const char *name)
{
    console_insert(console, type, number);
    console->game.rom_offset = ROM_OFFSET;
    choice = (struct menu_choice){.entry.kind = MENU_ROM, .game.contents = console->game};
    (void)snprintf(choice.entry.name, sizeof choice.entry.name, "%s", name);
    (void)snprintf(console->game.name, sizeof console->game.name, "%s", name);
}

static int set_up(void **state)
{
    (void)state;
    seed = 1;
    console = console_new(4 * MB, IMAGE_ASCII8_SRAM8, true);
    memcpy(console->flash.bytes + ROM_OFFSET, console->rom, sizeof console->rom);
    insert(IMAGE_ASCII8_SRAM8, 1, "Game");
    memory_stick_make(&memory, 20,
                      "mkfs.fat stick && echo >Game.rom && mcopy -i stick Game.rom ::");
    assert_int_equal(memory_stick_mount(&memory, &stick.volume), VOLUME_MOUNTED);
    stick.path = ROM;
    open_menu();
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    console_free(console);
    memory_stick_free(&memory);
    return 0;
}

static bool start(const char *const *answers)
{
    menu.answers = answers;
    const bool goes_on = menu.hook->run(menu.hook, &menu, &choice);
    assert_null(*menu.answers);
    console_switch_on(console);
    return goes_on;
}

static void run(const char *label, const char *const *answers)
{
    struct menu_command *command = menu.commands;
    while (strncmp(command->label, label, strlen(label)) != 0) {
        command = command->next;
    }
    menu.answers = answers;
    command->run(command, &menu, &choice);
    assert_null(*menu.answers);
    console_switch_on(console);
}

/* Returns the hash of the new save. */
static uint32_t play(void)
{
    console_save(console, 0, 1000, &seed);
    console_wait(console, 2 * SAVE_SECOND);
    return console_hash(console);
}

/* Of the part that the game uses; 0 if there is no such file. */
static uint32_t hash_of(const char *path)
{
    static uint8_t bytes[CONSOLE_MOST_USED];
    FIL file;
    UINT count;
    if (f_open(&file, path, FA_READ) != FR_OK) {
        return 0;
    }
    f_lseek(&file, console->first - console->session.shape.first);
    f_read(&file, bytes, console->size, &count);
    f_close(&file);
    return save_hash(SAVE_HASH_START, bytes, count);
}

static uint32_t put_file(const char *path, uint32_t size)
{
    static uint8_t bytes[SIZE];
    FIL file;
    UINT count;
    for (uint32_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)random_next(&seed);
    }
    assert_int_equal(f_open(&file, path, FA_WRITE | FA_CREATE_ALWAYS), FR_OK);
    f_write(&file, bytes, size, &count);
    f_close(&file);
    return save_hash(SAVE_HASH_START, bytes, size);
}

TEST(the_copy_follows_the_game_for_each_medium)
{
    static const uint8_t types[] = {IMAGE_ASCII8_SRAM32, IMAGE_MANBOW2, IMAGE_ASCII16X};
    for (size_t i = 0; i < sizeof types; i++) {
        FILINFO about;
        insert(types[i], 1, "Game");
        assert_true(start(NO_QUESTION));
        assert_int_equal(hash_of(COPY), 0);
        for (int round = 0; round < 2; round++) {
            const uint32_t saved = play();
            open_menu();
            assert_int_equal(hash_of(COPY), saved);

            const uint32_t transfers = memory.sectors_written;
            const uint64_t steps = console->flash.steps;
            open_menu();
            assert_true(start(NO_QUESTION));
            assert_int_equal(memory.sectors_written, transfers);
            assert_int_equal(console->flash.steps, steps);
        }
        assert_int_equal(f_stat(COPY, &about), FR_OK);
        assert_int_equal(about.fsize, console->session.shape.size);
        run("Delete", ANSWERS("Delete"));
    }
    assert_true(memory_stick_run("fsck.fat -n stick"));
}

TEST(a_file_that_a_pc_changed_is_taken_in)
{
    for (int round = 0; round < 2; round++) {
        const uint32_t changed = put_file(COPY, SIZE);
        open_menu();
        assert_true(start(NO_QUESTION));
        assert_int_equal(console_hash(console), changed);
        play();
        open_menu();
    }
}

TEST(when_both_changed_it_asks_and_keeps_both)
{
    start(NO_QUESTION);
    uint32_t ours = play(), theirs = put_file(COPY, SIZE);
    open_menu();
    assert_false(start(ANSWERS("")));
    assert_int_equal(hash_of(COPY), theirs);
    assert_true(start(ANSWERS("Use the cartridge's")));
    assert_int_equal(console_hash(console), ours);
    assert_int_equal(hash_of(COPY), ours);
    assert_int_equal(hash_of(ROM ".1.SRAM"), theirs);

    ours = play();
    theirs = put_file(COPY, SIZE);
    assert_true(start(ANSWERS("Use the stick's")));
    assert_int_equal(console_hash(console), theirs);
    assert_int_equal(hash_of(ROM ".2.SRAM"), ours);
    assert_true(start(NO_QUESTION));
}

TEST(an_old_copy_or_another_versions_does_not_silently_win)
{
    start(NO_QUESTION);
    play();
    open_menu();
    assert_int_equal(f_rename(COPY, "/old"), FR_OK);
    console_switch_on(console);
    play();
    open_menu();
    assert_int_equal(f_unlink(COPY), FR_OK);
    assert_int_equal(f_rename("/old", COPY), FR_OK);
    assert_true(start(ANSWERS("Use the cartridge's")));

    insert(IMAGE_ASCII8_SRAM8, 2, "Game, patched");
    start(NO_QUESTION);
    play();
    open_menu();
    insert(IMAGE_ASCII8_SRAM8, 1, "Game");
    assert_false(start(ANSWERS("")));
}

TEST(a_file_of_the_wrong_size_is_named_and_left_alone)
{
    const uint32_t junk = put_file(COPY, 100);
    assert_true(start(ANSWERS("Start")));
    assert_non_null(strstr(menu.said, "Game.rom.SRAM: The file has the wrong size"));
    play();
    open_menu();
    assert_int_equal(hash_of(COPY), junk);
}

TEST(a_stick_that_is_pulled_at_any_moment_loses_nothing)
{
    start(NO_QUESTION);
    for (uint32_t sectors = 1; sectors < 60; sectors++) {
        console_switch_on(console);
        const uint32_t saved = play();
        memory.pull_after = sectors;
        open_menu();
        memory.pull_after = 0;
        memory_stick_plug(&memory, true);
        assert_int_equal(memory_stick_mount(&memory, &stick.volume), VOLUME_MOUNTED);
        assert_true(start(NO_QUESTION));
        assert_int_equal(console_hash(console), saved);
        assert_int_equal(hash_of(COPY), saved);
    }
}

TEST(a_built_in_game_is_exported_imported_and_deleted)
{
    stick.path = NULL;
    insert(IMAGE_ASCII8_SRAM8, 1, "What: Game?");
    run("Export", NO_QUESTION);
    assert_non_null(strstr(menu.said, "has not saved"));
    const uint32_t blank = console_hash(console), first = play();
    run("Export", NO_QUESTION);
    assert_int_equal(hash_of("/Saves/What_ Game_.rom.SRAM"), first);
    const uint32_t second = play();
    run("Export", NO_QUESTION);
    assert_int_equal(hash_of("/Saves/What_ Game_.rom.SRAM"), second);

    const uint32_t third = play(), bluemsx = put_file("/Saves/What_ Game_.sram", SIZE);
    run("Import", ANSWERS("What_ Game_.rom.1"));
    assert_int_equal(console_hash(console), first);
    assert_int_equal(hash_of("/Saves/What_ Game_.rom.2.SRAM"), third);
    run("Import", ANSWERS("What_ Game_.sram"));
    run("Delete", ANSWERS("Keep"));
    assert_int_equal(console_hash(console), bluemsx);
    run("Delete", ANSWERS("Delete"));
    assert_int_equal(console_hash(console), blank);
}

TEST(a_deleted_save_does_not_come_back_from_the_stick)
{
    start(NO_QUESTION);
    const uint32_t blank = console_hash(console), saved = play();
    open_menu();
    run("Delete", ANSWERS("Delete"));
    start(NO_QUESTION);
    assert_int_equal(console_hash(console), blank);
    run("Import", ANSWERS("Game.rom.1"));
    assert_int_equal(console_hash(console), saved);
    assert_int_equal(hash_of(COPY), saved);
}

TEST(a_full_store_is_announced_and_the_list_makes_room)
{
    char name[8];
    uint32_t ninth = 0;
    stick.path = NULL;
    for (uint8_t game = 1; game <= 41; game++) {
        (void)snprintf(name, sizeof name, "Game %02d", game);
        insert(IMAGE_ASCII8_SRAM8, game, name);
        assert_true(start(NO_QUESTION));
        console_save(console, 0, SIZE, &seed);
        console_wait(console, 2 * SAVE_SECOND);
        ninth = game == 9 ? console_hash(console) : ninth;
    }
    insert(IMAGE_ASCII8_SRAM8, 42, "Last");
    assert_false(start(ANSWERS("Back")));
    assert_non_null(strstr(menu.said, "no room"));

    run("Saved games", ANSWERS("More", "Game 09", "Export"));
    assert_int_equal(hash_of("/Saves/Game 09.rom.SRAM"), ninth);
    run("Saved games", ANSWERS("More", "Game 09", "Delete", "Delete"));
    assert_true(start(NO_QUESTION));
    const uint32_t saved = play();
    console_switch_on(console);
    assert_int_equal(console_hash(console), saved);
}

#define IN_MENU(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_MENU(the_copy_follows_the_game_for_each_medium),
        IN_MENU(a_file_that_a_pc_changed_is_taken_in),
        IN_MENU(when_both_changed_it_asks_and_keeps_both),
        IN_MENU(an_old_copy_or_another_versions_does_not_silently_win),
        IN_MENU(a_file_of_the_wrong_size_is_named_and_left_alone),
        IN_MENU(a_stick_that_is_pulled_at_any_moment_loses_nothing),
        IN_MENU(a_built_in_game_is_exported_imported_and_deleted),
        IN_MENU(a_deleted_save_does_not_come_back_from_the_stick),
        IN_MENU(a_full_store_is_announced_and_the_list_makes_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
