#include <string.h>

#include "image/crc32.h"
#include "tests/support/unit.h"
#include "tests/unit/saves/console.h"

static const uint8_t types[] = {IMAGE_ASCII8_SRAM2, IMAGE_ASCII8_SRAM8,   IMAGE_ASCII8_SRAM32,
                                IMAGE_MANBOW2,      IMAGE_HAMARAJA_NIGHT, IMAGE_ASCII16X};
static uint64_t seed;

static void for_each_console(uint32_t chip_size, void (*test)(struct console *console))
{
    seed = random_seed();
    for (size_t i = 0; i < 2 * sizeof types; i++) {
        struct console *console = console_new(chip_size, types[i / 2], i % 2);
        console_switch_on(console);
        test(console);
        console_free(console);
    }
}

static void assert_outlives_the_power(struct console *console)
{
    const uint32_t hash = console_hash(console);
    console_switch_on(console);
    assert_int_equal(console_hash(console), hash);
}

static void save_something(struct console *console)
{
    const uint32_t most = random_below(&seed, 2) ? 100 : console->size < 8 * KB ? 2 * KB : 8 * KB;
    const uint32_t size = 1 + random_below(&seed, most);
    console_save(console, random_below(&seed, console->size - size + 1), size, &seed);
}

struct sitting {
    struct console *console;
    uint32_t safe, latest;
};

static void play(void *context)
{
    struct sitting *sitting = context;
    struct console *console = sitting->console;
    console_switch_on(console);
    uint32_t found = console_hash(console);
    assert_true(found == sitting->safe || found == sitting->latest);
    sitting->safe = sitting->latest = found;
    for (int i = 0; i < 3; i++) {
        save_something(console);
        sitting->latest = console_hash(console);
        console_wait(console, 2 * SAVE_SECOND);
        sitting->safe = sitting->latest;
    }
}

static void cut_while_playing(struct console *console)
{
    struct sitting sitting = {console, console_hash(console), 0};
    for (uint32_t round = 0; round < scaled(25); round++) {
        fake_flash_run(&console->flash, random_below(&seed, console->rom_in_flash ? 600 : 100),
                       play, &sitting);
    }
    play(&sitting);
}

TEST(a_save_is_safe_after_2_seconds_and_whole_after_any_cut)
{
    for_each_console(2 * MB, cut_while_playing);
}

static void leave_alone(struct console *console)
{
    console_save(console, 0, 100, &seed);
    console_wait(console, 2 * SAVE_SECOND);
    const uint64_t steps = console->flash.steps;
    const uint32_t loans = console->loans;
    if (console->session.shape.medium == SAVE_IN_SRAM) {
        console_write(console, 0, *(const uint8_t *)console->mapper.sram);
    }
    console_wait(console, 60ull * SAVE_SECOND);
    assert_int_equal(console->loans, loans);
    console_switch_on(console);
    assert_int_equal(console->flash.steps, steps);
}

TEST(the_flash_and_the_z80_are_left_alone_when_nothing_changes)
{
    for_each_console(16 * MB, leave_alone);
}

/* Write number n goes to a place of its own choosing. A chip's bytes are each written once. */
static uint32_t place_of(const struct console *console, uint32_t n)
{
    return n * 37 % (console->size < 64 * KB ? console->size : 64 * KB);
}

static uint8_t value_of(uint32_t n)
{
    return (uint8_t)((n * 0x9E3779B1u >> 24) % 255);
}

static void never_stop(struct console *console)
{
    static uint8_t state[CONSOLE_MOST_USED], found[CONSOLE_MOST_USED];
    const bool is_sram = console->session.shape.medium == SAVE_IN_SRAM;
    const uint32_t gap = is_sram ? 10 : 50 * MILLISECOND;
    const uint32_t writes = 30 * SAVE_SECOND / gap / (is_sram ? 2 : 1);
    console_erase(console, 0);
    console_read(console, state);
    for (uint32_t n = 0; n < writes; n++) {
        console_write(console, place_of(console, n), value_of(n));
        console_wait(console, gap);
    }
    console_switch_on(console);
    console_read(console, found);

    uint32_t differences = 0, n = 0;
    for (uint32_t i = 0; i < console->size; i++) {
        differences += state[i] != found[i];
    }
    for (; differences > 0 && n < writes; n++) {
        const uint32_t at = place_of(console, n);
        differences += (value_of(n) != found[at]) - (state[at] != found[at]);
        state[at] = value_of(n);
    }
    assert_int_equal(differences, 0);
    assert_true((uint64_t)n * gap >= 10 * SAVE_SECOND - 2 * gap);
}

