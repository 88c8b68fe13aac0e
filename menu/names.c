#include "menu/names.h"

#include <stdint.h>

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

enum {
    UNKNOWN = 0xFFFD,
    FIRST_FULL_WIDTH = 0xFF01,
    LAST_FULL_WIDTH = 0xFF5E,
};

/* Runs of characters, each with one plain letter. */
static const struct {
    uint16_t first, last;
    const char *letters;
} runs[] = {
    {0x00A0, 0x00BF, " !cL?Y|S\"ca<--R-o?23'uP.,1o>????"},
    {0x00C0, 0x00FF, "AAAAAA?CEEEEIIIIDNOOOOOxOUUUUY??aaaaaa?ceeeeiiiidnooooo/ouuuuy?y"},
    {0x0100, 0x013F, "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi??JjKkkLlLlLlL"},
    {0x0140, 0x017F, "lLlNnNnNnnNnOoOoOo??RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs"},
    {0x01A0, 0x01A1, "Oo"},
    {0x01AF, 0x01B0, "Uu"},
    {0x01CD, 0x01DC, "AaIiOoUuUuUuUuUu"},
    {0x0218, 0x021B, "SsTt"},
    {0x1EA0, 0x1ECB, "AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEeEeEeEeEeIiIi"},
    {0x1ECC, 0x1EF9, "OoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy"},
    {0x2010, 0x2015, "------"},
    {0x2018, 0x201F, "''''\"\"\"\""},
    {0x3000, 0x3002, " ,."},
};

static const struct {
    uint16_t code;
    char letters[4];
} ligatures[] = {
    {0x00C6, "AE"}, {0x00DE, "Th"}, {0x00DF, "ss"}, {0x00E6, "ae"},  {0x00FE, "th"},
    {0x0132, "IJ"}, {0x0133, "ij"}, {0x0152, "OE"}, {0x0153, "oe"},  {0x2026, "..."},
    {0x2122, "TM"}, {0x2160, "I"},  {0x2161, "II"}, {0x2162, "III"}, {0x2163, "IV"},
    {0x2164, "V"},  {0x2165, "VI"},
};

/* Goes through the plain form of a name. */
struct reader {
    const uint8_t *next;
    const char *rest; /* of a ligature */
};

static struct reader reader_for(const char *name)
{
    return (struct reader){(const uint8_t *)name, ""};
}

/* Takes one character that is not ASCII. A byte that starts no valid sequence counts as one. */
static uint32_t decode(struct reader *reader)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint8_t lead = *reader->next++;
    unsigned more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    uint32_t code = lead & 0x3F >> more;
    for (unsigned i = 0; i < more; i++) {
        if ((reader->next[i] & 0xC0) != 0x80) {
            return UNKNOWN;
        }
        code = code << 6 | (reader->next[i] & 0x3F);
    }
    reader->next += more;
    return more > 0 && code >= least[more] ? code : UNKNOWN;
}

/* macOS stores an accent as a character of its own, after its letter. */
static bool is_combining(uint32_t code)
{
    return (code >= 0x0300 && code <= 0x036F) || code == 0x3099 || code == 0x309A;
}

static char plain_letter(struct reader *reader, uint32_t code)
{
    if (code >= FIRST_FULL_WIDTH && code <= LAST_FULL_WIDTH) {
        return (char)(code - FIRST_FULL_WIDTH + '!');
    }
    for (size_t i = 0; i < sizeof ligatures / sizeof *ligatures; i++) {
        if (ligatures[i].code == code) {
            reader->rest = ligatures[i].letters + 1;
            return ligatures[i].letters[0];
        }
    }
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        if (code >= runs[i].first && code <= runs[i].last) {
            return runs[i].letters[code - runs[i].first];
        }
    }
    return '?';
}

