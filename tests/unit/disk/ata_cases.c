#include <string.h>

#include "tests/unit/disk/cases.h"

static uint8_t sector[DISK_SECTOR_SIZE];

/* These two go on while the device asks for data, and return its last status. */
static uint8_t take_sectors(uint32_t lba)
{
    for (; ide_wait() == READY_FOR_DATA; lba++) {
        uint32_t version;
        ide_read(sector, sizeof sector);
        if (lba < rig.fake.bad_read) {
            assert_true(sector_version(sector, lba, &version));
            assert_int_equal(version, rig.fake.versions[lba % FAKE_SECTORS]);
        }
    }
    return ide_wait();
}

static uint8_t give_sectors(uint32_t lba, uint32_t version)
{
    for (; ide_wait() == READY_FOR_DATA; lba++) {
        sector_fill(sector, lba, version);
        ide_write(sector, sizeof sector);
    }
    return ide_wait();
}

static uint8_t read_sectors(uint32_t lba, uint32_t count)
{
    ide_address(lba, count);
    ide_set(ATA_COMMAND, READ_SECTORS);
    return take_sectors(lba);
}

static uint8_t write_sectors(uint32_t lba, uint32_t count, uint32_t version)
{
    ide_address(lba, count);
    ide_set(ATA_COMMAND, WRITE_SECTORS);
    return give_sectors(lba, version);
}

static void assert_error(uint8_t status, uint8_t bits)
{
    assert_int_equal(status, READY_WITH_ERROR);
    assert_int_equal(ide_get(ATA_ERROR), bits);
}

static void identify(void)
{
    assert_int_equal(ide_command(IDENTIFY_DEVICE), READY_FOR_DATA);
    ide_read(sector, sizeof sector);
    assert_int_equal(ide_get(ATA_STATUS), ATA_STATUS_READY);
}

static uint32_t word(int index)
{
    return sector[2 * index] | sector[2 * index + 1] << 8;
}

static void assert_words_say(int first, const char *text)
{
    for (size_t i = 0; text[i]; i++) {
        assert_int_equal(sector[(2 * first + i) ^ 1], text[i]);
    }
}

static void pages_are_bit_reversed_and_the_overlay_has_its_range(void **state)
{
    (void)state;
    static const uint8_t controls[SUNRISE_PAGES] = {0x00, 0x80, 0x40, 0xC0, 0x20, 0xA0, 0x60, 0xE0};
    for (int page = 0; page < SUNRISE_PAGES; page++) {
        for (int overlay = 0; overlay < 2; overlay++) {
            bus_map_write(&rig.map, SUNRISE_CONTROL, controls[page] | overlay | 0x1E);
            for (uint32_t address = 0x4007; address < 0x8000; address += 0x10) {
                uint8_t over = address < 0x7E00 ? ATA_UNDRIVEN : ATA_STATUS_READY;
                bool is_covered = overlay && address >= 0x7C00 && address < 0x7F00;
                assert_int_equal(bus_map_read(&rig.map, address), is_covered ? over : page);
            }
        }
    }
    bus_map_write(&rig.map, SUNRISE_CONTROL, 0);
    ide_set(ATA_COUNT, 9);
    bus_map_write(&rig.map, SUNRISE_CONTROL, 1);
    assert_int_equal(ide_get(ATA_COUNT), 1);
}

static void identify_describes_the_stick(void **state)
{
    (void)state;
    rig.fake.disk.info.sectors = 1000000;
    identify();
    assert_words_say(10, "PICOVERSE00000001   ");
    assert_words_say(23, "1.02    Fake Memory disk                        ");
    static const uint16_t expected[][2] = {
        {0, 0x40}, {1, 992}, {3, 16},  {6, 63},      {47, 1},    {49, 0x200},  {53, 1},
        {54, 992}, {55, 16}, {56, 63}, {57, 0x4200}, {58, 0x0F}, {60, 0x4240}, {61, 0x0F}};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        assert_int_equal(word(expected[i][0]), expected[i][1]);
    }
}

