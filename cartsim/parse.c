#include "cartsim/parse.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cartsim/units.h"

bool parse_number(const char **text, unsigned least, unsigned most, unsigned *number)
{
    if (!isdigit((unsigned char)**text)) {
        return false;
    }
    char *end;
    unsigned long long value = strtoull(*text, &end, strncasecmp(*text, "0x", 2) == 0 ? 16 : 10);
    *text = end;
    *number = (unsigned)value;
    return value >= least && value <= most;
}

bool parse_real(const char **text, double least, double most, double *number)
{
    if (!isdigit((unsigned char)**text) && **text != '.') {
        return false;
    }
    const char *start = *text;
    char *end;
    *number = strtod(start, &end);
    *text = end;
    return end != start && *number >= least && *number <= most;
}

bool parse_seconds(const char **text, uint64_t *time)
{
    double seconds;
    if (!parse_real(text, 0, PARSE_MAX_SECONDS, &seconds)) {
        return false;
    }
    *time = (uint64_t)(seconds * (double)SECOND);
    return true;
}

bool parse_character(const char **text, char character)
{
    bool is_there = **text == character;
    *text += is_there;
    return is_there;
}

bool parse_word(const char **text, const char *word, const char *ends)
{
    size_t length = strlen(word);
    bool is_there = strncasecmp(*text, word, length) == 0 && strchr(ends, (*text)[length]);
    *text += is_there ? length : 0;
    return is_there;
}
