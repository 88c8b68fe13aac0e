#ifndef MENU_SAVES_SAVE_TEXT_H
#define MENU_SAVES_SAVE_TEXT_H

#include "menu/text.h"

/* Sets an array to the texts, one after the other, as far as they fit. */
#define SAVE_JOIN(array, ...) save_join(array, sizeof(array), (const char *[]){__VA_ARGS__, NULL})

static inline void save_join(char *to, size_t room, const char *const *texts)
{
    to[0] = '\0';
    for (; *texts; texts++) {
        text_add(to, room, *texts);
    }
}

#endif