static void a_huge_stick_shows_its_first_128_gib(void **state)
{
    (void)state;
    rig.fake.disk.info.sectors = 0xFFFFFFFF;
    identify();
    assert_int_equal(word(1), 16383);
    assert_int_equal(word(61) << 16 | word(60), 0x0FFFFFFF);
    assert_int_equal(ide_command(0xF8), ATA_STATUS_READY);
    assert_int_equal(ide_get_address(), 0x0FFFFFFE);
    assert_int_equal(write_sectors(0x0FFFFFFD, 2, 7), ATA_STATUS_READY);
    assert_int_equal(read_sectors(0x0FFFFFFD, 2), ATA_STATUS_READY);
    assert_error(read_sectors(0x0FFFFFFD, 3), ATA_ERROR_IDNF);
    assert_int_equal(ide_get_address(), 0x0FFFFFFF);
}

static void chs_follows_the_geometry_that_was_set(void **state)
{
    (void)state;
    ide_set(ATA_HEAD, 4 - 1);
    ide_set(ATA_COUNT, 17);
    assert_int_equal(ide_command(0x91), ATA_STATUS_READY);
    identify();
    assert_int_equal(word(54), FAKE_SECTORS / (4 * 17));

    /* As an address: head << 24 | cylinder << 8 | sector. */
    ide_address(0x03000511, 2);
    ide_set(ATA_HEAD, 3);
    ide_set(ATA_COMMAND, READ_SECTORS);
    assert_int_equal(take_sectors((5 * 4 + 3) * 17 + 16), ATA_STATUS_READY);
    assert_int_equal(ide_get_address(), 0x00000601);

    static const uint32_t nowhere[] = {0x00000000, 0x00000012, 0x04000001, 0x00003C01};
    for (size_t i = 0; i < sizeof nowhere / sizeof *nowhere; i++) {
        ide_address(nowhere[i], 1);
        ide_set(ATA_HEAD, nowhere[i] >> 24);
        assert_error(ide_command(READ_SECTORS), ATA_ERROR_IDNF);
    }
}

static void every_command_code_has_a_defined_result(void **state)
{
    (void)state;
    static const char with_data[] = "\x20\x21\x30\x31\x3C\xC4\xC5\xEC";
    static const char without[] = "\x08\x40\x41\x90\x91\x94\x95\x96\x97\x98\x99\xC6\xE0\xE1\xE2"
                                  "\xE3\xE5\xE6\xE7\xEF\xF8";
    for (int code = 0; code < 256; code++) {
        ide_address(5, 1);
        uint8_t status = ide_command(code);
        if (memchr(with_data, code, sizeof with_data - 1)) {
            assert_int_equal(status, READY_FOR_DATA);
        } else if (memchr(without, code, sizeof without - 1) || code >> 4 == 1 || code >> 4 == 7) {
            assert_int_equal(status, ATA_STATUS_READY);
        } else {
            assert_error(status, ATA_ERROR_ABRT);
        }
    }
    assert_int_equal(rig.fake.flushes, 1);
}

static void multiple_and_power_modes_are_remembered(void **state)
{
    (void)state;
    ide_set(ATA_COUNT, 2);
    assert_error(ide_command(0xC6), ATA_ERROR_ABRT);
    ide_address(0, 1);
    assert_error(ide_command(0xC4), ATA_ERROR_ABRT);
    assert_int_equal(ide_command(0xC6), ATA_STATUS_READY);
    ide_command(0xE0);
    ide_command(0xE5);
    assert_int_equal(ide_get(ATA_COUNT), 0x00);
    ide_address(0, 1);
    assert_int_equal(ide_command(0xC4), READY_FOR_DATA);
    ide_command(0xE5);
    assert_int_equal(ide_get(ATA_COUNT), 0xFF);
}

static void a_command_is_one_transfer_and_the_next_is_read_ahead(void **state)
{
    (void)state;
    assert_int_equal(write_sectors(0, BLOCK_SLOTS, 1), ATA_STATUS_READY);
    assert_int_equal(rig.fake.transfers, 1);
    assert_int_equal(rig.fake.versions[BLOCK_SLOTS - 1] - rig.fake.versions[BLOCK_SLOTS], 1);
    assert_int_equal(read_sectors(0, 0), ATA_STATUS_READY);
    assert_int_equal(ide_get_address(), 255);
    assert_int_equal(ide_get(ATA_COUNT), 0);
    rig_wait_ms(10);
    assert_int_equal(rig.fake.transfers, 3);

    rig.fake.paused_until_ms = UINT32_MAX;
    assert_int_equal(read_sectors(256, BLOCK_READ_AHEAD), ATA_STATUS_READY);
}

