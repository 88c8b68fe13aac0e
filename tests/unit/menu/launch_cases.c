/* The settings, and what a game is started with. */
#include <string.h>

#include "cart/rom/rom_types.h"
#include "cart/rom_cartridge.h"
#include "tests/unit/menu/cases.h"

static void start_with_two_games(void)
{
    rig_add_rom(TOP, "First");
    rig_add_rom(rig_add_folder(TOP, "More"), "Second");
    rig_start();
}

static void restart(bool is_power_on)
{
    rig_boot(is_power_on);
    rig_run(3);
}

TEST(it_opens_on_the_last_game_also_in_a_new_image)
{
    start_with_two_games();
    rig_press(RETURN RETURN);
    assert_launched("Second");
    assert_false(rig.had_prelude);
    restart(false);
    assert_marked("Second");

    struct directory_item second = rig.items[2];
    rig.items[2] = rig.items[0];
    rig.items[0] = second;
    rig.items[0].entry.parent = TOP;
    rig_start();
    assert_marked("Second");
    assert_shows("First");
}

TEST(a_mapper_is_remembered_and_the_likeliest_come_first)
{
    rig.items[rig_add_rom(TOP, "Game")].entry.alternatives[0] = IMAGE_ASCII16;
    rig_add_rom(TOP, "Other");
    rig_start();
    rig_press(F2 DOWN RIGHT);
    assert_marked("Mapper                ASCII16");
    restart(true);
    assert_shows("ASCII16");
    rig_press(RETURN);
    assert_int_equal(rig.launched.type, IMAGE_ASCII16);

    restart(true);
    rig_press(F2 DOWN RIGHT ESC RETURN);
    assert_int_equal(rig.launched.type, IMAGE_PLAIN16);
    assert_int_equal(rig.launched.plain_start, 0x8000);
    restart(true);
    rig_press(DOWN RETURN);
    assert_int_equal(rig.launched.plain_start, 0x4000);
}

TEST(every_mapper_is_offered_once)
{
    start_with_two_games();
    rig_press(DOWN F2 DOWN);
    bool is_offered[256] = {false};
    size_t presses = 0;
    do {
        rig_press(RIGHT);
        is_offered[settings_of_game(&rig.menu.settings, rig.items[0].entry.contents.sha1).type] =
            true;
        assert_in_range(++presses, 1, rom_type_count);
    } while (!is_offered[0]);
    for (size_t i = 0; i < rom_type_count; i++) {
        assert_true(is_offered[rom_types[i].id] || rom_types[i].traits & ROM_PLAIN);
    }
}

TEST(hertz_and_turbo_apply_only_where_the_msx_has_them)
{
    rig.traits = MSX_HAS_PANASONIC_TURBO;
    start_with_two_games();
    rig_press(DOWN F2 DOWN DOWN LEFT DOWN RIGHT ESC);
    assert_shows("60 Hz, Turbo");
    rig_press(RETURN);
    assert_int_equal(rig.prelude.hertz, 60);
    assert_int_equal(rig.prelude.turbo, PRELUDE_TURBO_PANASONIC);

    rig.traits = 0;
    rig.version = MSX_TURBO_R;
    restart(true);
    rig_press(RETURN);
    assert_int_equal(rig.prelude.turbo, PRELUDE_TURBO_R);

    restart(true);
    rig_press(F2 DOWN LEFT); /* a mapper that the rig serves from flash */
    assert_false(rig_shows("Turbo"));
    rig_press(UP RETURN);
    assert_int_equal(rig.prelude.turbo, PRELUDE_NO_TURBO);

    rig.version = MSX_1;
    restart(true);
    assert_false(rig_shows("60 Hz"));
    rig_press(F2);
    assert_false(rig_shows("Video"));
    rig_press(RETURN);
    assert_true(rig.has_launched);
    assert_false(rig.had_prelude);
}

TEST(autostart_is_for_power_on_with_no_key_held)
{
    start_with_two_games();
    rig_press(RETURN F2 DOWN DOWN DOWN RETURN ESC ESC DOWN RETURN);
    assert_launched("First");
    restart(true);
    assert_launched("Second");
    restart(false);
    assert_false(rig.has_launched);

    rig.traits |= MSX_KEY_IS_HELD;
    rig_boot(true);
    rig_report(INPUT_KEY_ROW_7, 0x80);
    rig_report(INPUT_CHARACTER, ' ');
    rig_run(30);
    rig_report(INPUT_KEY_ROW_7, 0);
    assert_false(rig.has_launched);
    assert_marked("Second");

    rig_press(F3 DOWN DOWN DOWN RETURN);
    rig.traits = 0;
    restart(true);
    assert_false(rig.has_launched);
}

