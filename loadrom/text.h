/* Names, paths and word lists. All text is UTF-8, but what comes from outside may be invalid. */
#ifndef LOADROM_TEXT_H
#define LOADROM_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "loadrom/failure.h"

enum {
    LONGEST_CHARACTER = 4
};

/* Part of a longer string. */
struct span {
    const char *start;
    size_t length;
};

struct span span_of(const char *text);
struct span span_trim(struct span text);
void span_advance(struct span *text, size_t length);

/* Advances past `start`, if that is how the text starts. */
bool span_take(struct span *text, const char *start);

/* Returns the number of bytes. */
size_t text_put_character(char to[LONGEST_CHARACTER], uint32_t code);

/* The bytes in the first character, or 0 if it is not valid UTF-8. `text` is not empty. */
size_t text_character_length(struct span text);
bool text_is_valid(struct span text);

/* Copies the whole characters that fit, with '?' for control codes and invalid bytes. */
void text_copy_printable(char *to, size_t capacity, struct span from);

/* Adds to the string in `text` as much as fits. */
PRINTF_LIKE(3) void text_append(char *text, size_t capacity, const char *format, ...);

/* Takes the next word off a space-separated list, which may be NULL. */
bool text_next_word(const char **list, struct span *word);

/* Case, spaces, hyphens and underscores do not count: "Konami SCC" is "konami-scc". */
bool text_same_word(struct span a, struct span b);
bool text_list_has(const char *list, struct span word);

bool text_list_has_exactly(const char *list, struct span word);

/* `lower` is in lower case. */
bool text_contains_any_case(struct span text, const char *lower);

const char *path_file_name(const char *path);

/* Without its dot; empty, at the path's end, if there is none. */
struct span path_extension(const char *path);

#endif
