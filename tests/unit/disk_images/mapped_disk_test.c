#include <string.h>

#include "image/bytes.h"
#include "storage/mapped_disk.h"
#include "tests/support/memory_stick.h"
#include "tests/support/unit.h"

enum {
    CLUSTER = 4, /* sectors */
    CLUSTERS = 4000,
    STICK_SECTORS = CLUSTERS * CLUSTER,
    LONGEST_RUN = 40,
    FINGERPRINT = 77,
    NOWHERE = -1,
};

static uint8_t stick_bytes[STICK_SECTORS][DISK_SECTOR_SIZE];
static uint8_t expected[STICK_SECTORS][DISK_SECTOR_SIZE];
static _Alignas(uint32_t) uint8_t buffer[LONGEST_RUN][DISK_SECTOR_SIZE];
static int32_t places[STICK_SECTORS]; /* on the stick, of each sector of the disk */
static struct memory_stick stick;
static struct disk_map map;
static struct mapped_disk disk;
static uint64_t seed;
static uint32_t now_ms;

static void fill(uint8_t *sector)
{
    for (size_t at = 0; at < DISK_SECTOR_SIZE; at += sizeof(uint32_t)) {
        put_le32(sector + at, random_next(&seed));
    }
}

/* Scatters as many pieces as a map holds. With floppies, every third is read-only. */
static void set_up(uint32_t floppies)
{
    uint32_t order[CLUSTERS] = {0};
    for (uint32_t i = 0; i < CLUSTERS; i++) {
        const uint32_t other = random_below(&seed, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    map = (struct disk_map){.fingerprint = FINGERPRINT};
    uint32_t lba = 0;
    for (; floppies && lba < 2; lba++) {
        places[lba] = NOWHERE;
    }
    for (uint32_t i = 0; i < DISK_MAP_MOST_PIECES; i++) {
        const uint32_t count = 1 + random_below(&seed, CLUSTER);
        assert_true(disk_map_add_piece(&map, order[i] * CLUSTER, count));
        for (uint32_t sector = 0; sector < count; sector++) {
            places[lba++] = (int32_t)(order[i] * CLUSTER + sector);
        }
    }
    for (uint32_t i = 0; i < floppies; i++) {
        disk_map_add_floppy(&map, (uint16_t)(map.sectors / floppies), i % 3 == 2);
    }
    for (uint32_t i = 0; i < STICK_SECTORS; i++) {
        fill(stick_bytes[i]);
    }
    memcpy(expected, stick_bytes, sizeof expected);
    memory_stick_init(&stick, stick_bytes[0], STICK_SECTORS);
    stick.disk.info.fingerprint = FINGERPRINT;
    mapped_disk_init(&disk, &stick.disk, &map, now_ms);
}

static void pass(uint32_t ms)
{
    now_ms += ms;
    stick.disk.poll(&stick.disk, now_ms);
    disk.disk.poll(&disk.disk, now_ms);
}

static uint8_t *sector_buffer(void *context, uint32_t index)
{
    const struct disk_transfer *transfer = context;
    assert_in_range(index, 0, transfer->count - 1);
    return buffer[index];
}

static struct disk_transfer move(enum disk_operation operation, uint32_t lba, uint32_t count)
{
    struct disk_transfer transfer = {.operation = operation,
                                     .medium = disk.disk.info.medium,
                                     .lba = lba,
                                     .count = count,
                                     .buffer = sector_buffer,
                                     .context = &transfer};
    disk.disk.start(&disk.disk, &transfer);
    while (transfer.result == DISK_PENDING) {
        pass(0);
    }
    assert_true(transfer.result != DISK_OK || transfer.moved == count);
    return transfer;
}

static bool is_protected(uint32_t lba, uint32_t count)
{
    for (uint32_t at = lba; map.floppy_count && at < lba + count; at++) {
        const uint32_t floppy = (at - 2) / map.floppy_sectors[0];
        if (at < 2 || (floppy < map.floppy_count && floppy % 3 == 2)) {
            return true;
        }
    }
    return false;
}

static void move_at_random(void)
{
    const uint32_t size = disk.disk.info.sectors, count = 1 + random_below(&seed, LONGEST_RUN);
    const uint32_t edges[] = {random_below(&seed, 4), size - count + random_below(&seed, 3),
                              UINT32_MAX - random_below(&seed, LONGEST_RUN)};
    const uint32_t kind = random_below(&seed, 10);
    const uint32_t lba = kind < 3 ? edges[kind] : random_below(&seed, size);
    const bool is_write = random_below(&seed, 2);
    for (uint32_t i = 0; i < count; i++) {
        fill(buffer[i]);
    }
    enum disk_result result;
    do {
        result = move(is_write ? DISK_WRITE : DISK_READ, lba, count).result;
    } while (result == DISK_TRY_AGAIN);

    assert_int_equal(result, (uint64_t)lba + count > size           ? DISK_OUT_OF_RANGE
                             : is_write && is_protected(lba, count) ? DISK_WRITE_PROTECTED
                                                                    : DISK_OK);
    for (uint32_t i = 0; result == DISK_OK && i < count; i++) {
        if (is_write) {
            memcpy(expected[places[lba + i]], buffer[i], DISK_SECTOR_SIZE);
        } else if (places[lba + i] != NOWHERE) {
            assert_memory_equal(buffer[i], expected[places[lba + i]], DISK_SECTOR_SIZE);
        }
    }
}

TEST(no_write_reaches_a_sector_outside_the_image)
{
    const uint32_t floppy_counts[] = {0, 1, 7, DISK_MAP_MOST_FLOPPIES};
    seed = random_seed();
    for (size_t i = 0; i < sizeof floppy_counts / sizeof *floppy_counts; i++) {
        set_up(floppy_counts[i]);
        stick.latency = (uint32_t)i;
        stick.fault_every = 97;
        for (uint32_t round = 0; round < scaled(1000); round++) {
            move_at_random();
        }
        assert_true(stick.sectors_written > 1000);
        assert_memory_equal(stick_bytes, expected, sizeof expected);
    }
}

TEST(a_narrowed_map_keeps_to_its_partition)
{
    set_up(0);
    disk_map_narrow(&map, 701, 1500);
    memmove(places, places + 701, 1500 * sizeof *places);
    mapped_disk_init(&disk, &stick.disk, &map, now_ms);
    assert_int_equal(disk.disk.info.sectors, 1500);
    for (uint32_t round = 0; round < scaled(300); round++) {
        move_at_random();
    }
    assert_memory_equal(stick_bytes, expected, sizeof expected);
}

TEST(a_bad_sector_is_reported_by_its_place_in_the_image)
{
    set_up(0);
    stick.bad_sector = (uint32_t)places[120];
    const struct disk_transfer transfer = move(DISK_READ, 100, LONGEST_RUN);
    assert_int_equal(transfer.result, DISK_MEDIUM_ERROR);
    assert_in_range(transfer.failed_lba, 121 - CLUSTER, 120);
}

static void take_the_stick_out_for(uint32_t ms)
{
    memory_stick_plug(&stick, false);
    pass(0);
    pass(ms);
    memory_stick_plug(&stick, true);
    pass(0);
}

TEST(a_stick_that_may_have_visited_a_pc_is_not_touched_again)
{
    set_up(0);
    for (int i = 0; i < 3; i++) {
        take_the_stick_out_for(MAPPED_DISK_LONGEST_ABSENCE_MS);
        assert_int_equal(move(DISK_READ, 0, 1).result, DISK_OK);
    }
    take_the_stick_out_for(MAPPED_DISK_LONGEST_ABSENCE_MS + 1);
    assert_int_equal(move(DISK_WRITE, 0, 1).result, DISK_GONE);
    assert_int_equal(stick.sectors_written, 0);
}

TEST(another_stick_is_not_touched)
{
    set_up(0);
    stick.disk.info.fingerprint++;
    take_the_stick_out_for(1);
    assert_int_equal(disk.disk.info.state, DISK_NO_MEDIUM);
    assert_int_equal(move(DISK_WRITE, 0, 1).result, DISK_GONE);
    assert_int_equal(stick.transfers, 0);
}

TEST(a_map_refuses_one_piece_too_many_and_notices_any_change)
{
    set_up(2);
    disk_map_seal(&map);
    assert_true(disk_map_is_sealed(&map));
    for (size_t at = 0; at < sizeof map; at += 7) {
        ((uint8_t *)&map)[at] ^= 1;
        assert_false(disk_map_is_sealed(&map));
        ((uint8_t *)&map)[at] ^= 1;
    }
    assert_false(disk_map_add_piece(&map, 0, 1));
}

TEST(a_long_piece_keeps_its_sectors_in_order)
{
    map = (struct disk_map){0};
    assert_true(disk_map_add_piece(&map, 1000, 8 << 20));
    for (uint32_t lba = 0; lba < 8 << 20; lba += 4099) {
        uint32_t found;
        assert_in_range(disk_map_find(&map, lba, &found), 1, (8 << 20) - lba);
        assert_int_equal(found, 1000 + lba);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_write_reaches_a_sector_outside_the_image),
        cmocka_unit_test(a_narrowed_map_keeps_to_its_partition),
        cmocka_unit_test(a_bad_sector_is_reported_by_its_place_in_the_image),
        cmocka_unit_test(a_stick_that_may_have_visited_a_pc_is_not_touched_again),
        cmocka_unit_test(another_stick_is_not_touched),
        cmocka_unit_test(a_map_refuses_one_piece_too_many_and_notices_any_change),
        cmocka_unit_test(a_long_piece_keeps_its_sectors_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