TEST(a_game_that_never_stops_writing_gets_a_state_that_it_really_had)
{
    for_each_console(16 * MB, never_stop);
}

TEST(a_capture_starts_again_when_the_log_of_writes_overflows)
{
    static uint8_t copy[32 * KB];
    struct console *console = console_new(16 * MB, IMAGE_ASCII8_SRAM32, false);
    console_switch_on(console);
    struct save_memory *memory = &console->sram.memory;
    assert_int_equal(memory->capture(memory), SAVE_CAPTURE_GOES_ON);
    seed = 1;
    for (uint32_t i = 0; i < 2 * ROM_SRAM_LOG; i++) {
        console_write(console, i, (uint8_t)random_next(&seed));
    }
    while (memory->capture(memory) == SAVE_CAPTURE_GOES_ON) {
    }
    console_read(console, copy);
    assert_memory_equal(console->sram.halves[0], copy, SRAM_MEMORY_HALF);
    console_free(console);
}

/* Returns the hash of the last save that was stored. */
static uint32_t save_until_it_stops(struct console *console)
{
    uint32_t stored = 0;
    for (int i = 0; console->keeper.state != SAVE_KEEPER_STOPPED; i++) {
        assert_true(i < 200);
        stored = console_hash(console);
        console_save(console, 0, console->size < 8 * KB ? console->size : 8 * KB, &seed);
        for (int wait = 0; wait < 100 && (wait == 0 || console->keeper.schedule.has_news); wait++) {
            console_wait(console, (wait == 0 ? 3ull : 600ull) * SAVE_SECOND);
            console->keeper.schedule.debt = 0;
        }
    }
    return stored;
}

static void run_out(struct console *console)
{
    if (console->rom_in_flash) {
        const uint32_t stored = save_until_it_stops(console);
        assert_int_equal(fake_flash_most_erases(&console->flash), 0);
        console_switch_on(console);
        assert_int_equal(console->upkeeps, 1);
        assert_int_equal(console_hash(console), stored);
        save_something(console);
        console_wait(console, 2 * SAVE_SECOND);
        assert_outlives_the_power(console);
    }
}

TEST(when_the_erased_sectors_run_out_the_last_save_stays_and_the_next_start_makes_room)
{
    for_each_console(2 * MB, run_out);
}

TEST(a_store_that_is_full_of_other_games_loses_none_of_them)
{
    uint32_t hashes[16], count = 0;
    struct console *console = console_new(512 * KB, IMAGE_ASCII8_SRAM8, false);
    do {
        console_insert(console, IMAGE_ASCII8_SRAM8, (uint8_t)++count);
        console_switch_on(console);
        console_save(console, 0, 8 * KB, &seed);
        console_wait(console, 2 * SAVE_SECOND);
        hashes[count] = console_hash(console);
    } while (console->keeper.state != SAVE_KEEPER_STOPPED);
    assert_int_equal(count, 10);
    console_switch_on(console);
    assert_true(save_session_is_full(&console->session));

    for (uint32_t game = 1; game < count; game++) {
        console_insert(console, IMAGE_ASCII8_SRAM8, (uint8_t)game);
        console_switch_on(console);
        assert_int_equal(console_hash(console), hashes[game]);
        assert_false(save_session_is_full(&console->session));
        console_save(console, 0, 8 * KB, &seed);
        console_wait(console, 2 * SAVE_SECOND);
        assert_outlives_the_power(console);
    }
    console_free(console);
}

TEST(the_history_of_one_save_does_not_crowd_out_another)
{
    struct console *console = console_new(512 * KB, IMAGE_MANBOW2, true);
    console_switch_on(console);
    while (console->session.save.chain.length < 15) {
        console_save(console, 0, 4 * KB, &seed);
        console_wait(console, 2 * SAVE_SECOND);
    }
    const uint32_t hash = console_hash(console);
    for (uint8_t game = 2; game < 10; game++) {
        console_insert(console, IMAGE_ASCII8_SRAM8, game);
        console_switch_on(console);
        assert_false(save_session_is_full(&console->session));
        console_save(console, 0, 8 * KB, &seed);
        console_wait(console, 2 * SAVE_SECOND);
        assert_outlives_the_power(console);
    }
    console_insert(console, IMAGE_MANBOW2, 1);
    console_switch_on(console);
    assert_int_equal(console_hash(console), hash);
    console_free(console);
}

