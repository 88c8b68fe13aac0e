/* Numbers and words as users write them. Each reader moves `*text` past what it took, or returns
 * false. */
#ifndef CARTSIM_PARSE_H
#define CARTSIM_PARSE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PARSE_MAX_SECONDS = 10000 /* so that no command line adds up to an overflow of picoseconds */
};

/* Decimal, or hexadecimal after 0x. */
bool parse_number(const char **text, unsigned least, unsigned most, unsigned *number);
bool parse_real(const char **text, double least, double most, double *number);
bool parse_seconds(const char **text, uint64_t *time);
bool parse_character(const char **text, char character);
/* `word` in any case, followed by one of `ends` or by nothing. */
bool parse_word(const char **text, const char *word, const char *ends);

#endif
