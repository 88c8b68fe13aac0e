#include "cartsim/printable.h"

#include <locale.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* C0, DEL and C1; line separators; and the marks that reorder text. */
static bool is_control(wchar_t code)
{
    return code < ' ' || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

struct character {
    size_t length;
    bool is_valid, is_printable;
    wchar_t code;
};

static struct character first_of(const char *text)
{
    static bool has_locale;
    has_locale = has_locale || setlocale(LC_CTYPE, "C.UTF-8");
    wchar_t code = 0;
    const int length = mbtowc(&code, text, MB_CUR_MAX);
    return (struct character){length > 0 ? (size_t)length : 1, length > 0,
                              length > 0 && !is_control(code), code};
}

void make_printable(char *text)
{
    while (*text) {
        const struct character character = first_of(text);
        if (character.is_printable) {
            text += character.length;
        } else {
            memmove(text + 1, text + character.length, strlen(text + character.length) + 1);
            *text++ = '?';
        }
    }
}

static void print(const char *text, bool is_json, FILE *out)
{
    while (*text) {
        const struct character character = first_of(text);
        if (character.is_printable) {
            fwrite(text, 1, character.length, out);
        } else if (character.is_valid && is_json) {
            fprintf(out, "\\u%04x", (unsigned)character.code);
        } else {
            fputc('?', out);
        }
        text += character.length;
    }
}

void print_printable(const char *text, FILE *out)
{
    print(text, false, out);
}

void print_printable_json(const char *json, FILE *out)
{
    print(json, true, out);
}
