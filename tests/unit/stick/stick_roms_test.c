/* ROMs on their way from files to the flash. */
#include "tests/unit/stick/sticks.h"

/* Leaves 8 blocks for ROMs on a 2 MB chip. */
#define IMAGE_END (960 * KB - 5)

static void boot_with(const char *kind, const char *code)
{
    rig_init(2 * MB, IMAGE_END);
    make_stick(kind, code);
    rig_boot();
}

static void boot_without_stick(void)
{
    memory_stick_plug(&rig.usb, false);
    rig_boot();
    rig_open(KEPT, KEPT_FOLDER);
}

static void change_stick(const char *code)
{
    assert_true(run_python("fat16", code));
    memory_stick_plug(&rig.usb, true);
    rig_boot();
}

TEST(fragmented_files_and_archives_give_the_same_bytes)
{
    static const char *const kinds[] = {"fat12", "fat16", "fat32", "exfat"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        boot_with(kinds[i],
                  "volume.add({'Odd.rom': rom(20001, 1), 'Full.ASCII16.rom': rom(512 * KB, 2),"
                  "'Gz.ASCII8.rom.gz': gzipped(rom(136 * KB, 3)),"
                  "'Zip.zip': zipped({'__MACOSX/._a.rom': b'x', 'a.txt': b'x', 'a.bin': b'x',"
                  "                   'd/a [Konami].rom': rom(128 * KB, 4)}, comment=b'c' * 999),"
                  "'Stored.zip': zipped({'noname': rom(16 * KB, 5)}, zipfile.ZIP_STORED),"
                  "'Wide.zip': zipped({'a': b'x' * 99, 'b.mx2': rom(32 * KB, 6)}, wide=True)},"
                  "fragmented=True)");
        assert_starts(FILES, "Odd", 20001, 1);
        assert_int_equal(assert_starts(FILES, "Full", 512 * KB, 2).contents.type, IMAGE_ASCII16);
        assert_int_equal(assert_starts(FILES, "Gz", 136 * KB, 3).contents.type, IMAGE_ASCII8);
        const struct menu_game game = assert_starts(FILES, "Zip", 128 * KB, 4);
        uint8_t sha1[SHA1_SIZE];
        sha1_of(bytes_of(&game), 128 * KB, sha1);
        assert_memory_equal(game.contents.sha1, sha1, SHA1_SIZE);
        const struct menu_entry entry = rig_get(FILES, rig_index_of(FILES, "Zip"));
        assert_true(entry.has_sha1 && entry.type == IMAGE_KONAMI);
        assert_starts(FILES, "Stored", 16 * KB, 5);
        assert_starts(FILES, "Wide", 32 * KB, 6);
        assert_int_equal(rig.usb.sectors_written, 0);
        free_all();
    }
}

TEST(the_database_names_the_type)
{
    boot_with("fat16", "volume.add({'Known.rom': rom(128 * KB, 1)})");
    uint8_t table[SHA1_SIZE + sizeof "MSX\0R-Type\0Title"];
    const struct menu_game guessed = assert_starts(FILES, "Known", 128 * KB, 1);
    memcpy(table, guessed.contents.sha1, SHA1_SIZE);
    memcpy(table + SHA1_SIZE, "MSX\0R-Type\0Title", sizeof table - SHA1_SIZE);
    const struct bytes rows = {table, sizeof table};
    uint8_t *index = malloc(database_index_capacity(rows));
    rig.database = (struct bytes){index, database_make_index(rows, index)};
    rig_boot();
    assert_int_equal(assert_starts(FILES, "Known", 128 * KB, 1).contents.type, IMAGE_R_TYPE);
    free(index);
    free_all();
}

