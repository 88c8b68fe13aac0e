#include "tests/unit/disk/cases.h"

static uint8_t sector[DISK_SECTOR_SIZE];

static void assert_answer(uint8_t command, const char *answer, size_t length)
{
    port_command(command);
    assert_int_equal(port_wait(), BRIDGE_READY);
    port_read(sector, length + 1);
    assert_memory_equal(sector, answer, length);
    assert_int_equal(sector[length], 0xFF);
}

/* Returns how many sectors were good. */
static uint8_t assert_failure(enum bridge_cause cause)
{
    uint8_t state[3];
    assert_int_equal(port_wait(), BRIDGE_FAILED);
    port_command(BRIDGE_GET_STATE);
    port_read(state, sizeof state);
    assert_int_equal(state[0], rig.fake.disk.info.state);
    assert_int_equal(state[1], cause);
    return state[2];
}

static void begin(uint8_t command, uint32_t lba)
{
    port_command(command);
    port_address(lba);
}

static void begin_many(uint8_t command, uint32_t lba, uint8_t count)
{
    begin(command, lba);
    port_write(&count, 1);
}

static void give_sector(uint32_t lba, uint32_t version)
{
    sector_fill(sector, lba, version);
    port_write(sector, sizeof sector);
}

static void assert_write_lands(uint32_t lba, uint32_t version)
{
    give_sector(lba, version);
    assert_int_equal(port_wait(), BRIDGE_READY);
    assert_int_equal(rig.fake.versions[lba], version);
}

static void assert_sector_comes(uint32_t lba)
{
    uint32_t version;
    assert_int_equal(port_wait(), BRIDGE_READY);
    port_read(sector, sizeof sector);
    assert_true(sector_version(sector, lba, &version));
    assert_int_equal(version, rig.fake.versions[lba]);
}

static void questions_are_answered(void **state)
{
    (void)state;
    assert_answer(BRIDGE_START, "", 0);
    assert_answer(BRIDGE_GET_VENDOR_ID, "\x09\x12", 2);
    assert_answer(BRIDGE_GET_NAMES, "Fake    Memory disk     1.02", 28);
    assert_answer(BRIDGE_GET_SECTOR_COUNT, "\x00\x10\x00\x00", 4);
    assert_answer(BRIDGE_GET_SECTOR_SIZE, "\x00\x02\x00\x00", 4);
    assert_answer(BRIDGE_GET_SERIAL, "S123                ", 20);
    assert_answer(BRIDGE_GET_STATE, "\x03\x00\x00", 3);
}

static void without_a_disk_only_four_commands_work(void **state)
{
    (void)state;
    fake_disk_plug(&rig.fake, 0);
    assert_answer(BRIDGE_START, "", 0);
    assert_answer(BRIDGE_ADOPT_MEDIUM, "\x00", 1);
    assert_answer(BRIDGE_CHECK_MEDIUM, "\x00", 1);
    for (int command = 0; command < 256; command++) {
        if (command != BRIDGE_START && command != BRIDGE_ADOPT_MEDIUM &&
            command != BRIDGE_CHECK_MEDIUM) {
            port_command(command);
            assert_int_equal(port_status(),
                             command == BRIDGE_GET_STATE ? BRIDGE_READY : BRIDGE_FAILED);
        }
    }
}

static void sequences_need_a_good_start_and_end_with_the_disk(void **state)
{
    (void)state;
    const uint32_t last = FAKE_SECTORS - 1;
    port_command(BRIDGE_READ_NEXT);
    assert_failure(BRIDGE_MISUSE);
    port_command(BRIDGE_WRITE_NEXT);
    assert_failure(BRIDGE_MISUSE);

    begin(BRIDGE_READ, last - 1);
    assert_sector_comes(last - 1);
    begin(BRIDGE_WRITE, last - 1);
    assert_write_lands(last - 1, 1);
    port_command(BRIDGE_WRITE_NEXT);
    assert_write_lands(last, 2);
    port_command(BRIDGE_READ_NEXT);
    assert_sector_comes(last);

    for (int command = BRIDGE_READ_NEXT; command <= BRIDGE_WRITE_NEXT; command += 2) {
        port_command(command);
        assert_failure(BRIDGE_OUT_OF_RANGE);
        port_command(command);
        assert_failure(BRIDGE_MISUSE);
        begin(command - 1, last + 1);
        assert_failure(BRIDGE_OUT_OF_RANGE);
    }
}

static void a_failure_ends_a_sequence(void **state)
{
    (void)state;
    rig.fake.bad_read = rig.fake.bad_write = 21;
    begin(BRIDGE_READ, 20);
    assert_sector_comes(20);
    port_command(BRIDGE_READ_NEXT);
    assert_failure(BRIDGE_UNREADABLE);
    port_command(BRIDGE_READ_NEXT);
    assert_failure(BRIDGE_MISUSE);

    begin(BRIDGE_WRITE, 20);
    assert_write_lands(20, 1);
    port_command(BRIDGE_WRITE_NEXT);
    give_sector(21, 1);
    assert_failure(BRIDGE_UNWRITABLE);
    port_command(BRIDGE_WRITE_NEXT);
    assert_failure(BRIDGE_MISUSE);
}

