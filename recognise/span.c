#include "recognise/span.h"

#include <ctype.h>
#include <string.h>

#ifdef _WIN32
#define PATH_SEPARATORS "/\\:"
#else
#define PATH_SEPARATORS "/"
#endif

enum {
    CASE_BIT = 'a' - 'A'
};

struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

void span_advance(struct span *text, size_t length)
{
    text->start += length;
    text->length -= length;
}

bool span_take(struct span *text, const char *start)
{
    size_t length = strlen(start);
    bool found = text->length >= length && memcmp(text->start, start, length) == 0;
    span_advance(text, found ? length : 0);
    return found;
}

bool text_next_word(const char **list, struct span *word)
{
    if (!*list) {
        return false;
    }
    word->start = *list + strspn(*list, " ");
    word->length = strcspn(word->start, " ");
    *list = word->start + word->length;
    return word->length > 0;
}

/* Returns 0 at the end. */
static int take_letter(struct span *text)
{
    while (text->length > 0) {
        uint8_t letter = *text->start;
        span_advance(text, 1);
        if (!strchr(" -_", letter)) {
            return tolower(letter);
        }
    }
    return 0;
}

bool text_same_word(struct span a, struct span b)
{
    for (;;) {
        int letter = take_letter(&a);
        if (letter != take_letter(&b)) {
            return false;
        }
        if (letter == 0) {
            return true;
        }
    }
}

bool text_list_has(const char *list, struct span word)
{
    for (struct span listed; text_next_word(&list, &listed);) {
        if (text_same_word(listed, word)) {
            return true;
        }
    }
    return false;
}

bool text_list_has_exactly(const char *list, struct span word)
{
    for (struct span listed; text_next_word(&list, &listed);) {
        if (listed.length == word.length && memcmp(listed.start, word.start, word.length) == 0) {
            return true;
        }
    }
    return false;
}

bool text_contains_any_case(struct span text, const char *lower)
{
    const size_t length = strlen(lower);
    const char first = (char)(*lower | CASE_BIT);
    for (size_t at = 0; at + length <= text.length; at++) {
        /* Most places fail here, which matters when the text is a ROM. */
        if ((text.start[at] | CASE_BIT) != first) {
            continue;
        }
        size_t same = 0;
        while (same < length && tolower((uint8_t)text.start[at + same]) == lower[same]) {
            same++;
        }
        if (same == length) {
            return true;
        }
    }
    return false;
}

const char *path_file_name(const char *path)
{
    for (const char *separator; (separator = strpbrk(path, PATH_SEPARATORS));) {
        path = separator + 1;
    }
    return path;
}

struct span path_extension(const char *path)
{
    const char *name = path_file_name(path);
    const char *dot = strrchr(name, '.');
    return span_of(dot && dot != name ? dot + 1 : name + strlen(name));
}
