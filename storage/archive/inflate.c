#include "storage/archive/inflate.h"

#include <string.h>

enum block_type {
    BLOCK_STORED,
    BLOCK_FIXED,
    BLOCK_DYNAMIC,
};

enum {
    END_OF_BLOCK = 256,
    FIRST_LENGTH = 257,
    LAST_LENGTH = 285,
    SHORTEST_MATCH = 3,
    LONGEST_MATCH = 258,
    DISTANCE_SYMBOLS = 30,
    MOST_DISTANCE_CODES = 32,

    /* The symbols in which a dynamic block gives its code lengths. */
    REPEAT_PREVIOUS = 16,
    REPEAT_ZERO = 17,
    LENGTH_SYMBOLS = 19,
};

static void fail(struct inflate *inflate)
{
    input_fail(inflate->input, ARCHIVE_DAMAGED);
}

static uint32_t take_bits(struct inflate *inflate, uint32_t count)
{
    for (; inflate->bit_count < count; inflate->bit_count += 8) {
        inflate->bits |= (uint32_t)input_byte(inflate->input) << inflate->bit_count;
    }
    const uint32_t value = inflate->bits & ((1u << count) - 1);
    inflate->bits >>= count;
    inflate->bit_count -= count;
    return value;
}

/* Lengths that form no proper code give wrong bytes, which the archive's CRC finds. */
static void build_code(struct huffman_code *code, const uint8_t *lengths, uint32_t count)
{
    memset(code->counts, 0, sizeof code->counts);
    uint16_t *next = code->symbols;
    for (uint32_t length = 1; length <= INFLATE_LONGEST_CODE; length++) {
        for (uint32_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] == length) {
                code->counts[length]++;
                *next++ = (uint16_t)symbol;
            }
        }
    }
}

static uint32_t take_symbol(struct inflate *inflate, const struct huffman_code *code)
{
    /* `rank` counts from the first code that is at least as long as the bits taken so far. */
    const uint16_t *symbols = code->symbols;
    uint32_t rank = 0;
    uint32_t bits = inflate->bits;
    uint32_t bit_count = inflate->bit_count;
    for (uint32_t length = 1; length <= INFLATE_LONGEST_CODE; length++) {
        if (bit_count == 0) {
            bits = input_byte(inflate->input);
            bit_count = 8;
        }
        rank = rank << 1 | (bits & 1);
        bits >>= 1;
        bit_count--;
        if (rank < code->counts[length]) {
            inflate->bits = bits;
            inflate->bit_count = bit_count;
            return symbols[rank];
        }
        rank -= code->counts[length];
        symbols += code->counts[length];
    }
    fail(inflate);
    return 0;
}

static void use_fixed_codes(struct inflate *inflate)
{
    uint8_t lengths[INFLATE_MOST_SYMBOLS];
    for (uint32_t symbol = 0; symbol < INFLATE_MOST_SYMBOLS; symbol++) {
        lengths[symbol] = symbol < 144 || symbol >= 280 ? 8 : symbol < END_OF_BLOCK ? 9 : 7;
    }
    build_code(&inflate->literals, lengths, INFLATE_MOST_SYMBOLS);
    memset(lengths, 5, DISTANCE_SYMBOLS);
    build_code(&inflate->distances, lengths, DISTANCE_SYMBOLS);
}

static void take_dynamic_codes(struct inflate *inflate)
{
    static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    const uint32_t literal_count = FIRST_LENGTH + take_bits(inflate, 5);
    const uint32_t total = literal_count + 1 + take_bits(inflate, 5);
    uint8_t lengths[INFLATE_MOST_SYMBOLS + MOST_DISTANCE_CODES] = {0};
    for (uint32_t i = 0, count = 4 + take_bits(inflate, 4); i < count; i++) {
        lengths[order[i]] = (uint8_t)take_bits(inflate, 3);
    }
    struct huffman_code *length_code = &inflate->distances; /* free until the end */
    build_code(length_code, lengths, LENGTH_SYMBOLS);

    for (uint32_t i = 0; i < total;) {
        const uint32_t symbol = take_symbol(inflate, length_code);
        if (symbol < REPEAT_PREVIOUS) {
            lengths[i++] = (uint8_t)symbol;
            continue;
        }
        const uint32_t run = symbol == REPEAT_PREVIOUS ? 3 + take_bits(inflate, 2)
                             : symbol == REPEAT_ZERO   ? 3 + take_bits(inflate, 3)
                                                       : 11 + take_bits(inflate, 7);
        if (run > total - i || (symbol == REPEAT_PREVIOUS && i == 0)) {
            fail(inflate);
            return;
        }
        memset(lengths + i, symbol == REPEAT_PREVIOUS ? lengths[i - 1] : 0, run);
        i += run;
    }
    build_code(&inflate->literals, lengths, literal_count);
    build_code(&inflate->distances, lengths + literal_count, total - literal_count);
}

