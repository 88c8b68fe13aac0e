#include "menu/menu.h"

void screens_press_anywhere(struct menu *menu, uint8_t key)
{
    if (key == KEY_HELP) {
        menu->screen = &help_screen;
    } else if (key == KEY_SETTINGS) {
        rows_screen_open(menu, &settings_screen);
    } else if (key == KEY_LEAVE) {
        menu->request = REQUEST_LEAVE;
    }
}

static void press(struct menu *menu, uint8_t key)
{
    menu->screen = &list_screen;
    if (key != KEY_HELP) {
        screens_press_anywhere(menu, key);
    }
}

static void draw(struct menu *menu, struct canvas *canvas)
{
    (void)menu;
    static const char *const lines[] = {
        "[A-Z, 0-9]   Search the list",     "[Up/down]    Move the mark",
        "[Left/right] Turn the page",       "[RETURN]     Start, or open",
        "[ESC]        End the search, or",  "           leave the folder",
        "[F2]         Mapper, 50/60 Hz...", "[F3]         Settings",
        "[F5]         Go on to BASIC",      "",
        "[Joystick]   Move, turn the page", "[Button A]   Start, or open",
        "[Button B]   Options, and back",
    };
    canvas_write(canvas, ROW_TITLE, TEXT_LEFT, TEXT_WIDTH, "Help", STYLE_TITLE);
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        canvas_write_keys(canvas, ROW_BODY + (int)i, lines[i]);
    }
    canvas_wrap(canvas, ROW_DETAILS, DETAILS_ROWS, 0,
                "The MSX's reset button brings you back to this menu.", STYLE_TEXT);
    canvas_write_keys(canvas, ROW_KEYS, "[Press a key to go on]");
}

const struct screen help_screen = {press, draw};
