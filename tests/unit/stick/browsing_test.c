/* The list of the stick's files. */
#include "image/bytes.h"
#include "tests/unit/stick/sticks.h"

static const char *const kinds[] = {"fat12", "fat16", "fat32", "exfat"};

static void boot_with(const char *kind, const char *code)
{
    rig_init(2 * MB, 300 * KB);
    make_stick(kind, code);
    rig_boot();
}

static void search(const char *text)
{
    FILES->filter(FILES, &rig.menu, text);
    rig_settle();
}

TEST(games_are_sorted_and_litter_is_hidden)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        boot_with(kinds[i],
                  "volume.add({**dict.fromkeys(['Zanac 10.ROM', 'zanac 2 .ASCII8.rom.gz',"
                  "'\xC3\x89lite.zip', '\xE9\xAD\x94\xE5\x9F\x8E.mx1', 'B.dsk', 'readme.txt',"
                  "'Zanac 10.ips', '._Zanac 10.ROM', '.Trashes/a.rom', 'Secret.rom', 'Work.img',"
                  "'System Volume Information/a.rom', '$RECYCLE.BIN/', '__MACOSX/', 'Zoo/',"
                  "'Shy/'], b'x'), 'Big.dsk': bytes(1024 * KB)}, hidden=['Secret.rom', 'Shy'])");
        assert_string_equal(rig_names(FILES), "Zoo|??|B|Big|Elite|Work|zanac 2 |Zanac 10|");
        static const enum menu_entry_kind expected[] = {MENU_FOLDER,    MENU_ROM, MENU_FLOPPY,
                                                        MENU_HARD_DISK, MENU_ROM, MENU_HARD_DISK};
        for (uint32_t index = 0; index < sizeof expected / sizeof *expected; index++) {
            assert_int_equal(rig_get(FILES, index).kind, expected[index]);
        }
        assert_int_equal(rig_get(FILES, 3).size, 1 * MB);
        assert_string_equal(stick_path(&rig.stick, &(struct menu_choice){FILES, .index = 1}),
                            "/\xE9\xAD\x94\xE5\x9F\x8E.mx1");
        const uint32_t transfers = rig.usb.transfers;
        search("ZAN");
        assert_string_equal(rig_names(FILES), "zanac 2 |Zanac 10|");
        search("eli");
        assert_string_equal(rig_names(FILES), "Elite|");
        assert_int_equal(rig.usb.transfers, transfers);
        assert_null(FILES->status);
        assert_int_equal(rig.usb.sectors_written + rig.flash.steps, 0);
        free_all();
    }
}

static void assert_name_is(uint32_t index, uint32_t number)
{
    char name[MENU_NAME_SIZE];
    snprintf(name, sizeof name, "A game with a long name, part %u (1987)", number);
    const struct menu_entry entry = rig_get(FILES, index);
    assert_string_equal(entry.name, name);
}

TEST(eight_thousand_long_names_take_one_pass_to_list)
{
    boot_with("exfat", "name = 'All/A game with a long name, part {} (1987).rom'\n"
                       "volume.add({'All/Sub/': b'', **{name.format(i * 3571 % 8000): b''"
                       " for i in range(8000)}}, fragmented=True)");
    rig.usb.sectors_read = 0;
    rig_open(FILES, "All");
    assert_int_equal(FILES->count, 8001);
    assert_name_is(1, 0);
    assert_in_range(rig.usb.sectors_read, 8000 * 5 / 16, 8000 * 6 / 16);
    assert_name_is(8000, 7999);
    for (uint32_t index = 8000; index; index -= 5) {
        assert_name_is(index, index - 1);
    }
    search("part 79");
    assert_int_equal(FILES->count, 111);
    const uint32_t transfers = rig.usb.transfers;
    search("part 799");
    assert_int_equal(FILES->count, 11);
    assert_name_is(10, 7999);
    assert_int_equal(rig.usb.transfers, transfers);
    search("long");
    assert_int_equal(FILES->count, 8000);
    stick_borrow_scratch(&rig.stick);
    memset(rig.stick.memory, 0xFF, STICK_SCRATCH_SIZE);
    assert_name_is(4000, 4000);
    free_all();
}

TEST(leaving_a_folder_finds_it_among_names_that_look_alike)
{
    boot_with("exfat", "volume.add({f'{chr(0x4E00 + i)}/{i}.rom': b'' for i in range(2500)})");
    for (uint32_t index = 0; index < 2500; index += 833) {
        char names[16];
        snprintf(names, sizeof names, "%u|", index);
        FILES->open(FILES, &rig.menu, index);
        rig_settle();
        assert_string_equal(rig_names(FILES), names);
        assert_int_equal(FILES->close(FILES, &rig.menu), index);
        assert_int_equal(FILES->count, 2500);
    }
    free_all();
}

TEST(folders_go_as_deep_as_a_path_may_be_long)
{
    boot_with("exfat", "volume.add({'/'.join(['Deeper'] * 120) + '/': b''})");
    while (!rig.menu.told[0]) {
        rig_open(FILES, "Deeper");
    }
    assert_told("path is too long");
    assert_int_equal(FILES->depth, (FOLDER_PATH_SIZE - 1) / strlen("/Deeper"));
    assert_string_equal(FILES->folder, "Deeper");
    while (FILES->depth) {
        assert_int_equal(FILES->close(FILES, &rig.menu), 0);
    }
    free_all();
}

