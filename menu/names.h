/*
 * Names as the menu shows, sorts and searches them. Every function takes UTF-8, valid or not.
 *
 * The MSX gets printable ASCII only: an accented letter becomes its plain form, and a character
 * that has none becomes a question mark.
 */
#ifndef MENU_NAMES_H
#define MENU_NAMES_H

#include <stdbool.h>
#include <stddef.h>

/* Writes the plain form of `name`, cut to fit `size` with its terminator. Returns its length. */
size_t menu_plain_name(char *plain, size_t size, const char *name);

/* As strcmp, on the plain forms. Case is ignored, and numbers go by value: 2 comes before 10. */
int menu_compare_names(const char *one, const char *other);

/* Whether the plain form of `name` contains `search`, which is ASCII, in any case. */
bool menu_name_contains(const char *name, const char *search);

#endif
