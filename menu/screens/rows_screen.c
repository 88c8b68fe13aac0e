/* The options of an entry, and the settings: rows that each have a value, or do something. */
#include <string.h>

#include "menu/menu.h"
#include "menu/names.h"
#include "menu/screens/own_rows.h"

enum {
    MOST_ROWS = 32,
    SHOWN_ROWS = BODY_ROWS - 1, /* and a gap before the ways out */
};

/* One of the two is set. */
struct row {
    const struct own_row *own;
    struct menu_command *command;
};

struct rows {
    struct row rows[MOST_ROWS];
    uint32_t count, first_way_out;
};

void rows_screen_open(struct menu *menu, const struct screen *screen)
{
    menu->screen = screen;
    menu->rows = (struct rows_screen){0};
}

static bool is_options(const struct menu *menu)
{
    return menu->screen == &options_screen;
}

static const struct menu_choice *choice_of(const struct menu *menu)
{
    return is_options(menu) ? &menu->choice : NULL;
}

static void open_settings(struct menu *menu, int step)
{
    (void)step;
    screens_press_anywhere(menu, KEY_SETTINGS);
}

static void open_help(struct menu *menu, int step)
{
    (void)step;
    screens_press_anywhere(menu, KEY_HELP);
}

static void leave(struct menu *menu, int step)
{
    (void)step;
    screens_press_anywhere(menu, KEY_LEAVE);
}

/* So that a joystick reaches what the function keys do. */
static const struct own_row ways_out[] = {
    {"Settings", "Of the whole cartridge.", is_options, NULL, open_settings},
    {"Help", NULL, NULL, NULL, open_help},
    {"Go on to BASIC", "Or to another cartridge. This slot stays empty until reset.", NULL, NULL,
     leave},
    {0},
};

static void add(struct rows *rows, struct row row)
{
    if (rows->count < MOST_ROWS) {
        rows->rows[rows->count++] = row;
    }
}

static void add_own(struct rows *rows, const struct menu *menu, const struct own_row *own)
{
    for (; own->label; own++) {
        if (!own->applies || own->applies(menu)) {
            add(rows, (struct row){.own = own});
        }
    }
}

/* Rows come and go, so this also keeps the mark among them. */
static void collect(struct menu *menu, struct rows *rows)
{
    enum menu_command_place place = is_options(menu) ? MENU_ON_OPTIONS : MENU_ON_SETTINGS;
    rows->count = 0;
    add_own(rows, menu, is_options(menu) ? game_rows : cartridge_rows);
    for (struct menu_command *command = menu->commands; command; command = command->next) {
        if (command->place == place &&
            (!command->applies || command->applies(command, choice_of(menu)))) {
            add(rows, (struct row){.command = command});
        }
    }
    rows->first_way_out = rows->count;
    add_own(rows, menu, ways_out);

    struct rows_screen *view = &menu->rows;
    view->mark = view->mark < rows->count ? view->mark : rows->count - 1;
    if (view->mark < view->top) {
        view->top = view->mark;
    } else if (view->mark >= view->top + SHOWN_ROWS) {
        view->top = view->mark - SHOWN_ROWS + 1;
    }
}

static bool has_choices(struct row row)
{
    return row.own ? row.own->value != NULL : row.command->change != NULL;
}

static void change(struct menu *menu, struct row row, int step)
{
    if (row.own) {
        row.own->change(menu, step);
    } else if (row.command && row.command->change) {
        row.command->change(row.command, menu, step);
    }
}

static void press(struct menu *menu, uint8_t key)
{
    struct rows rows;
    collect(menu, &rows);
    struct row marked = rows.rows[menu->rows.mark];
    if (key == KEY_UP || key == KEY_DOWN) {
        menu->rows.mark = (menu->rows.mark + (key == KEY_DOWN ? 1 : rows.count - 1)) % rows.count;
    } else if ((key == KEY_LEFT || key == KEY_RIGHT) && has_choices(marked)) {
        change(menu, marked, key == KEY_RIGHT ? 1 : -1);
    } else if (key == KEY_RETURN && marked.command && marked.command->run) {
        menu->command = marked.command;
        menu->request = REQUEST_RUN;
    } else if (key == KEY_RETURN) {
        change(menu, marked, 1);
    } else if (key_is_cancel(key) || key == KEY_BACKSPACE || key == KEY_OPTIONS) {
        menu->screen = &list_screen;
    } else {
        screens_press_anywhere(menu, key);
    }
}

static void get_value(const struct menu *menu, struct row row, char value[MENU_VALUE_SIZE])
{
    char given[MENU_VALUE_SIZE] = "";
    if (row.own && row.own->value) {
        row.own->value(menu, given);
    } else if (row.command && row.command->value) {
        row.command->value(row.command, choice_of(menu), given);
    }
    menu_plain_name(value, MENU_VALUE_SIZE, given);
}

static void draw_row(const struct menu *menu, struct canvas *canvas, int line, struct row row,
                     bool is_marked)
{
    char value[MENU_VALUE_SIZE];
    get_value(menu, row, value);
    const char *label = row.own ? row.own->label : row.command->label;
    int left = canvas_write(canvas, line, TEXT_LEFT, TEXT_WIDTH, label, STYLE_TEXT) + 1;
    int end = TEXT_END - 1;
    int length = (int)strlen(value);
    int column = end - length > left ? end - length : left;
    if (length > 0 && column < end) {
        canvas_write(canvas, line, column, end - column, value, STYLE_ACCENT);
    }
    if (!is_marked) {
        return;
    }
    if (has_choices(row)) {
        canvas_put(canvas, line, column - 1, GLYPH_LEFT, STYLE_ACCENT);
        canvas_put(canvas, line, end, GLYPH_RIGHT, STYLE_ACCENT);
    }
    canvas_mark(canvas, line);
    const char *help = row.own ? row.own->help : row.command->help;
    canvas_wrap(canvas, ROW_DETAILS, DETAILS_ROWS, 0, help ? help : value, STYLE_QUIET);
    canvas_write_keys(canvas, ROW_KEYS,
                      has_choices(row) ? "[Left/right] Change    [ESC] Back"
                                       : "[RETURN] Choose        [ESC] Back");
}

static void draw(struct menu *menu, struct canvas *canvas)
{
    struct rows rows;
    collect(menu, &rows);
    const struct rows_screen *view = &menu->rows;
    canvas_write(canvas, ROW_TITLE, TEXT_LEFT, TEXT_WIDTH,
                 is_options(menu) ? menu->choice.entry.name : "Settings", STYLE_TITLE);
    canvas_write_right(canvas, 0, is_options(menu) ? "Options" : "", STYLE_QUIET);
    for (uint32_t i = view->top; i < rows.count && i < view->top + SHOWN_ROWS; i++) {
        int line = ROW_BODY + (int)(i - view->top) + (i >= rows.first_way_out);
        draw_row(menu, canvas, line, rows.rows[i], i == view->mark);
    }
}

const struct screen options_screen = {press, draw};
const struct screen settings_screen = {press, draw};
