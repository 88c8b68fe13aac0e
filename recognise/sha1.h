/* SHA-1 (FIPS 180-4), by which openMSX's database and Daybreak's stores know a ROM. */
#ifndef RECOGNISE_SHA1_H
#define RECOGNISE_SHA1_H

#include <stddef.h>
#include <stdint.h>

enum {
    SHA1_SIZE = 20,
    SHA1_BLOCK_SIZE = 64
};

struct sha1 {
    uint32_t state[SHA1_SIZE / 4];
    uint32_t size; /* of the message so far, which stays under 4 GB */
    uint8_t block[SHA1_BLOCK_SIZE];
};

void sha1_init(struct sha1 *sha1);
void sha1_add(struct sha1 *sha1, const uint8_t *bytes, size_t size);

/* The digest of the message so far. More may be added afterwards. */
void sha1_digest(const struct sha1 *sha1, uint8_t digest[SHA1_SIZE]);

void sha1_of(const uint8_t *bytes, size_t size, uint8_t digest[SHA1_SIZE]);

#endif