TEST(files_come_and_go_with_the_stick)
{
    boot_with("fat32", "volume.add({'Games/One.rom': b''})");
    rig_open(FILES, "Games");
    FILES->has_changed = false;
    memory_stick_plug(&rig.usb, false);
    assert_null(stick_volume(&rig.stick));
    assert_false(rig_prepare(FILES, "", &(struct menu_game){0}));
    assert_told("pulled out");
    rig_settle();
    assert_true(FILES->has_changed && FILES->count == 0 && FILES->depth == 0 && !FILES->status);

    assert_true(run_python("fat32", "volume.add({'Two.rom': b''})"));
    FILES->has_changed = false;
    memory_stick_plug(&rig.usb, true);
    assert_non_null(stick_await(&rig.stick, &rig.menu));
    rig_settle();
    assert_true(FILES->has_changed);
    assert_string_equal(rig_names(FILES), "Games|Two|");

    assert_int_equal(f_mkdir("/New"), FR_OK);
    stick_note_change(&rig.stick);
    rig_settle();
    assert_string_equal(rig_names(FILES), "Games|New|Two|");
    free_all();
}

TEST(a_slow_stick_gives_way_to_the_user)
{
    boot_with("fat16", "volume.add({f'A/{i}.rom': b'' for i in range(600)})");
    FILES->open(FILES, &rig.menu, 0);
    rig.usb.latency = 3;
    rig.stick.is_in_background = rig.menu.is_waiting = true;
    uint32_t times = 0;
    while (rig.stick.folder.state != FOLDER_LISTED) {
        times += !folder_read_some(&rig.stick.folder);
    }
    assert_true(times > 3);
    rig.menu.is_waiting = false;
    rig_settle();
    assert_int_equal(FILES->count, 600);
    assert_null(FILES->status);
    free_all();
}

static void assert_status(const char *status)
{
    rig_boot();
    assert_non_null(FILES->status);
    assert_string_equal(FILES->status, status);
}

TEST(what_is_wrong_with_a_stick_is_named)
{
    boot_with("fat32", "");
    assert_status("The stick has no ROMs or disks");
    assert_true(run_python("fat32", "volume.add({f'{i}.rom': b'' for i in range(40)})"));
    rig.usb.bad_sector = rig.stick.volume.sectors.data_start + 1;
    assert_status("The stick cannot read all of\nthis folder.");
    assert_in_range(FILES->count, 1, 39);
    rig.usb.bad_sector = 0;
    put_le32(rig.usb.bytes + get_le16(rig.usb.bytes + 14) * DISK_SECTOR_SIZE + 2 * 4, 1);
    assert_status("This folder is damaged.\nCheck the stick on a PC.");
    put_le32(rig.usb.bytes + 44, 0); /* the root's cluster */
    assert_status("The stick's FAT32 is damaged.\nCheck it on a PC.");
    memcpy(rig.usb.bytes + 3, "NTFS    ", 9);
    assert_status("The stick has NTFS.\nUse FAT32 or exFAT instead.");
    memset(rig.usb.bytes, 0, DISK_SECTOR_SIZE);
    assert_status("No FAT or exFAT volume was\nfound on the stick.");
    assert_int_equal(FILES->count + rig.usb.sectors_written, 0);
    free_all();
}

static bool prepare_disk(struct stick_disk_hook *hook, struct menu *menu, const char *path,
                         enum menu_entry_kind kind, struct menu_game *game)
{
    (void)hook;
    (void)menu;
    assert_string_equal(path, "/Disks/Two.dsk");
    assert_int_equal(kind, MENU_FLOPPY);
    game->contents.sha1[0] = 42;
    return true;
}

TEST(a_disk_image_goes_to_the_hook_and_is_found_again)
{
    boot_with("fat32", "volume.add({'Disks/One.dsk': b'1', 'Disks/Two.dsk': b'2'})");
    stick_set_disk_hook(&rig.stick, &(struct stick_disk_hook){prepare_disk});
    rig_open(FILES, "Disks");
    struct menu_game game;
    assert_true(rig_prepare(FILES, "Two", &game));
    rig_boot();
    uint32_t index = 0;
    assert_int_equal(KEPT->count, 0);
    assert_false(KEPT->find(KEPT, &rig.menu, game.contents.sha1, 0, &index));
    assert_true(FILES->find(FILES, &rig.menu, game.contents.sha1, 0, &index));
    assert_true(index == 1 && FILES->depth == 1);
    free_all();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(games_are_sorted_and_litter_is_hidden),
        cmocka_unit_test(eight_thousand_long_names_take_one_pass_to_list),
        cmocka_unit_test(leaving_a_folder_finds_it_among_names_that_look_alike),
        cmocka_unit_test(folders_go_as_deep_as_a_path_may_be_long),
        cmocka_unit_test(files_come_and_go_with_the_stick),
        cmocka_unit_test(a_slow_stick_gives_way_to_the_user),
        cmocka_unit_test(what_is_wrong_with_a_stick_is_named),
        cmocka_unit_test(a_disk_image_goes_to_the_hook_and_is_found_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
