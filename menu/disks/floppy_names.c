#include "menu/disks/floppy_names.h"

#include <stdbool.h>
#include <string.h>

enum {
    SIDES = 128,       /* places between two disk numbers */
    LETTER_BASE = 100, /* numbers are stored as 1 to 100, and letters above */
    UNNUMBERED_PLACE = 1,
    USER_DISK_PLACE = 1 << 30,
};

struct numbering {
    size_t title_length; /* of what comes before the number */
    uint32_t place;      /* 0: the name has no number */
};

static char lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static bool is_letter(char letter)
{
    return lower(letter) >= 'a' && lower(letter) <= 'z';
}

static bool is_separator(char letter)
{
    return letter && strchr(" _-.#([", letter);
}

static const char *skip_separators(const char *text)
{
    while (is_separator(*text)) {
        text++;
    }
    return text;
}

static bool starts_alike(const char *one, const char *other, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (lower(one[i]) != lower(other[i])) {
            return false;
        }
    }
    return true;
}

/* Returns what follows `word` and any separators, or NULL if `text` starts otherwise. */
static const char *after_word(const char *text, const char *word)
{
    return starts_alike(text, word, strlen(word)) ? skip_separators(text + strlen(word)) : NULL;
}

/* Reads one or two digits, or a single letter. Returns 0 for anything else. */
static uint32_t read_number(const char *text, const char **end)
{
    *end = text + 1;
    if (is_letter(text[0])) {
        return is_letter(text[1]) ? 0 : LETTER_BASE + 1 + (uint32_t)(lower(text[0]) - 'a');
    }
    uint32_t number = 0;
    for (*end = text; is_digit(**end) && *end - text <= 2; ++*end) {
        number = number * 10 + (uint32_t)(**end - '0');
    }
    return *end == text || *end - text > 2 ? 0 : number + 1;
}

/* The number in "Disk 2", "Side B" or "2 of 3", if `text` starts so. */
static uint32_t read_marker(const char *text, const char **end)
{
    static const char *const words[] = {"disk", "disco", "disc", "side"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const char *rest = after_word(text, words[i]);
        if (rest) {
            return read_number(rest, end);
        }
    }
    const uint32_t number = is_digit(*text) ? read_number(text, end) : 0;
    const char *total = number ? after_word(skip_separators(*end), "of") : NULL;
    return total && is_digit(*total) ? number : 0;
}

/* Returns the first marker at the start of a word, or NULL. */
static const char *find_marker(const char *text, uint32_t *number, const char **end)
{
    for (const char *at = text; *at; at++) {
        const bool is_in_a_word =
            at != text && (is_digit(*at) ? is_digit(at[-1]) : is_letter(at[-1]));
        *number = is_in_a_word ? 0 : read_marker(at, end);
        if (*number) {
            return at;
        }
    }
    return NULL;
}

/* The number or the letter that a name ends with, perhaps in brackets. */
static struct numbering find_last_number(const char *name)
{
    size_t start = strlen(name);
    if (start && strchr(")]", name[start - 1])) {
        start--;
    }
    const size_t end = start;
    while (start && is_digit(name[start - 1])) {
        start--;
    }
    /* Later letters would pair too many words that happen to differ in their last. */
    if (start == end && start && strchr("abcdefgh", lower(name[start - 1]))) {
        start--;
    }
    const char *rest;
    const uint32_t number = start == end ? 0 : read_number(name + start, &rest);
    return (struct numbering){number ? start : strlen(name), number * SIDES};
}

static struct numbering find_numbering(const char *name)
{
    uint32_t disk, side = 0;
    const char *end;
    const char *marker = find_marker(name, &disk, &end);
    if (!marker) {
        return find_last_number(name);
    }
    find_marker(end, &side, &end);
    return (struct numbering){(size_t)(marker - name), disk * SIDES + side};
}

static bool is_lettered(struct numbering numbering)
{
    return numbering.place / SIDES > LETTER_BASE;
}

static bool is_user_disk(const char *title, size_t length, const char *name)
{
    while (length && is_separator(title[length - 1])) {
        length--;
    }
    if (!starts_alike(title, name, length)) {
        return false;
    }
    const char *rest = skip_separators(name + length);
    return after_word(rest, "user") || after_word(rest, "save");
}

uint32_t floppy_place(const char *chosen, const char *other)
{
    const struct numbering ours = find_numbering(chosen), theirs = find_numbering(other);
    if (strcmp(chosen, other) == 0) {
        return ours.place ? ours.place : UNNUMBERED_PLACE;
    }
    if (is_user_disk(chosen, ours.title_length, other) ||
        is_user_disk(chosen, strlen(chosen), other)) {
        return USER_DISK_PLACE;
    }
    const bool are_alike = ours.place && ours.title_length == theirs.title_length &&
                           is_lettered(ours) == is_lettered(theirs);
    return are_alike && starts_alike(chosen, other, ours.title_length) ? theirs.place : 0;
}

uint32_t floppy_likeness(const char *chosen, const char *other)
{
    size_t ours = strlen(chosen), theirs = strlen(other);
    uint32_t likeness = 0;
    while (ours && theirs && chosen[--ours] == other[--theirs]) {
        likeness++;
    }
    return likeness;
}