TEST(bad_files_are_refused_with_the_cause)
{
    boot_with("fat16",
              "game = rom(32 * KB, 1); one = zipped({'a.rom': game})\n"
              "volume.add({'Empty.rom': b'', 'Junk.bin': bytes(range(256)) * 64,"
              "'Huge.rom': rom(513 * KB, 1), 'Bomb.zip': zipped({'a.rom': bytes(20000 * KB)}),"
              "'Cut.zip': one[:-30], 'Flip.zip': flipped(one, 200), 'Fake.zip': game,"
              "'Locked.zip': flipped(one, one.rindex(b'PK\\1\\2') + 8),"
              "'Bzip.zip': zipped({'a.rom': game}, zipfile.ZIP_BZIP2), 'None.zip': zipped({}),"
              "'Disk.zip': zipped({'a.dsk': game, 'a.txt': b''}), 'D.dsk.gz': gzipped(game),"
              "'Crc.gz': flipped(gzipped(game), -6), 'Good.rom': game})");
    assert_starts(FILES, "Good", 32 * KB, 1);
    assert_refused("Empty", "empty");
    assert_refused("Junk", "not an MSX cartridge ROM");
    assert_refused("Huge", "needs 513 KB of flash, and the cartridge has 512 KB");
    assert_refused("Bomb", "needs 19.6 MB");
    assert_refused("Cut", "damaged");
    assert_refused("Flip", "damaged");
    assert_refused("Fake", "damaged");
    assert_refused("Crc", "damaged");
    assert_refused("Locked", "password");
    assert_refused("Bzip", "deflate");
    assert_refused("None", "holds no ROM");
    assert_refused("Disk", "disk image");
    assert_refused("D.dsk", "disk image");
    boot_without_stick();
    assert_string_equal(rig_names(KEPT), "Good|");
    free_all();
}

TEST(of_several_roms_in_an_archive_the_user_chooses)
{
    boot_with("fat16", "volume.add({'Set.zip': zipped({f'The same long title of a game {i}.rom':"
                       " rom(8 * KB, i) for i in range(1, 8)})})");
    assert_false(rig_prepare(FILES, "Set", &(struct menu_game){0}));
    assert_non_null(strstr(rig.menu.asked, "|..ame long title of a game 5|More...|"));
    rig.menu.answers = "51";
    assert_starts(FILES, "Set", 8 * KB, 7);
    rig.menu.answers = "521";
    assert_starts(FILES, "Set", 8 * KB, 2);
    rig_settle();
    rig_open(KEPT, KEPT_FOLDER);
    assert_starts(KEPT, "The same long title of a game 7", 8 * KB, 7);
    assert_int_equal(rig.menu.bars, 0);
    free_all();
}

TEST(a_patch_of_the_same_name_is_applied)
{
    boot_with("fat16",
              "base = rom(32 * KB, 1); big = rom(320 * KB, 1)\n"
              "volume.add({'A.rom': base, 'a.IPS': ips(rom(48 * KB, 2)),"
              "'B.ASCII8.rom.gz': gzipped(base), 'B.ASCII8.bps': bps(base, rom(136 * KB, 3)),"
              "'B.ASCII8.ips': b'', 'C.zip': zipped({'c.rom': base}),"
              "'C.zip.bps': bps(rom(32 * KB, 9), base[1:]), 'D.rom': base, 'D.ips': b'PATCH\\0',"
              "'E.rom': big, 'E.ips': ips(big[:99]), 'F.rom': base, 'F 2.ips': b''})");
    assert_starts(FILES, "A", 48 * KB, 2);
    assert_starts(FILES, "B", 136 * KB, 3);
    assert_refused("C", "C.zip.bps is a patch for another ROM");
    assert_refused("D", "D.ips is cut short");
    assert_starts(FILES, "F", 32 * KB, 1);
    assert_starts(FILES, "A", 48 * KB, 2);
    assert_int_equal(rig.menu.bars, 0);
    change_stick("volume.mtools('mdel', '::a.IPS')");
    assert_starts(FILES, "A", 32 * KB, 1);
    assert_refused("E", "To be patched, this ROM needs 640 KB");
    free_all();
}

TEST(a_source_in_the_middle_moves_aside_for_its_target)
{
    boot_with("fat16", "volume.add({'Top.ASCII8.rom': rom(192 * KB, 1), 'P.ASCII8.rom':"
                       "rom(64 * KB, 2), 'P.ASCII8.ips': ips(rom(448 * KB, 3))})");
    assert_starts(FILES, "Top", 192 * KB, 1);
    assert_starts(FILES, "P", 448 * KB, 3);
    free_all();
}

