/* Bytes and text that belong to someone else, and the word lists and paths in them. */
#ifndef RECOGNISE_SPAN_H
#define RECOGNISE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct bytes {
    const uint8_t *data;
    size_t size;
};

/* Part of a longer string. */
struct span {
    const char *start;
    size_t length;
};

struct span span_of(const char *text);
void span_advance(struct span *text, size_t length);

/* Advances past `start`, if that is how the text starts. */
bool span_take(struct span *text, const char *start);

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
