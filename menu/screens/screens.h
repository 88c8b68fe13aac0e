/* The menu's screens. Each takes keys, and draws itself from scratch. Neither may block. */
#ifndef MENU_SCREENS_SCREENS_H
#define MENU_SCREENS_SCREENS_H

#include "menu/commands.h"
#include "menu/dialogs.h"
#include "menu/screens/canvas.h"

struct screen {
    void (*press)(struct menu *menu, uint8_t key);
    void (*draw)(struct menu *menu, struct canvas *canvas);
};

extern const struct screen list_screen, options_screen, settings_screen, help_screen;

/* The function keys, which do the same on every screen. */
void screens_press_anywhere(struct menu *menu, uint8_t key);

/* The options and the settings are rows: the menu's own, then the commands, then the ways out. */
struct rows_screen {
    uint32_t mark, top;
    bool has_reported; /* that settings cannot be stored */
};

void rows_screen_open(struct menu *menu, const struct screen *screen);

enum {
    DIALOG_MOST_ANSWERS = 6
};

struct dialog {
    bool is_shown;
    char title[TEXT_WIDTH + 1];
    char subject[MENU_NAME_SIZE];
    char text[MENU_TEXT_SIZE + 1];
};

/* They cover the screen. A message also covers a question, and a question the progress bar. */
struct dialogs {
    struct dialog message, question, progress;

    const char *const *answers;
    int answer_count, answer;

    uint32_t percent, filled_dots;
    uint32_t progress_frame; /* they are worked out once for each that is drawn */
    bool is_cancelled;
};

bool dialogs_are_shown(const struct dialogs *dialogs);

/* Returns false if it leaves the keys for later. */
bool dialogs_take_key(struct menu *menu);
void dialogs_draw(struct menu *menu, struct canvas *canvas);

#endif
