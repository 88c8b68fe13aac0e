/* Keeps names and arguments from acting on a terminal. They may be in any encoding. */
#ifndef CARTSIM_PRINTABLE_H
#define CARTSIM_PRINTABLE_H

#include <stdio.h>

/* Puts '?' for each control character, and for each byte that is not valid UTF-8. */
void make_printable(char *text);
void print_printable(const char *text, FILE *out);

/* The same for JSON text, where a control character becomes its escape. */
void print_printable_json(const char *json, FILE *out);

#endif