static void read_ahead_is_dropped_by_a_write_a_replug_or_age(void **state)
{
    (void)state;
    for (uint32_t cause = 1; cause <= 3; cause++) {
        assert_int_equal(read_sectors(10, 1), ATA_STATUS_READY);
        rig_wait_ms(cause == 3 ? 300 : 10);
        if (cause == 1) {
            assert_int_equal(write_sectors(11, 1, cause), ATA_STATUS_READY);
        } else if (cause == 2) {
            fake_disk_plug(&rig.fake, 1);
        }
        rig.fake.versions[11] = cause;
        assert_int_equal(read_sectors(11, 1), ATA_STATUS_READY);
    }
}

static void errors_name_their_sector(void **state)
{
    (void)state;
    rig.fake.bad_read = rig.fake.bad_write = 105;
    for (int names = 0; names < 2; names++) {
        rig.fake.names_bad_sector = names;
        assert_error(read_sectors(100, 20), ATA_ERROR_UNC);
        assert_int_equal(ide_get_address(), 105);
        assert_int_equal(ide_get(ATA_COUNT), 15);
        ide_address(100, 20);
        assert_error(ide_command(0x40), ATA_ERROR_UNC);
        assert_int_equal(ide_get_address(), 105);
        assert_error(write_sectors(100, 20, 1 + names), ATA_ERROR_ABRT);
        assert_int_equal(ide_get_address(), 105);
        assert_int_equal(rig.fake.versions[104], 1 + names);
        assert_int_equal(read_sectors(100, 5), ATA_STATUS_READY);
    }
    assert_error(write_sectors(FAKE_SECTORS - 1, 2, 1), ATA_ERROR_IDNF);
    assert_int_equal(ide_get_address(), FAKE_SECTORS);
    rig.fake.disk.info.write_protected = true;
    assert_error(write_sectors(0, 1, 1), ATA_ERROR_WP | ATA_ERROR_ABRT);
}

static void passing_faults_go_unnoticed(void **state)
{
    (void)state;
    rig.fake.faults_to_come = BLOCK_ATTEMPTS - 1;
    assert_int_equal(write_sectors(0, BLOCK_SLOTS, 4), ATA_STATUS_READY);
    assert_int_equal(rig.fake.versions[0], 4);
    rig.fake.faults_to_come = BLOCK_ATTEMPTS - 1;
    assert_int_equal(read_sectors(0, 100), ATA_STATUS_READY);
    rig_wait_ms(10);
    rig.fake.faults_to_come = BLOCK_ATTEMPTS;
    assert_error(write_sectors(0, 1, 5), ATA_ERROR_ABRT);
    assert_int_equal(write_sectors(0, 1, 5), ATA_STATUS_READY);
}

static void only_the_first_stick_is_written(void **state)
{
    (void)state;
    fake_disk_plug(&rig.fake, 0);
    assert_error(read_sectors(0, 1), ATA_ERROR_ABRT);
    fake_disk_plug(&rig.fake, 2);
    ide_reset();
    assert_error(write_sectors(0, 1, 1), ATA_ERROR_MC | ATA_ERROR_ABRT);
    assert_int_equal(read_sectors(0, 1), ATA_STATUS_READY);

    fake_disk_plug(&rig.fake, 1);
    ide_address(0, 1);
    assert_int_equal(ide_command(WRITE_SECTORS), READY_FOR_DATA);
    fake_disk_plug(&rig.fake, 2);
    assert_error(give_sectors(0, 1), ATA_ERROR_ABRT);
    assert_int_equal(rig.fake.versions[0], 0);
    fake_disk_plug(&rig.fake, 1);
    assert_int_equal(write_sectors(0, 1, 1), ATA_STATUS_READY);
}

static void a_long_write_is_repeated_after_a_fault_in_any_part(void **state)
{
    (void)state;
    rig.fake.fault_odds = 100;
    for (uint32_t version = 1; version <= 8; version++) {
        assert_int_equal(write_sectors(3, 0, version), ATA_STATUS_READY);
        for (uint32_t index = 0; index < BLOCK_LONGEST_RUN; index++) {
            assert_int_equal(rig.fake.versions[3 + index], version);
        }
    }
    assert_true(rig.fake.faults > 8);
}

