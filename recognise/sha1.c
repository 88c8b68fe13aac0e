#include "recognise/sha1.h"

#include <string.h>

#include "image/bytes.h"

enum {
    BLOCK_WORDS = SHA1_BLOCK_SIZE / 4,
    ROUNDS = 80,
    STAGE_ROUNDS = 20,
    LENGTH_SIZE = 8,
};

#define ROTATE(word, bits) ((word) << (bits) | (word) >> (32 - (bits)))

#define CHOOSE(x, y, z)   ((z) ^ ((x) & ((y) ^ (z))))
#define PARITY(x, y, z)   ((x) ^ (y) ^ (z))
#define MAJORITY(x, y, z) (((x) & (y)) | ((z) & ((x) | (y))))

/* Five rounds bring the variables back to their places, so nothing is moved between them. */
#define ROUND(mix, constant, a, b, c, d, e, word)                                                  \
    (e) += ROTATE(a, 5) + mix(b, c, d) + (constant) + (word);                                      \
    (b) = ROTATE(b, 30)

#define STAGE(mix, constant, first)                                                                \
    for (const uint32_t *word = (first); word < (first) + STAGE_ROUNDS; word += 5) {               \
        ROUND(mix, constant, a, b, c, d, e, word[0]);                                              \
        ROUND(mix, constant, e, a, b, c, d, word[1]);                                              \
        ROUND(mix, constant, d, e, a, b, c, word[2]);                                              \
        ROUND(mix, constant, c, d, e, a, b, word[3]);                                              \
        ROUND(mix, constant, b, c, d, e, a, word[4]);                                              \
    }

static void add_block(uint32_t state[5], const uint8_t *block)
{
    uint32_t schedule[ROUNDS];
    for (size_t i = 0; i < BLOCK_WORDS; i++) {
        schedule[i] = get_be32(block + 4 * i);
    }
#pragma GCC unroll 8
    for (uint32_t *word = schedule; word < schedule + ROUNDS - BLOCK_WORDS; word++) {
        uint32_t mixed = word[0] ^ word[2] ^ word[8] ^ word[13];
        word[BLOCK_WORDS] = ROTATE(mixed, 1);
    }
    uint32_t a = state[0];
    uint32_t b = state[1];
    uint32_t c = state[2];
    uint32_t d = state[3];
    uint32_t e = state[4];
    STAGE(CHOOSE, 0x5A827999u, schedule)
    STAGE(PARITY, 0x6ED9EBA1u, schedule + STAGE_ROUNDS)
    STAGE(MAJORITY, 0x8F1BBCDCu, schedule + 2 * STAGE_ROUNDS)
    STAGE(PARITY, 0xCA62C1D6u, schedule + 3 * STAGE_ROUNDS)
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
    state[4] += e;
}

void sha1_init(struct sha1 *sha1)
{
    *sha1 = (struct sha1){.state = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0}};
}

void sha1_add(struct sha1 *sha1, const uint8_t *bytes, size_t size)
{
    while (size > 0) {
        size_t held = sha1->size % SHA1_BLOCK_SIZE;
        size_t taken = size < SHA1_BLOCK_SIZE - held ? size : SHA1_BLOCK_SIZE - held;
        if (taken == SHA1_BLOCK_SIZE) {
            add_block(sha1->state, bytes);
        } else {
            memcpy(sha1->block + held, bytes, taken);
            if (held + taken == SHA1_BLOCK_SIZE) {
                add_block(sha1->state, sha1->block);
            }
        }
        sha1->size += (uint32_t)taken;
        bytes += taken;
        size -= taken;
    }
}

void sha1_digest(const struct sha1 *sha1, uint8_t digest[SHA1_SIZE])
{
    static const uint8_t padding[SHA1_BLOCK_SIZE] = {0x80};
    uint8_t bit_count[LENGTH_SIZE];
    put_be32(bit_count, sha1->size >> 29);
    put_be32(bit_count + 4, sha1->size << 3);

    struct sha1 padded = *sha1;
    sha1_add(&padded, padding, SHA1_BLOCK_SIZE - (sha1->size + LENGTH_SIZE) % SHA1_BLOCK_SIZE);
    sha1_add(&padded, bit_count, LENGTH_SIZE);
    for (size_t i = 0; i < SHA1_SIZE / 4; i++) {
        put_be32(digest + 4 * i, padded.state[i]);
    }
}

void sha1_of(const uint8_t *bytes, size_t size, uint8_t digest[SHA1_SIZE])
{
    struct sha1 sha1;
    sha1_init(&sha1);
    sha1_add(&sha1, bytes, size);
    sha1_digest(&sha1, digest);
}
