/*
 * Messages, questions and the progress bar. Texts are UTF-8, and are copied. A title has up to 30
 * characters. A text has up to MENU_TEXT_SIZE; it is wrapped at spaces, and at each '\n'.
 */
#ifndef MENU_DIALOGS_H
#define MENU_DIALOGS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MENU_TEXT_SIZE = 400,
    MENU_CANCELLED = -1,
};

struct menu;

/* Returns at once. The message stays until a key is pressed. `subject` is the name of what it is
 * about, or NULL. */
void menu_tell(struct menu *menu, const char *title, const char *subject, const char *text);

/* The other two are for code that may block: see source.h and commands.h. */

/* Waits for one of the answers, and returns its index, or MENU_CANCELLED for Escape. */
int menu_ask(struct menu *menu, const char *title, const char *subject, const char *text,
             const char *const *answers, int count);

/* Shows or moves the bar, and calls menu_poll. Returns false once Escape has been pressed. It is
 * cheap when nothing has changed. The bar goes when the call that showed it returns to the menu. */
bool menu_progress(struct menu *menu, const char *title, const char *subject, uint32_t done,
                   uint32_t total);

#endif
