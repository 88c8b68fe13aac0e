/* Cuts, pulls, USB faults and Escape, swept through a copy to flash and through a write to the
 * stick. With DAYBREAK_THOROUGH=1 every step is tried; otherwise every few. */
#include "tests/unit/stick/sticks.h"

enum {
    FLASH_SIZE = 1 * MB,
    IMAGE_END = 320 * KB, /* leaves 4 blocks for ROMs */
    OLD_SIZE = 4 * KB,
    NEW_SIZE = 72 * KB,
};

static uint8_t full_cache[FLASH_SIZE];
static const char *const new_roms[] = {"Plain", "Patched"};

static uint32_t stride(uint32_t usual)
{
    return environment_number("DAYBREAK_THOROUGH", 0) ? 1 : usual;
}

static int fill_the_cache(void **state)
{
    (void)state;
    rig_init(FLASH_SIZE, IMAGE_END);
    make_stick("fat32", "volume.add({**{f'{i}.rom': rom(4 * KB, i) for i in range(1, 5)},"
                        "'Plain.ASCII8.rom': rom(72 * KB, 9), 'Patched.ASCII8.zip': zipped("
                        "{'a.rom': rom(8 * KB, 8)}), 'Patched.ASCII8.ips': ips(rom(72 * KB, 9))},"
                        "fragmented=True)");
    rig_boot();
    /* So many starts that the next new record changes the bank. */
    for (uint32_t i = 0; rig.stick.cache.next_slot < ROM_CACHE_SLOTS || i == 0; i++) {
        assert_starts(FILES, (char[]){(char)('1' + i % 4), 0}, OLD_SIZE, 1 + i % 4);
    }
    memcpy(full_cache, rig.flash.bytes, FLASH_SIZE);
    return 0;
}

static int free_the_cache(void **state)
{
    (void)state;
    free_all();
    return 0;
}

static void restore(void)
{
    memcpy(rig.flash.bytes, full_cache, FLASH_SIZE);
    memory_stick_plug(&rig.usb, true);
    rig_boot();
}

static bool is_ready;

static void prepare(void *name)
{
    struct menu_game game;
    is_ready = rig_prepare(FILES, name, &game);
    assert_true(!is_ready || is_rom(bytes_of(&game), NEW_SIZE, 9));
}

/* All that is still listed starts with no stick, and the stick's ROM can still be copied. */
static void assert_no_harm(const char *name)
{
    rig.usb.pull_after = rig.usb.fault_every = 0;
    memory_stick_plug(&rig.usb, false);
    rig_boot();
    rig_open(KEPT, KEPT_FOLDER);
    assert_non_null(strstr(rig_names(KEPT), "3|")); /* the latest to be used */
    for (uint32_t i = 0; i < KEPT->count; i++) {
        const struct menu_entry entry = rig_get(KEPT, i);
        const bool is_new = entry.name[0] == 'P';
        assert_starts(KEPT, entry.name, is_new ? NEW_SIZE : OLD_SIZE,
                      is_new ? 9 : entry.name[0] - '0');
    }
    memory_stick_plug(&rig.usb, true);
    rig_settle();
    assert_starts(FILES, name, NEW_SIZE, 9);
    assert_true(rig_spared_the_rest());
    assert_int_equal(rig.usb.sectors_written, 0);
}

TEST(a_power_cut_during_a_copy)
{
    for (size_t i = 0; i < sizeof new_roms / sizeof *new_roms; i++) {
        restore();
        const uint64_t before = rig.flash.steps;
        prepare((void *)new_roms[i]);
        const uint32_t steps = (uint32_t)(rig.flash.steps - before);
        /* The first and the last steps are the catalogue's. */
        for (uint32_t step = 0; step < steps;
             step += step < 3 || step + 40 > steps ? 1 : stride(29)) {
            restore();
            assert_false(fake_flash_run(&rig.flash, step, prepare, (void *)new_roms[i]));
            assert_no_harm(new_roms[i]);
        }
        print_message("%s: %u steps\n", new_roms[i], steps);
    }
}

