/* Random patches are written here together with the target that they should give. */
#include <string.h>
#include <zlib.h>

#include "image/bytes.h"
#include "recognise/patch.h"
#include "tests/support/unit.h"

enum {
    SOURCE_SIZE = 3000,
    ROOM = 20000,
    ROUNDS = 200
};

static uint8_t source[SOURCE_SIZE], file[ROOM], expected[ROOM], target[ROOM];
static uint32_t file_size, expected_size, seed, reads, readable_size;

static uint32_t below(uint32_t limit)
{
    seed = seed * 1664525 + 1013904223;
    return (seed >> 8) % limit;
}

static void put(const void *bytes, uint32_t size)
{
    memcpy(file + file_size, bytes, size);
    file_size += size;
}

static void begin(const char *magic)
{
    for (size_t i = 0; i < SOURCE_SIZE; i++) {
        source[i] = (uint8_t)below(256);
    }
    memset(expected, 0, ROOM);
    file_size = reads = 0;
    readable_size = ROOM;
    put(magic, (uint32_t)strlen(magic));
}

static void put_big_endian(uint32_t number, unsigned size)
{
    while (size-- > 0) {
        file[file_size++] = (uint8_t)(number >> 8 * size);
    }
}

static void write_ips(bool ascending)
{
    begin("PATCH");
    memcpy(expected, source, expected_size = SOURCE_SIZE);
    for (uint32_t i = 0, start = 0; i < 30; i++) {
        start = ascending ? start + below(250) : below(SOURCE_SIZE + 900);
        uint32_t size = 1 + below(300);
        bool repeats = below(3) == 0;
        for (uint32_t at = start; at < start + size; at++) {
            expected[at] = (uint8_t)(repeats ? i : below(256));
        }
        put_big_endian(start, 3);
        put_big_endian(size, repeats ? 4 : 2);
        put(expected + start, repeats ? 1 : size);
        expected_size = start + size > expected_size ? start + size : expected_size;
    }
    put("EOF", 3);
}

static void put_number(uint32_t number)
{
    for (; number >= 0x80; number = (number >> 7) - 1) {
        file[file_size++] = number & 0x7F;
    }
    file[file_size++] = (uint8_t)(number | 0x80);
}

static void put_crc(const uint8_t *bytes, uint32_t size)
{
    put_le32(file + file_size, (uint32_t)crc32(0, bytes, size));
    file_size += 4;
}

static void begin_bps(uint32_t size)
{
    begin("BPS1");
    put_number(SOURCE_SIZE);
    put_number(expected_size = size);
    put_number(2);
    put("hi", 2);
}

static void end_bps(void)
{
    put_crc(source, SOURCE_SIZE);
    put_crc(expected, expected_size);
    put_crc(file, file_size);
}

static void write_bps(void)
{
    begin_bps(2000 + below(3000));
    uint32_t ends[4] = {0};
    for (uint32_t made = 0, size; made < expected_size; made += size) {
        size = 1 + below(expected_size - made < 400 ? expected_size - made : 400);
        uint32_t kind = made == 0 ? 1 : made + size > SOURCE_SIZE ? 1 + below(3) : below(4);
        uint32_t from = kind == 0 ? made : kind == 2 ? below(SOURCE_SIZE - size) : below(made + 1);
        from -= kind == 3 && from == made;
        for (uint32_t i = 0; i < size; i++) {
            expected[made + i] =
                kind == 1 ? (uint8_t)below(256) : (kind == 3 ? expected : source)[from + i];
        }
        put_number((size - 1) << 2 | kind);
        if (kind == 1) {
            put(expected + made, size);
        } else if (kind > 1) {
            put_number(from < ends[kind] ? (ends[kind] - from) * 2 + 1 : (from - ends[kind]) * 2);
            ends[kind] = from + size;
        }
    }
    end_bps();
}

static bool read_file(const void *context, uint32_t offset, uint8_t *to, uint32_t size)
{
    (void)context;
    assert_in_range(offset + size, 1, file_size);
    memcpy(to, file + offset, size);
    reads++;
    return offset + size <= readable_size;
}