static void a_repeat_is_told_from_a_new_start(void **state)
{
    (void)state;
    for (uint32_t variant = 0; variant < 8; variant++) {
        for (int command = BRIDGE_WRITE; command >= BRIDGE_READ; command -= 2) {
            if (variant & 1) {
                begin(command, 7);
            }
            begin(command, 9);
            if (variant & 2) {
                port_status();
            }
            if (variant & 4) {
                port_command(command);
            }
            if (command == BRIDGE_WRITE) {
                assert_write_lands(9, 1 + variant);
            } else {
                assert_sector_comes(9);
            }
        }
    }
    assert_int_equal(rig.fake.versions[7], 0);
}

static void wrong_lengths_write_nothing_wrong(void **state)
{
    (void)state;
    begin(BRIDGE_WRITE, 3);
    give_sector(3, 1);
    port_write(sector, 100);
    assert_int_equal(port_wait(), BRIDGE_READY);
    assert_int_equal(rig.fake.versions[3], 1);

    begin(BRIDGE_WRITE, 3);
    port_command(BRIDGE_WRITE);
    give_sector(3, 2);
    port_write(sector, 100);
    assert_failure(BRIDGE_MISUSE);

    begin_many(BRIDGE_WRITE_MANY, 3, 1);
    give_sector(3, 3);
    assert_failure(BRIDGE_MISUSE);
    rig_wait_ms(10);
    assert_int_equal(rig.fake.transfers, 1);
}

static void a_write_in_flight_outlives_its_client(void **state)
{
    (void)state;
    rig.fake.paused_until_ms = 100;
    begin(BRIDGE_WRITE, 3);
    give_sector(3, 1);
    rig_wait_ms(1);
    begin(BRIDGE_WRITE, 4);
    give_sector(4, 1);
    assert_failure(BRIDGE_MISUSE);
    begin(BRIDGE_READ, 3);
    assert_sector_comes(3);
    assert_int_equal(rig.fake.versions[3], 1);
    assert_int_equal(rig.fake.versions[4], 0);
}

static void a_failed_run_counts_its_good_sectors(void **state)
{
    (void)state;
    rig.fake.bad_read = rig.fake.bad_write = 105;
    begin_many(BRIDGE_READ_MANY, 100, 20);
    while (port_wait() == BRIDGE_READY) {
        port_read(sector, sizeof sector);
    }
    assert_int_equal(assert_failure(BRIDGE_UNREADABLE), 5);
    begin_many(BRIDGE_WRITE_MANY, 100, 20);
    for (uint32_t lba = 100; port_wait() == BRIDGE_READY; lba++) {
        give_sector(lba, 1);
    }
    assert_int_equal(assert_failure(BRIDGE_UNWRITABLE), 5);
    begin_many(BRIDGE_READ_MANY, FAKE_SECTORS - 1, 2);
    assert_int_equal(assert_failure(BRIDGE_OUT_OF_RANGE), 0);
    rig.fake.disk.info.write_protected = true;
    begin_many(BRIDGE_WRITE_MANY, 0, 2);
    assert_int_equal(assert_failure(BRIDGE_WRITE_PROTECTED), 0);
}

static void another_stick_is_written_only_once_adopted(void **state)
{
    (void)state;
    assert_answer(BRIDGE_ADOPT_MEDIUM, "\x01", 1);
    fake_disk_plug(&rig.fake, 2);
    assert_answer(BRIDGE_START, "", 0);
    assert_answer(BRIDGE_CHECK_MEDIUM, "\x02", 1);
    begin(BRIDGE_WRITE, 3);
    give_sector(3, 1);
    assert_failure(BRIDGE_OTHER_MEDIUM);
    assert_answer(BRIDGE_ADOPT_MEDIUM, "\x02", 1);
    assert_answer(BRIDGE_CHECK_MEDIUM, "\x01", 1);
    assert_answer(BRIDGE_ADOPT_MEDIUM, "\x01", 1);
    begin(BRIDGE_WRITE, 3);
    assert_write_lands(3, 1);

    fake_disk_plug(&rig.fake, 2);
    port_command(BRIDGE_WRITE_NEXT);
    assert_write_lands(4, 1);
    assert_answer(BRIDGE_ADOPT_MEDIUM, "\x02", 1);
}

static void a_dead_disk_fails_in_the_end(void **state)
{
    (void)state;
    rig.fake.paused_until_ms = BLOCK_TIMEOUT_MS + 1000;
    begin(BRIDGE_READ, 3);
    assert_failure(BRIDGE_DISK_FAULT);
    assert_in_range(rig_now_ms(), BLOCK_TIMEOUT_MS, BLOCK_TIMEOUT_MS + 10);
    begin(BRIDGE_READ, 3);
    assert_sector_comes(3);
}

int run_bridge_cases(void)
{
    const struct CMUnitTest bridge[] = {
        CASE(questions_are_answered),
        CASE(without_a_disk_only_four_commands_work),
        CASE(sequences_need_a_good_start_and_end_with_the_disk),
        CASE(a_failure_ends_a_sequence),
        CASE(a_repeat_is_told_from_a_new_start),
        CASE(wrong_lengths_write_nothing_wrong),
        CASE(a_write_in_flight_outlives_its_client),
        CASE(a_failed_run_counts_its_good_sectors),
        CASE(another_stick_is_written_only_once_adopted),
        CASE(a_dead_disk_fails_in_the_end),
    };
    return cmocka_run_group_tests(bridge, NULL, NULL);
}
