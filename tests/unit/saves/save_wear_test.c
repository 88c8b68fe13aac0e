/* Two hours a day of the most wearing games. The days are alike, so a few stand for twenty years.
 */
#include "tests/support/unit.h"
#include "tests/unit/saves/console.h"

enum {
    DAYS = 4,
    DAYS_IN_20_YEARS = 7305,
    RATED_ERASES = 100000,
    SECONDS_A_DAY = 2 * 3600,
};

struct habit {
    const char *name;
    uint32_t chip_size;
    uint8_t type;
    uint32_t changed; /* bytes each time */
    uint32_t period;  /* in milliseconds */
    uint32_t other_games;
};

static void add_other_games(struct console *console, const struct habit *habit, uint64_t *seed)
{
    for (uint32_t game = 0; game < habit->other_games; game++) {
        console_insert(console, IMAGE_ASCII8_SRAM8, (uint8_t)(2 + game));
        console_switch_on(console);
        console_save(console, 0, 8 * KB, seed);
        console_wait(console, 2 * SAVE_SECOND);
    }
    console_insert(console, habit->type, 1);
}

/* A change in every block of 32 bytes costs the store as much as a change in every byte. */
static void play_a_day(struct console *console, const struct habit *habit, uint64_t *seed)
{
    console_switch_on(console);
    while (console->now < (uint64_t)SECONDS_A_DAY * SAVE_SECOND) {
        const uint8_t value = (uint8_t)random_next(seed);
        for (uint32_t at = 0; at < habit->changed; at += SRAM_MEMORY_BLOCK) {
            console_write(console, at, value);
        }
        console_wait(console, (uint64_t)habit->period * MILLISECOND);
    }
}

static void wear_out(const struct habit *habit, bool rom_in_flash)
{
    uint64_t seed = 1;
    struct console *console = console_new(habit->chip_size, habit->type, rom_in_flash);
    add_other_games(console, habit, &seed);
    uint64_t serials = 0;
    for (uint32_t day = 0; day < DAYS; day++) {
        play_a_day(console, habit, &seed);
        assert_true(console->session.store.last_serial > serials);
        serials = console->session.store.last_serial;
    }
    /* One more for the first round, which found the chip blank. */
    const uint32_t erases = (fake_flash_most_erases(&console->flash) + 1) * DAYS_IN_20_YEARS / DAYS;
    print_message("%-46s from %-5s %6u erases in 20 years%s\n", habit->name,
                  rom_in_flash ? "flash" : "SRAM", erases,
                  console->keeper.state == SAVE_KEEPER_STOPPED ? "; ran out of room" : "");
    assert_true(erases <= RATED_ERASES);
    assert_true(console->keeper.state != SAVE_KEEPER_STOPPED ||
                (rom_in_flash && habit->other_games));
    console_free(console);
}

TEST(twenty_years_stay_within_the_rated_erases)
{
    static const struct habit habits[] = {
        {"a clock, twice a second", 16 * MB, IMAGE_ASCII8_SRAM8, 1, 500, 0},
        {"8 KB, all the time", 16 * MB, IMAGE_ASCII8_SRAM8, 8 * KB, 900, 0},
        {"32 KB, all the time", 16 * MB, IMAGE_ASCII8_SRAM32, 32 * KB, 900, 0},
        {"8 KB, every 2 s", 16 * MB, IMAGE_ASCII8_SRAM8, 8 * KB, 2000, 0},
        {"8 KB, every 2 s, in a 2 MB chip", 2 * MB, IMAGE_ASCII8_SRAM8, 8 * KB, 2000, 0},
        {"8 KB, every 2 s, in a store that is 94% full", 16 * MB, IMAGE_ASCII8_SRAM8, 8 * KB, 2000,
         80},
    };
    for (size_t i = 0; i < sizeof habits / sizeof *habits; i++) {
        wear_out(&habits[i], false);
        wear_out(&habits[i], true);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(twenty_years_stay_within_the_rated_erases)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
