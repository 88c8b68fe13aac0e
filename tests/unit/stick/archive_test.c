/* Our inflate against zlib's deflate, and gzip's wrapping. stick_roms_test.c has zip archives. */
#include <string.h>
#include <zlib.h>

#include "storage/archive/archive.h"
#include "tests/support/unit.h"

enum {
    LARGEST = 200000
};

static uint8_t plain[LARGEST], packed[2 * LARGEST], window[INFLATE_WINDOW_SIZE];
static struct archive archive;

static bool read_packed(const void *context, uint32_t offset, uint8_t *to, uint32_t size)
{
    assert_true(offset + size <= *(const uint32_t *)context);
    memcpy(to, packed + offset, size);
    return true;
}

/* Noise, runs, and repeats from near and far. */
static void make_plain(uint64_t *seed, uint32_t size)
{
    const uint32_t alphabet = 1 + random_below(seed, 256);
    for (uint32_t at = 0; at < size;) {
        const uint32_t distance = random_below(seed, 2) ? random_below(seed, 2u << at % 15) : 0;
        for (uint32_t left = 1 + random_below(seed, 400); left && at < size; left--, at++) {
            plain[at] =
                distance && distance <= at ? plain[at - distance] : random_below(seed, alphabet);
        }
    }
}

static uint32_t pack(uint64_t *seed, uint32_t size)
{
    static const int strategies[] = {Z_DEFAULT_STRATEGY, Z_HUFFMAN_ONLY, Z_RLE, Z_FIXED};
    z_stream stream = {.next_in = plain, .next_out = packed, .avail_out = sizeof packed};
    assert_int_equal(deflateInit2(&stream, (int)random_below(seed, 10), Z_DEFLATED, 16 + MAX_WBITS,
                                  1 + (int)random_below(seed, 9),
                                  strategies[random_below(seed, 4)]),
                     Z_OK);
    gz_header header = {.extra = (Bytef *)"ab\1\0c",
                        .extra_len = 5,
                        .name = (Bytef *)"name",
                        .comment = (Bytef *)"comment",
                        .hcrc = 1};
    if (random_below(seed, 2)) {
        deflateSetHeader(&stream, &header);
    }
    stream.avail_in = random_below(seed, size + 1);
    assert_int_equal(deflate(&stream, Z_SYNC_FLUSH), Z_OK);
    stream.avail_in = size - stream.total_in;
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return (uint32_t)stream.total_out;
}

/* Returns whether it was accepted, and fails the test if it was with the wrong bytes. */
static bool unpack(uint32_t packed_size, uint32_t size)
{
    struct archive_member member;
    archive_open(&archive, (struct input_file){read_packed, &packed_size, packed_size});
    if (archive.format != ARCHIVE_GZIP || !archive_next(&archive, &member) || !member.size) {
        return false;
    }
    archive_begin(&archive, &member);
    bool is_right = member.size == size;
    for (uint32_t at = 0; at < member.size && input_is_good(&archive.input); at += sizeof window) {
        const uint32_t count = member.size - at < sizeof window ? member.size - at : sizeof window;
        archive_read(&archive, window, count);
        is_right = is_right && memcmp(window, plain + at, count) == 0;
    }
    assert_true(is_right || !input_is_good(&archive.input));
    return input_is_good(&archive.input);
}

TEST(all_that_zlib_packs_comes_back)
{
    uint64_t seed = random_seed();
    for (uint32_t i = 0; i < scaled(60); i++) {
        const uint32_t size = i % 8 ? 1 + random_below(&seed, LARGEST) : 2 * INFLATE_WINDOW_SIZE;
        make_plain(&seed, size);
        assert_true(unpack(pack(&seed, size), size));
    }
}

TEST(damage_is_refused_or_harmless)
{
    uint64_t seed = random_seed();
    uint32_t refused = 0;
    for (uint32_t i = 0; i < scaled(1500); i++) {
        const uint32_t size = 1 + random_below(&seed, 3000);
        make_plain(&seed, size);
        const uint32_t packed_size = pack(&seed, size);
        const uint32_t at = random_below(&seed, packed_size);
        packed[at] ^= 1 << random_below(&seed, 8);
        refused += !unpack(i % 4 ? packed_size : at, size);
    }
    assert_true(refused > scaled(1000));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_that_zlib_packs_comes_back),
        cmocka_unit_test(damage_is_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
