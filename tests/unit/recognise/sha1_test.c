#include <stdio.h>
#include <string.h>

#include "recognise/sha1.h"
#include "tests/support/unit.h"

static void assert_digest(const struct sha1 *sha1, const char *expected)
{
    uint8_t digest[SHA1_SIZE];
    char text[2 * SHA1_SIZE + 1];
    sha1_digest(sha1, digest);
    for (size_t i = 0; i < SHA1_SIZE; i++) {
        snprintf(text + 2 * i, 3, "%02x", digest[i]);
    }
    assert_string_equal(text, expected);
}

static void add_text(struct sha1 *sha1, const char *text)
{
    sha1_add(sha1, (const uint8_t *)text, strlen(text));
}

/* The examples of FIPS 180. The third has no room for its length in its first block. */
static void a_message_may_grow_after_its_digest(void **state)
{
    (void)state;
    struct sha1 sha1;
    sha1_init(&sha1);
    assert_digest(&sha1, "da39a3ee5e6b4b0d3255bfef95601890afd80709");
    add_text(&sha1, "abc");
    assert_digest(&sha1, "a9993e364706816aba3e25717850c26c9cd0d89d");
    add_text(&sha1, "dbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq");
    assert_digest(&sha1, "84983e441c3bd26ebaae4aa1f95129e5e54670f1");
}

static void pieces_of_any_size_give_the_same_digest(void **state)
{
    (void)state;
    uint8_t letters[200];
    memset(letters, 'a', sizeof letters);
    struct sha1 sha1;
    sha1_init(&sha1);
    for (size_t left = 1000000, step = 0; left > 0; step++) {
        size_t size = step % sizeof letters < left ? step % sizeof letters : left;
        sha1_add(&sha1, letters, size);
        left -= size;
    }
    assert_digest(&sha1, "34aa973cd4c4daa4f61eeb2bdbad27316534016f");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_may_grow_after_its_digest),
        cmocka_unit_test(pieces_of_any_size_give_the_same_digest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
