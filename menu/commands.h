/* How other parts add to the menu: rows on its two screens of options, and work before a start. */
#ifndef MENU_COMMANDS_H
#define MENU_COMMANDS_H

#include "menu/source.h"

/* The entry whose options are shown. */
struct menu_choice {
    struct menu_source *source;
    uint32_t index;
    struct menu_entry entry;
    struct menu_game game; /* prepared, unless the entry is a folder */
};

enum menu_command_place {
    MENU_ON_OPTIONS,  /* of the marked entry */
    MENU_ON_SETTINGS, /* of the whole cartridge; `choice` is then NULL */
};

enum {
    MENU_VALUE_SIZE = 61
};

struct menu_command {
    enum menu_command_place place;
    const char *label; /* up to 28 characters */
    const char *help;  /* up to two lines of 30, shown while the row is marked; or NULL */

    /* Optional, and never blocks: whether to show the row. */
    bool (*applies)(struct menu_command *command, const struct menu_choice *choice);

    /* Optional, and never blocks: writes MENU_VALUE_SIZE bytes at most, to show after the label.
     * While the row is marked and has no help, all of the value shows below. */
    void (*value)(struct menu_command *command, const struct menu_choice *choice, char *text);

    /* Optional: what Return does. It runs from menu_work, so it may block as a source does. */
    void (*run)(struct menu_command *command, struct menu *menu, const struct menu_choice *choice);

    /* Optional, and never blocks: what Left (-1) and Right (1) do, and Return if there is no `run`.
     */
    void (*change)(struct menu_command *command, struct menu *menu, int step);

    struct menu_command *next; /* the menu's */
};

void menu_add_command(struct menu *menu, struct menu_command *command);

struct menu_start_hook {
    /* Runs after `prepare`, with the game's settings applied. Returns false to stay in the menu.
     * It may use the flash. Only for Nextor, for a type that saves, or if
     * choice->source->may_block, may it also use the stick, menu_ask and menu_progress. */
    bool (*run)(struct menu_start_hook *hook, struct menu *menu, struct menu_choice *choice);

    struct menu_start_hook *next; /* the menu's */
};

void menu_add_start_hook(struct menu *menu, struct menu_start_hook *hook);

/* Answers the keys and draws. It never blocks, and never calls code that may. */
void menu_poll(struct menu *menu);

/* Does what menu_poll does, and all that may block. Core 1 does nothing else, in a loop. It may
 * sleep until the next frame if this returns false. */
bool menu_work(struct menu *menu);

/* Whether the user waits for menu_work to do something. A source's `work` should then return. */
bool menu_is_waiting(const struct menu *menu);

/* Says that a command's value has changed. */
void menu_redraw(struct menu *menu);

/* False if Nextor would find too little mapper RAM in this MSX. */
bool menu_msx_has_mapper(const struct menu *menu);

#endif
