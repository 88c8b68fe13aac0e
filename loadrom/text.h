/* Text for people. All of it is UTF-8, but what comes from outside may be invalid. */
#ifndef LOADROM_TEXT_H
#define LOADROM_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "loadrom/failure.h"
#include "recognise/span.h"

enum {
    LONGEST_CHARACTER = 4,
    REPLACEMENT_CHARACTER = 0xFFFD,
    NO_CONTROL_CODE = 0xFFFF,
};

struct span span_trim(struct span text);

/* Returns the number of bytes. */
size_t text_put_character(char to[LONGEST_CHARACTER], uint32_t code);

/* The bytes in the first character, or 0 if it is not valid UTF-8. `text` is not empty. */
size_t text_character_length(struct span text);
bool text_is_valid(struct span text);

/* The first character's code if a terminal would act on it, and otherwise NO_CONTROL_CODE.
 * An invalid byte gives REPLACEMENT_CHARACTER. `text` is not empty. */
uint32_t text_control_code(struct span text);

/* Copies the whole characters that fit, with '?' for control codes and invalid bytes. */
void text_copy_printable(char *to, size_t capacity, struct span from);

/* The same, but line feeds stay. */
void text_copy_printable_lines(char *to, size_t capacity, struct span from);

/* A printable copy on the heap. */
char *text_printable(struct span text);

/* Adds to the string in `text` as much as fits. */
PRINTF_LIKE(3) void text_append(char *text, size_t capacity, const char *format, ...);

#endif