static void wear_a_cell(struct console *console)
{
    console_save(console, 0, 500, &seed);
    console_wait(console, 2 * SAVE_SECOND);
    console->flash.stuck_offset =
        save_store_offset(&console->session.store, 0) + console->session.save.chain.end;
    console->flash.stuck_bits = 0xFF;
    console_save(console, 1000, 500, &seed);
    console_wait(console, 30 * SAVE_SECOND);
    assert_int_not_equal(console->session.save.chain.sectors[0], 0);
    assert_outlives_the_power(console);
}

TEST(a_worn_cell_moves_the_save_elsewhere)
{
    for_each_console(16 * MB, wear_a_cell);
}

TEST(a_type_with_less_sram_does_not_lose_the_rest_of_the_save)
{
    static uint8_t before[32 * KB], after[32 * KB];
    struct console *console = console_new(16 * MB, IMAGE_ASCII8_SRAM32, false);
    console_switch_on(console);
    console_save(console, 0, 32 * KB, &seed);
    console_wait(console, 2 * SAVE_SECOND);
    console_read(console, before);

    console_insert(console, IMAGE_ASCII8_SRAM8, 1);
    console_switch_on(console);
    for (int i = 0; i < 10; i++) {
        console_save(console, 0, 8 * KB, &seed);
        console_wait(console, 2 * SAVE_SECOND);
    }
    console_read(console, before);
    console_insert(console, IMAGE_ASCII8_SRAM32, 1);
    console_switch_on(console);
    console_read(console, after);
    assert_memory_equal(after, before, sizeof after);
    console_free(console);
}

TEST(a_chip_with_too_little_ram_for_its_save_does_not_store)
{
    struct console *console = console_new(16 * MB, IMAGE_ASCII16X, false);
    console_switch_on(console);
    console_save(console, 0, 128 * KB, &seed);
    console_wait(console, 10 * SAVE_SECOND);
    const uint32_t hash = console_hash(console);
    console->ram_size = 96 * KB;
    console_switch_on(console);
    console_save(console, 0, 100, &seed);
    console_wait(console, 2 * SAVE_SECOND);
    console->ram_size = sizeof console->ram;
    console_switch_on(console);
    assert_int_equal(console_hash(console), hash);
    console_free(console);
}

static void pack(struct console *console, uint8_t *file)
{
    const struct save_game game = {console->game.type, console->rom, CONSOLE_ROM_SIZE};
    uint8_t *packed = console->flash.bytes + image_save_offset(&console->game);
    size_t size;
    for (uint32_t i = 0; i < console->size; i++) {
        file[i] = (uint8_t)random_next(&seed);
    }
    assert_int_equal(save_file_pack(&game, file, console->size, packed, SAVE_PACKED_MOST, &size),
                     SAVE_FILE_OK);
    console->game.save_size = (uint32_t)size;
    console->game.save_crc = crc32_add(CRC32_START, packed, size);
}

static void start_from_packed_saves(struct console *console)
{
    static uint8_t file[CONSOLE_MOST_USED];
    for (int i = 0; i < 2 && console->game.type != IMAGE_ASCII16X; i++) {
        pack(console, file);
        console_switch_on(console);
        assert_int_equal(console_hash(console), save_hash(SAVE_HASH_START, file, console->size));
        save_something(console);
        console_wait(console, 2 * SAVE_SECOND);
        assert_outlives_the_power(console);

        pack(console, file);
        console->game.save_crc++;
        assert_outlives_the_power(console);
        console->game.save_size = 0;
        assert_outlives_the_power(console);
    }
}

TEST(a_packed_save_takes_over_once_unless_it_is_damaged)
{
    for_each_console(16 * MB, start_from_packed_saves);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_save_is_safe_after_2_seconds_and_whole_after_any_cut),
        cmocka_unit_test(the_flash_and_the_z80_are_left_alone_when_nothing_changes),
        cmocka_unit_test(a_game_that_never_stops_writing_gets_a_state_that_it_really_had),
        cmocka_unit_test(a_capture_starts_again_when_the_log_of_writes_overflows),
        cmocka_unit_test(
            when_the_erased_sectors_run_out_the_last_save_stays_and_the_next_start_makes_room),
        cmocka_unit_test(a_store_that_is_full_of_other_games_loses_none_of_them),
        cmocka_unit_test(the_history_of_one_save_does_not_crowd_out_another),
        cmocka_unit_test(a_worn_cell_moves_the_save_elsewhere),
        cmocka_unit_test(a_type_with_less_sram_does_not_lose_the_rest_of_the_save),
        cmocka_unit_test(a_chip_with_too_little_ram_for_its_save_does_not_store),
        cmocka_unit_test(a_packed_save_takes_over_once_unless_it_is_damaged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