static void stalls_let_a_driver_that_counts_its_polls_wait_longer(void **state)
{
    (void)state;
    const uint64_t drivers_limit_ns = 36864 * 23500ull;
    rig.fake.paused_until_ms = 2500;
    assert_int_equal(write_sectors(0, 1, 1), ATA_STATUS_READY);
    assert_in_range(rig_now_ms(), 2500, 2510);
    assert_true(rig.now_ns - rig.stalled_ns < drivers_limit_ns);
}

static void a_dead_disk_fails_the_command_in_the_end(void **state)
{
    (void)state;
    rig.fake.paused_until_ms = BLOCK_TIMEOUT_MS + 1000;
    assert_error(write_sectors(0, 1, 2), ATA_ERROR_ABRT);
    assert_in_range(rig_now_ms(), BLOCK_TIMEOUT_MS, BLOCK_TIMEOUT_MS + 10);
    assert_int_equal(read_sectors(7, 1), ATA_STATUS_READY);
}

static void registers_written_while_busy_move_nothing(void **state)
{
    (void)state;
    rig.fake.paused_until_ms = 50;
    ide_address(30, 1);
    assert_int_equal(ide_command(WRITE_SECTORS), READY_FOR_DATA);
    sector_fill(sector, 30, 1);
    ide_write(sector, sizeof sector);
    ide_address(40, 1);
    assert_int_equal(ide_wait(), ATA_STATUS_READY);
    assert_int_equal(rig.fake.versions[30], 1);
    /* The host believes that the task file says 40. */
    assert_error(ide_command(WRITE_SECTORS), ATA_ERROR_ABRT);

    rig.fake.paused_until_ms = 100;
    ide_address(50, 1);
    ide_set(ATA_COMMAND, READ_SECTORS);
    ide_address(60, 1);
    assert_error(ide_command(READ_SECTORS), ATA_ERROR_ABRT);
    assert_int_equal(read_sectors(60, 1), ATA_STATUS_READY);
}

static void the_diagnostic_waits_only_while_a_stick_may_come(void **state)
{
    (void)state;
    static const uint32_t ends_at_ms[] = {
        [DISK_NO_DEVICE] = 1000, [DISK_STARTING] = 9000, [DISK_NO_MEDIUM] = 4000, [DISK_READY] = 0};
    for (int disk = DISK_NO_DEVICE; disk <= DISK_READY; disk++) {
        rig_init(1, BLOCK_STREAMED);
        rig.fake.disk.info.state = disk;
        ide_address(0x1234567, 9);
        assert_int_equal(ide_command(ATA_EXECUTE_DIAGNOSTIC), ATA_STATUS_READY);
        assert_int_equal(rig_now_ms(), ends_at_ms[disk]);
        assert_int_equal(ide_get(ATA_ERROR), ATA_DIAGNOSTIC_PASSED);
        assert_int_equal(ide_get_address(), 1);
        assert_int_equal(rig.stalled_ns, 0);
    }
}

static void the_slave_refuses_at_once(void **state)
{
    (void)state;
    ide_set(ATA_HEAD, ATA_HEAD_SLAVE);
    ide_set(ATA_COMMAND, IDENTIFY_DEVICE);
    assert_error(ide_get(ATA_STATUS), ATA_ERROR_ABRT);
}

int run_ata_cases(void)
{
    const struct CMUnitTest ata[] = {
        CASE(pages_are_bit_reversed_and_the_overlay_has_its_range),
        CASE(identify_describes_the_stick),
        CASE(a_huge_stick_shows_its_first_128_gib),
        CASE(chs_follows_the_geometry_that_was_set),
        CASE(every_command_code_has_a_defined_result),
        CASE(multiple_and_power_modes_are_remembered),
        CASE(a_command_is_one_transfer_and_the_next_is_read_ahead),
        CASE(read_ahead_is_dropped_by_a_write_a_replug_or_age),
        CASE(errors_name_their_sector),
        CASE(passing_faults_go_unnoticed),
        CASE(only_the_first_stick_is_written),
        CASE(a_long_write_is_repeated_after_a_fault_in_any_part),
        CASE(stalls_let_a_driver_that_counts_its_polls_wait_longer),
        CASE(a_dead_disk_fails_the_command_in_the_end),
        CASE(registers_written_while_busy_move_nothing),
        CASE(the_diagnostic_waits_only_while_a_stick_may_come),
        CASE(the_slave_refuses_at_once),
    };
    return cmocka_run_group_tests(ata, NULL, NULL);
}
