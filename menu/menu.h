/*
 * The menu as a whole, for firmware/menu/ and the menu's own parts. Whatever plugs into it needs
 * only source.h, commands.h and dialogs.h.
 *
 *   terminal --> input --> a screen's keys --> a request --> sources, commands, launch
 *   terminal <-- display <-- canvas <-- a screen's drawing
 */
#ifndef MENU_MENU_H
#define MENU_MENU_H

#include "menu/commands.h"
#include "menu/list.h"
#include "menu/platform.h"
#include "menu/screens/screens.h"
#include "menu/terminal/display.h"
#include "menu/terminal/input.h"

/* What a key has asked for. No more keys are taken until it is done. */
enum menu_request {
    REQUEST_NONE,
    REQUEST_ACCEPT,       /* open or start the marked entry */
    REQUEST_OPTIONS,      /* of the marked entry */
    REQUEST_CLOSE,        /* the open folder */
    REQUEST_RUN,          /* `command` */
    REQUEST_START_SAVING, /* the next, for a game whose hooks may block */
    REQUEST_START,        /* `choice`: apply its settings, and run the start hooks */
    REQUEST_LAUNCH,       /* `choice`, once no message is left to read */
    REQUEST_LEAVE,        /* the slot empty */
};

struct menu {
    const struct menu_platform *platform;
    struct terminal *terminal;
    struct image_contents collection;
    struct settings settings;
    struct list list;
    struct menu_command *commands;
    struct menu_start_hook *start_hooks;

    bool has_greeted;    /* the Z80 has started, and we have seen it */
    bool will_autostart; /* the game that the list is looking for */

    enum menu_request request;
    bool is_serving; /* the request is under way, further up the stack */
    struct menu_choice choice;
    struct menu_command *command;

    const struct screen *screen;
    struct rows_screen rows;
    struct dialogs dialogs;
    uint32_t last_key_frame;

    struct input input;
    struct display display;
    struct canvas canvas;
    uint32_t drawn_frame;
    bool must_draw;
};

/* `is_power_on` is false after the reset button. Sources and commands are added afterwards. */
void menu_init(struct menu *menu, const struct menu_platform *platform, struct terminal *terminal,
               const struct image_contents *collection, bool is_power_on);

#endif
