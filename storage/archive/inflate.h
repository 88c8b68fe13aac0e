/*
 * Unpacks a deflate stream (RFC 1951), one window at a time.
 *
 * zlib would do, but Debian ships it only compiled, and it keeps a 32 KB window of its own. Here
 * the caller's buffer is the window. The tests compare the two.
 */
#ifndef STORAGE_ARCHIVE_INFLATE_H
#define STORAGE_ARCHIVE_INFLATE_H

#include "storage/archive/input.h"

enum {
    INFLATE_WINDOW_SIZE = 64 << 10,
    INFLATE_LONGEST_CODE = 15,
    INFLATE_MOST_SYMBOLS = 288,
};

/* A canonical Huffman code: how many codes each length has, and the symbols in code order. */
struct huffman_code {
    uint16_t counts[INFLATE_LONGEST_CODE + 1];
    uint16_t symbols[INFLATE_MOST_SYMBOLS];
};

struct inflate {
    struct input *input;
    uint32_t bits, bit_count;
    uint32_t made;

    bool is_in_block, is_last_block, is_stored;
    uint32_t left;     /* of a stored block, or of a match */
    uint32_t distance; /* of that match */
    struct huffman_code literals, distances;
};

/* The stream starts at the input's offset. */
void inflate_init(struct inflate *inflate, struct input *input);

/* Puts the next `size` bytes at the start of `window`, which must still hold those of the call
 * before. Every call but the last asks for INFLATE_WINDOW_SIZE. Failures go to the input. */
void inflate_next(struct inflate *inflate, uint8_t *window, uint32_t size);

#endif