/* Like the cartridge, it makes each piece in a buffer and then stores it. */
static enum patch_status apply_to(struct bytes rom, uint32_t piece_size)
{
    static uint8_t piece[ROOM];
    struct patch patch;
    enum patch_status status =
        patch_open(&patch, (struct patch_file){read_file, NULL, file_size}, rom);
    memset(target, 0xEE, ROOM);
    while (status == PATCH_OK && patch.made < patch.target_size) {
        uint32_t made = patch.made;
        uint32_t size =
            patch.target_size - made < piece_size ? patch.target_size - made : piece_size;
        status = patch_next(&patch, target, piece, size);
        memcpy(target + made, piece, size);
    }
    if (status == PATCH_OK) {
        assert_int_equal(patch.target_size, expected_size);
        assert_memory_equal(target, expected, expected_size);
    }
    return status;
}

static enum patch_status apply(void)
{
    return apply_to((struct bytes){source, SOURCE_SIZE}, below(2) ? ROOM : 1 + below(600));
}

static void random_patches_give_their_targets(void **state)
{
    (void)state;
    for (unsigned round = 0; round < ROUNDS; round++) {
        write_ips(round % 2);
        assert_int_equal(apply(), PATCH_OK);
        write_bps();
        assert_int_equal(apply(), PATCH_OK);
    }
}

static void an_ascending_ips_is_not_read_again_for_each_piece(void **state)
{
    (void)state;
    write_ips(true);
    assert_int_equal(apply_to((struct bytes){source, SOURCE_SIZE}, 256), PATCH_OK);
    assert_in_range(reads, 1, 6 * (file_size / PATCH_BUFFER_SIZE + 1));
}

static void what_follows_the_end_of_an_ips(void **state)
{
    (void)state;
    write_ips(false);
    put_big_endian(expected_size = 1000, 3);
    assert_int_equal(apply(), PATCH_OK);
    write_ips(false);
    put("{a comment}", 11);
    assert_int_equal(apply(), PATCH_OK);
}

static void a_cut_patch_is_refused(void **state)
{
    (void)state;
    for (write_ips(false); --file_size >= PATCH_MAGIC_SIZE;) {
        assert_int_equal(apply(), PATCH_CUT_SHORT);
    }
    for (write_bps(); file_size-- > 0;) {
        assert_int_not_equal(apply(), PATCH_OK);
    }
}

static void a_failed_read_is_named(void **state)
{
    (void)state;
    write_ips(false);
    readable_size = file_size - 1;
    assert_int_equal(apply(), PATCH_UNREADABLE);
    write_bps();
    readable_size = file_size - 1;
    assert_int_equal(apply(), PATCH_UNREADABLE);
}

static void each_checksum_of_a_bps_is_checked(void **state)
{
    (void)state;
    write_bps();
    assert_int_equal(apply_to((struct bytes){expected, expected_size}, ROOM),
                     PATCH_ALREADY_APPLIED);
    source[7]++;
    assert_int_equal(apply(), PATCH_FOR_OTHER_ROM);
    write_bps();
    file[file_size / 2]++;
    assert_int_equal(apply(), PATCH_DAMAGED);
    write_bps();
    file_size -= 12;
    expected[0]++;
    end_bps();
    assert_int_equal(apply(), PATCH_DAMAGED);
}

static void a_bps_action_out_of_bounds_is_refused(void **state)
{
    (void)state;
    static const struct {
        uint32_t size, length, kind, step;
    } actions[] = {
        {10, 11, 0, 0},
        {SOURCE_SIZE + 1, SOURCE_SIZE + 1, 0, 0},
        {10, 10, 2, 2 * (SOURCE_SIZE - 9)},
        {10, 10, 2, 3},
        {10, 10, 3, 0},
    };
    for (size_t i = 0; i < sizeof actions / sizeof *actions; i++) {
        begin_bps(actions[i].size);
        put_number((actions[i].length - 1) << 2 | actions[i].kind);
        if (actions[i].kind > 1) {
            put_number(actions[i].step);
        }
        end_bps();
        assert_int_equal(apply(), PATCH_DAMAGED);
    }
    begin_bps(PATCH_LARGEST_TARGET + 1);
    expected_size = 0;
    end_bps();
    assert_int_equal(apply(), PATCH_TOO_LARGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_patches_give_their_targets),
        cmocka_unit_test(an_ascending_ips_is_not_read_again_for_each_piece),
        cmocka_unit_test(what_follows_the_end_of_an_ips),
        cmocka_unit_test(a_cut_patch_is_refused),
        cmocka_unit_test(a_failed_read_is_named),
        cmocka_unit_test(each_checksum_of_a_bps_is_checked),
        cmocka_unit_test(a_bps_action_out_of_bounds_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