TEST(the_longest_unused_give_way_and_the_rest_need_no_stick)
{
    boot_with("fat16", "volume.add({f'{i}.ASCII8.rom': rom(128 * KB, i) for i in range(1, 7)})");
    for (const char *digit = "1234156"; *digit; digit++) {
        assert_starts(FILES, (char[]){*digit, 0}, 128 * KB, *digit - '0');
    }
    boot_without_stick();
    assert_string_equal(rig_names(KEPT), "1|4|5|6|");
    const struct menu_game game = assert_starts(KEPT, "4", 128 * KB, 4);
    assert_string_equal(rig_names(KEPT), "1|4|5|6|");

    uint32_t index = 0;
    rig_boot();
    assert_true(KEPT->find(KEPT, &rig.menu, game.contents.sha1, 0, &index));
    assert_true(index == 1 && KEPT->depth == 1);
    change_stick("");
    assert_false(KEPT->find(KEPT, &rig.menu, game.contents.sha1, 0, &index));
    assert_true(FILES->find(FILES, &rig.menu, game.contents.sha1, 0, &index));
    assert_int_equal(index, 3);
    free_all();
}

TEST(a_changed_file_is_copied_again)
{
    boot_with("fat16", "volume.add({'A.rom': rom(32 * KB, 1)})");
    assert_starts(FILES, "A", 32 * KB, 1);
    const uint64_t steps = rig.flash.steps;
    rig_boot();
    assert_starts(FILES, "A", 32 * KB, 1);
    assert_int_equal(rig.flash.steps, steps);

    /* In place, and with its date unchanged. */
    change_stick("data = path.read_bytes(); file = open(path, 'r+b')\n"
                 "file.seek(data.index(rom(32 * KB, 1))); file.write(rom(32 * KB, 2))");
    assert_starts(FILES, "A", 32 * KB, 2);
    change_stick("volume.add({'A.rom': rom(16 * KB, 3)})");
    rig_open(KEPT, KEPT_FOLDER);
    assert_starts(KEPT, "A", 16 * KB, 3);
    assert_string_equal(rig_names(KEPT), "A|");
    free_all();
}

TEST(a_copy_that_was_damaged_never_starts)
{
    rig_init(8 * MB, IMAGE_END);
    make_stick("fat16", "volume.add({'A.rom': rom(32 * KB, 1), 'B.NEO16.rom': rom(3072 * KB, 2)})");
    rig_boot();
    const uint32_t small = assert_starts(FILES, "A", 32 * KB, 1).contents.rom_offset;
    const uint32_t large = assert_starts(FILES, "B", 3 * MB, 2).contents.rom_offset;
    rig.flash.bytes[small + 777] ^= 1;
    assert_starts(FILES, "A", 32 * KB, 1);
    memset(rig.flash.bytes + large + 1 * MB, 0xFF, NOR_SECTOR_SIZE);
    boot_without_stick();
    assert_false(rig_prepare(KEPT, "B", &(struct menu_game){0}));
    assert_told("damaged");
    rig_settle();
    assert_string_equal(rig_names(KEPT), "A|");
    free_all();
}

TEST(a_worn_block_is_found_and_avoided)
{
    boot_with("fat16", "volume.add({'A.rom': rom(32 * KB, 1)})");
    rig.flash.stuck_offset = rig.stick.cache.space.offset + 7 * NOR_BLOCK_SIZE + 5;
    rig.flash.stuck_bits = 1;
    assert_refused("A", "worn out");
    assert_starts(FILES, "A", 32 * KB, 1);
    free_all();
}

TEST(an_image_that_leaves_no_room_says_so)
{
    rig_init(2 * MB, 1500 * KB);
    make_stick("fat16", "volume.add({'A.rom': rom(32 * KB, 1)})");
    rig_boot();
    assert_refused("A", "Pack fewer ROMs");
    assert_int_equal(rig.flash.steps, 0);
    free_all();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fragmented_files_and_archives_give_the_same_bytes),
        cmocka_unit_test(the_database_names_the_type),
        cmocka_unit_test(bad_files_are_refused_with_the_cause),
        cmocka_unit_test(of_several_roms_in_an_archive_the_user_chooses),
        cmocka_unit_test(a_patch_of_the_same_name_is_applied),
        cmocka_unit_test(a_source_in_the_middle_moves_aside_for_its_target),
        cmocka_unit_test(the_longest_unused_give_way_and_the_rest_need_no_stick),
        cmocka_unit_test(a_changed_file_is_copied_again),
        cmocka_unit_test(a_copy_that_was_damaged_never_starts),
        cmocka_unit_test(a_worn_block_is_found_and_avoided),
        cmocka_unit_test(an_image_that_leaves_no_room_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