TEST(the_cartridges_settings_start_as_packed)
{
    rig.collection.options = IMAGE_HAS_VOLUME | IMAGE_NO_PSG;
    rig.collection.volume = 95;
    start_with_two_games();
    rig_press(DOWN RETURN);
    assert_int_equal(rig.launched.options, IMAGE_HAS_VOLUME | IMAGE_NO_PSG);
    assert_int_equal(rig.launched.volume, 95);

    restart(true);
    rig_press(F3 RIGHT RIGHT LEFT DOWN RETURN DOWN RIGHT);
    restart(true);
    rig_press(RETURN);
    assert_int_equal(rig.launched.options, IMAGE_HAS_VOLUME | IMAGE_FLASH_WAITS);
    assert_int_equal(rig.launched.volume, 90);
}

TEST(with_no_room_for_settings_they_last_for_one_start)
{
    start_with_two_games();
    rig.collection.image_end = rig.flash.device.size - 1;
    restart(true);
    rig_press(DOWN F2 DOWN DOWN RIGHT);
    assert_shows("The image fills the flash chip");
    rig_press("x" RIGHT ESC RETURN);
    assert_int_equal(rig.prelude.hertz, 60);
    assert_int_equal(rig.flash.steps, 0);
}

TEST(nextor_gets_the_mapper_ram_that_the_msx_lacks)
{
    struct directory_entry *nextor = &rig.items[rig_add_rom(TOP, "Nextor")].entry;
    nextor->kind = DIRECTORY_NEXTOR;
    nextor->contents.type = IMAGE_SUNRISE;
    rig.items[rig_add_rom(TOP, "Database")].entry.kind = DIRECTORY_DATABASE;
    rig_start();
    assert_false(rig_shows("Database"));
    rig_press(RETURN);
    assert_int_equal(rig.launched.type, IMAGE_SUNRISE);

    rig.traits = 0;
    restart(true);
    rig_press(RETURN);
    assert_int_equal(rig.launched.type, IMAGE_SUNRISE_MAPPER);
    restart(true);
    rig_press(F2 DOWN RIGHT UP RETURN);
    assert_int_equal(rig.launched.type, IMAGE_SUNRISE);
}

TEST(a_type_from_a_later_release_is_refused)
{
    rig.items[rig_add_rom(TOP, "Game")].entry.contents.type = 127;
    rig_start();
    rig_press(RETURN);
    assert_shows("This cannot be started");
    rig_press("x" F2 DOWN RIGHT UP RETURN);
    assert_int_equal(rig.launched.type, IMAGE_PLAIN16);
}

/* The prelude works out a game's header without the mapper's memory, which the menu cannot spare.
 */
TEST(the_prelude_sees_each_type_as_the_bus_does)
{
    static _Alignas(4) uint8_t ram[192 << 10];
    static struct rom_mapper mapper;
    static const uint32_t sizes[] = {8 << 10, 16 << 10, 32 << 10, 48 << 10, 64 << 10, 384 << 10};
    uint64_t seed = random_seed();
    for (uint32_t i = 0; i < 512 << 10; i++) {
        rig.flash.bytes[i] = (uint8_t)random_next(&seed);
    }
    for (size_t i = 0; i < rom_type_count * 24; i++) {
        const struct rom_type *type = &rom_types[i / 24];
        struct image_contents contents = {.type = type->id,
                                          .rom_size = sizes[i % 6],
                                          .has_extension = true,
                                          .plain_start = (uint16_t)(random_below(&seed, 3) << 14),
                                          .options = i / 6 % 2 ? IMAGE_NOT_MIRRORED : 0};
        if (contents.rom_size > type->max_size || contents.rom_size % rom_type_bank_size(type)) {
            continue;
        }
        struct rom_source source = {.location = (bus_location)rig.flash.bytes,
                                    .bytes = rig.flash.bytes,
                                    .size = contents.rom_size,
                                    .ram = ram,
                                    .ram_size = sizeof ram};
        bus_map_init(&rig.map);
        rom_cartridge_init(&mapper, &rig.map, &contents, &source);
        for (uint32_t address = 0x4000; address < 0xC000; address += 0x1000) {
            if (prelude_peek(&rig.flash.device, &contents, (uint16_t)address) !=
                bus_map_read(&rig.map, (uint16_t)address)) {
                fail_msg("%s of %u bytes, at %04Xh", type->name, contents.rom_size, address);
            }
        }
    }
}

int run_launch_cases(void)
{
    const struct CMUnitTest tests[] = {
        ON_THE_RIG(it_opens_on_the_last_game_also_in_a_new_image),
        ON_THE_RIG(a_mapper_is_remembered_and_the_likeliest_come_first),
        ON_THE_RIG(every_mapper_is_offered_once),
        ON_THE_RIG(hertz_and_turbo_apply_only_where_the_msx_has_them),
        ON_THE_RIG(autostart_is_for_power_on_with_no_key_held),
        ON_THE_RIG(the_cartridges_settings_start_as_packed),
        ON_THE_RIG(with_no_room_for_settings_they_last_for_one_start),
        ON_THE_RIG(nextor_gets_the_mapper_ram_that_the_msx_lacks),
        ON_THE_RIG(a_type_from_a_later_release_is_refused),
        ON_THE_RIG(the_prelude_sees_each_type_as_the_bus_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