static void begin_block(struct inflate *inflate)
{
    if (inflate->is_last_block) {
        fail(inflate);
        return;
    }
    inflate->is_last_block = take_bits(inflate, 1);
    const uint32_t type = take_bits(inflate, 2);
    inflate->is_stored = type == BLOCK_STORED;
    inflate->is_in_block = !inflate->is_stored;
    if (type == BLOCK_STORED) {
        inflate->bits = inflate->bit_count = 0;
        inflate->left = take_bits(inflate, 16);
        if (take_bits(inflate, 16) != (uint16_t)~inflate->left) {
            fail(inflate);
        }
    } else if (type == BLOCK_FIXED) {
        use_fixed_codes(inflate);
    } else if (type == BLOCK_DYNAMIC) {
        take_dynamic_codes(inflate);
    } else {
        fail(inflate);
    }
}

/* Lengths and distances are floating-point numbers: a symbol holds an exponent and the first
 * `precision` bits of the mantissa, and the other bits follow it. */
static uint32_t take_number(struct inflate *inflate, uint32_t symbol, uint32_t precision)
{
    const uint32_t steps = 1u << precision;
    if (symbol < steps) {
        return symbol;
    }
    const uint32_t extra_bits = (symbol >> precision) - 1;
    return ((steps + (symbol & (steps - 1))) << extra_bits) + take_bits(inflate, extra_bits);
}

static void begin_match(struct inflate *inflate, uint32_t symbol, uint32_t made)
{
    inflate->left = symbol >= LAST_LENGTH
                        ? LONGEST_MATCH
                        : SHORTEST_MATCH + take_number(inflate, symbol - FIRST_LENGTH, 2);
    const uint32_t distance_symbol = take_symbol(inflate, &inflate->distances);
    inflate->distance = 1 + take_number(inflate, distance_symbol, 1);
    if (symbol > LAST_LENGTH || distance_symbol >= DISTANCE_SYMBOLS || inflate->distance > made) {
        fail(inflate);
    }
}

/* Returns how many bytes of the stored block or the match it put at `at`. */
static uint32_t copy(struct inflate *inflate, uint8_t *window, uint32_t at, uint32_t room)
{
    const uint32_t count = inflate->left < room ? inflate->left : room;
    if (inflate->is_stored) {
        input_read(inflate->input, window + at, count);
    } else {
        const uint32_t distance = inflate->distance;
        for (uint32_t i = at; i < at + count; i++) {
            window[i] = window[(i - distance) % INFLATE_WINDOW_SIZE];
        }
    }
    inflate->left -= count;
    return count;
}

void inflate_init(struct inflate *inflate, struct input *input)
{
    memset(inflate, 0, sizeof *inflate);
    inflate->input = input;
}

void inflate_next(struct inflate *inflate, uint8_t *window, uint32_t size)
{
    for (uint32_t at = 0; at < size && input_is_good(inflate->input);) {
        if (inflate->left) {
            at += copy(inflate, window, at, size - at);
        } else if (!inflate->is_in_block) {
            begin_block(inflate);
        } else {
            const uint32_t symbol = take_symbol(inflate, &inflate->literals);
            if (symbol < END_OF_BLOCK) {
                window[at++] = (uint8_t)symbol;
            } else if (symbol == END_OF_BLOCK) {
                inflate->is_in_block = false;
            } else {
                begin_match(inflate, symbol, inflate->made + at);
            }
        }
    }
    inflate->made += size;
}