TEST(a_pull_during_a_copy)
{
    for (size_t i = 0; i < sizeof new_roms / sizeof *new_roms; i++) {
        uint32_t sectors = 1;
        for (is_ready = false; !is_ready; sectors += stride(31)) {
            restore();
            rig.usb.pull_after = sectors;
            prepare((void *)new_roms[i]);
            assert_string_equal(rig.menu.told, is_ready ? "" : "The stick was pulled out.");
            assert_no_harm(new_roms[i]);
        }
        print_message("%s: %u sectors\n", new_roms[i], sectors);
        assert_true(sectors > NEW_SIZE / DISK_SECTOR_SIZE);
    }
}

TEST(usb_faults_during_a_copy)
{
    for (uint32_t every = 1; every < 40; every += every < 3 ? 1 : stride(9)) {
        restore();
        rig.usb.fault_every = every;
        prepare((void *)new_roms[every % 2]);
        assert_int_equal(is_ready, every > 1);
        assert_told(is_ready ? "" : "The stick reported an error");
        assert_no_harm(new_roms[every % 2]);
    }
}

static void escape_after(uint32_t bars)
{
    restore();
    rig.usb.latency = 2;
    rig.menu.escape_after = bars;
    prepare("Patched");
    assert_string_equal(rig.menu.told, "");
    rig.menu.escape_after = 0;
}

TEST(escape_during_a_copy)
{
    is_ready = false;
    for (uint32_t bars = 1; !is_ready; bars += stride(23)) {
        escape_after(bars);
        assert_no_harm("Patched");
        escape_after(bars); /* and this time, with no reset afterwards */
        assert_starts(FILES, "Patched", NEW_SIZE, 9);
    }
}

static bool write_a_folder_and_a_file(void)
{
    static const uint8_t bytes[6000] = {1};
    FIL file;
    UINT moved;
    return f_mkdir("/Games/A new folder") == FR_OK &&
           f_open(&file, "/Games/A new file with a long name.tmp", FA_WRITE | FA_CREATE_NEW) ==
               FR_OK &&
           f_write(&file, bytes, sizeof bytes, &moved) == FR_OK && f_close(&file) == FR_OK &&
           f_rename("/Games/A new file with a long name.tmp", "/Games/Renamed.SRAM") == FR_OK;
}

static void assert_files_are_unharmed(void)
{
    for (uint32_t i = 1; i <= 15; i++) {
        char path[32];
        uint8_t bytes[OLD_SIZE + 1];
        FIL file;
        UINT moved = 0;
        snprintf(path, sizeof path, "/Games/Game number %u.rom", i);
        assert_int_equal(f_open(&file, path, FA_READ), FR_OK);
        assert_int_equal(f_read(&file, bytes, sizeof bytes, &moved), FR_OK);
        assert_true(moved == OLD_SIZE && is_rom(bytes, OLD_SIZE, i));
    }
}

TEST(a_pull_during_a_write_to_the_stick)
{
    static const char *const kinds[] = {"fat12", "fat16", "fat32", "exfat"};
    static uint8_t before[4 * MB];
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        rig_init(FLASH_SIZE, IMAGE_END);
        make_stick(kinds[i], "volume.add({f'Games/Game number {i}.rom': rom(4 * KB, i)"
                             " for i in range(1, 16)}, fragmented=True)");
        memcpy(before, rig.usb.bytes, sizeof before);
        bool is_done = false;
        for (uint32_t sectors = 1; !is_done; sectors += stride(3)) {
            memcpy(rig.usb.bytes, before, sizeof before);
            rig_boot();
            rig.usb.pull_after = sectors;
            is_done = write_a_folder_and_a_file();
            rig.usb.pull_after = 0;
            memory_stick_plug(&rig.usb, true);
            rig_settle();
            assert_files_are_unharmed();
        }
        assert_true(run_python(kinds[i], "volume.check(); assert len(volume.files()) == 16"));
        free_all();
    }
}

int main(void)
{
    const struct CMUnitTest copies[] = {
        cmocka_unit_test(a_power_cut_during_a_copy),
        cmocka_unit_test(a_pull_during_a_copy),
        cmocka_unit_test(usb_faults_during_a_copy),
        cmocka_unit_test(escape_during_a_copy),
    };
    const struct CMUnitTest writes[] = {cmocka_unit_test(a_pull_during_a_write_to_the_stick)};
    return cmocka_run_group_tests(copies, fill_the_cache, free_the_cache) +
           cmocka_run_group_tests(writes, NULL, NULL);
}
