#include "menu/text.h"

#include <string.h>

enum {
    KB = 1024
};

void text_add(char *text, size_t size, const char *more)
{
    size_t length = strlen(text);
    while (*more && length + 1 < size) {
        text[length++] = *more++;
    }
    text[length] = '\0';
}

void text_add_number(char *text, size_t size, uint32_t number)
{
    char digits[sizeof "4294967295"] = {0};
    char *first = digits + sizeof digits - 1;
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    text_add(text, size, first);
}

void text_add_size(char *text, size_t size, uint32_t bytes)
{
    uint32_t kilobytes = bytes / KB + (bytes % KB != 0);
    if (kilobytes < KB) {
        text_add_number(text, size, kilobytes);
        text_add(text, size, " KB");
        return;
    }
    uint32_t tenths = (kilobytes * 10 + KB - 1) / KB;
    text_add_number(text, size, tenths / 10);
    if (tenths % 10) {
        text_add(text, size, ".");
        text_add_number(text, size, tenths % 10);
    }
    text_add(text, size, " MB");
}