static char take_any(struct reader *reader)
{
    if (*reader->rest) {
        return *reader->rest++;
    }
    while (*reader->next >= 0x80) {
        uint32_t code = decode(reader);
        if (!is_combining(code)) {
            return plain_letter(reader, code);
        }
    }
    char letter = (char)*reader->next;
    if (letter == '\0') {
        return letter;
    }
    reader->next++;
    return letter >= ' ' && letter <= '~' ? letter : '?';
}

/* Returns 0 at the end, as often as it is asked. Sorting and searching spend their time here. */
ALWAYS_INLINE char take(struct reader *reader)
{
    if (*reader->next >= ' ' && *reader->next <= '~' && !*reader->rest) {
        return (char)*reader->next++;
    }
    return take_any(reader);
}

ALWAYS_INLINE char lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

ALWAYS_INLINE bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

size_t menu_plain_name(char *plain, size_t size, const char *name)
{
    struct reader reader = reader_for(name);
    size_t length = 0;
    for (char letter; length + 1 < size && (letter = take(&reader));) {
        plain[length++] = letter;
    }
    plain[length] = '\0';
    return length;
}

/* A reader that is one letter ahead. */
struct cursor {
    struct reader reader;
    char letter;
};

static void advance(struct cursor *cursor)
{
    cursor->letter = lower(take(&cursor->reader));
}

static void skip_zeroes(struct cursor *cursor)
{
    while (cursor->letter == '0') {
        advance(cursor);
    }
}

/* If the numbers are equal, it leaves both cursors after them. */
static int compare_numbers(struct cursor *one, struct cursor *other)
{
    int first_difference = 0;
    skip_zeroes(one);
    skip_zeroes(other);
    for (; is_digit(one->letter) && is_digit(other->letter); advance(one), advance(other)) {
        first_difference = first_difference ? first_difference : one->letter - other->letter;
    }
    int longer = is_digit(one->letter) - is_digit(other->letter);
    return longer ? longer : first_difference;
}

/* The length of a start that two names share, and that ends in no number and no long character. */
static size_t common_start(const char *one, const char *other)
{
    size_t length = 0;
    while (one[length] == other[length] && (uint8_t)(one[length] - 1) < 0x7F) {
        length++;
    }
    while (length > 0 && is_digit(one[length - 1])) {
        length--;
    }
    return length;
}

int menu_compare_names(const char *one, const char *other)
{
    size_t skipped = common_start(one, other);
    one += skipped;
    other += skipped;
    struct cursor left = {.reader = reader_for(one)}, right = {.reader = reader_for(other)};
    for (;;) {
        advance(&left);
        advance(&right);
        if (is_digit(left.letter) && is_digit(right.letter)) {
            int order = compare_numbers(&left, &right);
            if (order) {
                return order;
            }
        }
        if (left.letter != right.letter || left.letter == '\0') {
            return left.letter - right.letter;
        }
    }
}

static bool goes_on_with(const struct reader *from, const char *search)
{
    struct reader reader = {from->next, from->rest};
    while (*search && lower(take(&reader)) == lower(*search)) {
        search++;
    }
    return *search == '\0';
}

/* Stops at the end, at all that is not printable ASCII, and at what may be `letter` in any case. */
static const uint8_t *skip_other_letters(const uint8_t *next, char letter)
{
    const unsigned case_bit = 'a' - 'A';
    while (*next - (unsigned)' ' <= '~' - ' ' && (*next | case_bit) != (letter | case_bit)) {
        next++;
    }
    return next;
}

bool menu_name_contains(const char *name, const char *search)
{
    if (*search == '\0') {
        return true;
    }
    struct reader reader = reader_for(name);
    char first = lower(*search);
    for (;;) {
        if (!*reader.rest) {
            reader.next = skip_other_letters(reader.next, first);
        }
        char letter = take(&reader);
        if (letter == '\0' || (lower(letter) == first && goes_on_with(&reader, search + 1))) {
            return letter != '\0';
        }
    }
}
