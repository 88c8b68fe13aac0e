/* Puts short texts together. Each call adds to the end of `text`, which has `size` bytes, and cuts
 * off what does not fit. */
#ifndef MENU_TEXT_H
#define MENU_TEXT_H

#include <stddef.h>
#include <stdint.h>

void text_add(char *text, size_t size, const char *more);
void text_add_number(char *text, size_t size, uint32_t number);

/* As in "48 KB" and "1.5 MB", rounded up. */
void text_add_size(char *text, size_t size, uint32_t bytes);

#endif
