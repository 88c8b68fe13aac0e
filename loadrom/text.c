#include "loadrom/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include "loadrom/memory.h"

enum {
    FIRST_SURROGATE = 0xD800,
    LAST_SURROGATE = 0xDFFF,
    LAST_CHARACTER = 0x10FFFF
};

struct span span_trim(struct span text)
{
    while (text.length > 0 && isspace((uint8_t)*text.start)) {
        span_advance(&text, 1);
    }
    while (text.length > 0 && isspace((uint8_t)text.start[text.length - 1])) {
        text.length--;
    }
    return text;
}

size_t text_put_character(char to[LONGEST_CHARACTER], uint32_t code)
{
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        to[i] = (char)(0x80 | (code & 0x3F));
    }
    to[0] = (char)(length == 1 ? code : 0xFF00 >> length | code);
    return length;
}

size_t text_character_length(struct span text)
{
    static const uint32_t first_of_length[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const uint8_t *bytes = (const uint8_t *)text.start;
    if (bytes[0] < 0x80) {
        return 1;
    }
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8 || length > text.length) {
        return 0;
    }
    uint32_t code = bytes[0] & 0x7F >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3F);
    }
    bool surrogate = code >= FIRST_SURROGATE && code <= LAST_SURROGATE;
    return code >= first_of_length[length] && code <= LAST_CHARACTER && !surrogate ? length : 0;
}

bool text_is_valid(struct span text)
{
    while (text.length > 0) {
        size_t length = text_character_length(text);
        if (length == 0) {
            return false;
        }
        span_advance(&text, length);
    }
    return true;
}

/* Controls (C0, DEL and C1), and the marks that make a terminal show what follows backwards. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

uint32_t text_control_code(struct span text)
{
    const uint8_t *bytes = (const uint8_t *)text.start;
    size_t length = text_character_length(text);
    uint32_t code = length > 1 ? bytes[0] & 0x7F >> length : bytes[0];
    for (size_t i = 1; i < length; i++) {
        code = code << 6 | (bytes[i] & 0x3F);
    }
    return length == 0 ? REPLACEMENT_CHARACTER : is_control(code) ? code : NO_CONTROL_CODE;
}

static void copy_printable(char *to, size_t capacity, struct span from, bool keeps_lines)
{
    size_t used = 0;
    while (from.length > 0) {
        size_t length = text_character_length(from);
        bool is_kept =
            text_control_code(from) == NO_CONTROL_CODE || (keeps_lines && *from.start == '\n');
        size_t copied = is_kept ? length : 1;
        if (used + copied >= capacity) {
            break;
        }
        memcpy(to + used, is_kept ? from.start : "?", copied);
        used += copied;
        span_advance(&from, length ? length : 1);
    }
    to[used] = '\0';
}

void text_copy_printable(char *to, size_t capacity, struct span from)
{
    copy_printable(to, capacity, from, false);
}

void text_copy_printable_lines(char *to, size_t capacity, struct span from)
{
    copy_printable(to, capacity, from, true);
}

char *text_printable(struct span text)
{
    char *copy = memory_allocate(text.length + 1, 1);
    text_copy_printable(copy, text.length + 1, text);
    return copy;
}

void text_append(char *text, size_t capacity, const char *format, ...)
{
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, capacity - used, format, arguments);
    va_end(arguments);
}
