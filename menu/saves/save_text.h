#ifndef MENU_SAVES_SAVE_TEXT_H
#define MENU_SAVES_SAVE_TEXT_H

#include "menu/text.h"

/* Sets an array to the texts, one after the other, as far as they fit. */
#define SAVE_JOIN(array, ...)                                                                      \
    save_join(array, sizeof(array), (const char *[]){__VA_ARGS__},                                 \
              sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *))

static inline void save_join(char *to, size_t room, const char *const *texts, size_t count)
{
    to[0] = '\0';
    for (size_t i = 0; i < count; i++) {
        text_add(to, room, texts[i]);
    }
}

#endif
