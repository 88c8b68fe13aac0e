/* The list of entries, and below it what there is to say about the marked one. */
#include <string.h>

#include "menu/launch.h"
#include "menu/mappers.h"
#include "menu/menu.h"
#include "menu/names.h"
#include "menu/text.h"

enum {
    NAME_LEFT = TEXT_LEFT + 1,
    NAME_WIDTH = TEXT_WIDTH - 1,
    FRAMES_TO_READ = 160, /* a turn of the details */
    DETAILS_SIZE = MENU_NAME_SIZE + 4 * TEXT_WIDTH,
};

static void edit_search(struct list *list, uint8_t key)
{
    char search[MENU_SEARCH_SIZE];
    memcpy(search, list->search, sizeof search);
    if (key == KEY_BACKSPACE) {
        search[strlen(search) - 1] = '\0';
    } else {
        text_add(search, sizeof search, (const char[]){(char)key, '\0'});
    }
    list_set_search(list, search);
}

static void press(struct menu *menu, uint8_t key)
{
    struct list *list = &menu->list;
    switch (key) {
    case KEY_UP:
    case KEY_DOWN:
        list_step(list, key == KEY_DOWN ? 1 : -1);
        break;
    case KEY_LEFT:
    case KEY_RIGHT:
        list_turn_page(list, key == KEY_RIGHT ? 1 : -1);
        break;
    case KEY_HOME:
        list_mark(list, 0);
        break;
    case KEY_RETURN:
        menu->request = REQUEST_ACCEPT;
        break;
    case KEY_OPTIONS:
    case KEY_BUTTON_B:
        menu->request = REQUEST_OPTIONS;
        break;
    case KEY_ESCAPE:
    case KEY_BACKSPACE:
        if (!list->search[0]) {
            menu->request = REQUEST_CLOSE;
        } else if (key == KEY_ESCAPE) {
            list_set_search(list, "");
        } else {
            edit_search(list, key);
        }
        break;
    default:
        if (key_is_character(key)) {
            edit_search(list, key);
        } else {
            screens_press_anywhere(menu, key);
        }
    }
}

static void draw_heading(struct canvas *canvas, const struct list *list)
{
    const struct menu_source *inside = list_inside(list);
    uint32_t first = list_first_entry(list);
    if (list_length(list) > first) {
        char count[TEXT_WIDTH] = "";
        if (list->mark >= first) {
            text_add_number(count, sizeof count, list->mark - first + 1);
            text_add(count, sizeof count, "/");
        }
        text_add_number(count, sizeof count, list_length(list) - first);
        canvas_write_right(canvas, 0, count, STYLE_QUIET);
    }
    if (list->search[0]) {
        canvas_put(canvas, ROW_TITLE, TEXT_LEFT, GLYPH_SEARCH, STYLE_ACCENT);
        int end =
            canvas_write(canvas, ROW_TITLE, NAME_LEFT, NAME_WIDTH, list->search, STYLE_ACCENT);
        canvas_put(canvas, ROW_TITLE, end, GLYPH_CURSOR, STYLE_TEXT);
    } else if (inside) {
        char name[TEXT_WIDTH + 2];
        menu_plain_name(name, sizeof name, inside->folder ? inside->folder : "");
        canvas_write(canvas, ROW_TITLE, TEXT_LEFT, TEXT_WIDTH, name, STYLE_TITLE);
    } else {
        canvas_put(canvas, ROW_TITLE, TEXT_LEFT, GLYPH_SEARCH, STYLE_QUIET);
        canvas_write(canvas, ROW_TITLE, NAME_LEFT, NAME_WIDTH, "Type to search", STYLE_QUIET);
    }
}

static void draw_rows(struct canvas *canvas, const struct list *list)
{
    static const struct {
        uint8_t glyph, style;
    } icons[] = {
        [MENU_FOLDER] = {GLYPH_FOLDER, STYLE_ACCENT},
        [MENU_ROM] = {GLYPH_ROM, STYLE_QUIET},
        [MENU_FLOPPY] = {GLYPH_FLOPPY, STYLE_DISK},
        [MENU_HARD_DISK] = {GLYPH_HARD_DISK, STYLE_DISK},
        [MENU_NEXTOR] = {GLYPH_NEXTOR, STYLE_DISK},
    };
    uint32_t length = list_length(list);
    for (uint32_t position = list->top; position < length && position < list->top + BODY_ROWS;
         position++) {
        int row = ROW_BODY + (int)(position - list->top);
        const struct menu_entry *entry = list_entry_at(list, position);
        if (position < list_first_entry(list)) {
            canvas_put(canvas, row, TEXT_LEFT, GLYPH_BACK, STYLE_QUIET);
            canvas_write(canvas, row, NAME_LEFT, NAME_WIDTH, "Back", STYLE_QUIET);
        } else if (entry) {
            canvas_put(canvas, row, TEXT_LEFT, icons[entry->kind].glyph, icons[entry->kind].style);
            canvas_write(canvas, row, NAME_LEFT, NAME_WIDTH, entry->name, STYLE_TEXT);
        }
    }
    canvas_scroll_bar(canvas, BODY_ROWS, list->top, length);
    if (list->mark < length) {
        canvas_mark(canvas, ROW_BODY + (int)(list->mark - list->top));
    }
}

static const char *why_empty(const struct list *list)
{
    if (list_place_at(list, list_first_entry(list)).kind != LIST_NOTHING) {
        return "";
    }
    if (list->search[0]) {
        return "No name here has that text.";
    }
    return list_inside(list) ? "This folder is empty."
                             : "There is nothing to play yet.\n\nPut ROMs or disk images on a USB "
                               "stick, and plug it into the cartridge.";
}

static void add_line(char *details, const char *line)
{
    text_add(details, DETAILS_SIZE, details[0] && line[0] ? "\n" : "");
    text_add(details, DETAILS_SIZE, line);
}

static void add_item(char *line, size_t size, const char *item)
{
    text_add(line, size, line[0] ? ", " : "");
    text_add(line, size, item);
}

static void add_settings(char *details, const struct game_settings *settings, bool is_autostart)
{
    char line[TEXT_WIDTH + 1] = "";
    if (settings->hertz) {
        add_item(line, sizeof line, settings->hertz == 50 ? "50 Hz" : "60 Hz");
    }
    if (settings->turbo) {
        add_item(line, sizeof line, "Turbo");
    }
    if (is_autostart) {
        add_item(line, sizeof line, "Autostart");
    }
    add_line(details, line);
}

static void draw_facts(struct canvas *canvas, const struct menu_entry *entry, uint8_t chosen_type)
{
    static const char *const kinds[] = {[MENU_FOLDER] = "Folder",
                                        [MENU_ROM] = "ROM",
                                        [MENU_FLOPPY] = "Floppy disk",
                                        [MENU_HARD_DISK] = "Hard disk",
                                        [MENU_NEXTOR] = "Nextor"};
    char size[TEXT_WIDTH] = "";
    if (entry->size > 0) {
        text_add_size(size, sizeof size, entry->size);
    }
    int size_column = canvas_write_right(canvas, ROW_DETAILS, size, STYLE_QUIET);
    bool has_mapper = entry->kind == MENU_ROM || entry->kind == MENU_NEXTOR;
    const char *type = has_mapper ? mappers_title(chosen_type ? chosen_type : entry->type) : "";
    if (entry->note) {
        type = entry->note;
    }
    canvas_write(canvas, ROW_DETAILS, TEXT_LEFT, size_column - TEXT_LEFT - (entry->size > 0),
                 type[0] ? type : kinds[entry->kind], chosen_type ? STYLE_ACCENT : STYLE_QUIET);
}

/* What does not fit is shown in turns. */
static void draw_details(struct menu *menu, struct canvas *canvas)
{
    const struct menu_entry *entry = list_entry_at(&menu->list, menu->list.mark);
    const char *status = list_status(&menu->list);
    char details[DETAILS_SIZE] = "";
    if (entry && strlen(entry->name) > NAME_WIDTH) {
        add_line(details, entry->name);
    }
    add_line(details, status ? status : "");
    struct game_settings settings = {0};
    if (entry && entry->has_sha1) {
        settings = settings_of_game(&menu->settings, entry->sha1);
        struct image_contents contents = {.type = settings.type ? settings.type : entry->type,
                                          .rom_size = entry->size};
        settings.hertz = launch_can_set_hertz(menu, &contents) ? settings.hertz : 0;
        settings.turbo = settings.turbo && launch_possible_turbo(menu, &contents);
        add_settings(details, &settings, settings_is_autostart(&menu->settings, entry->sha1));
    }
    if (entry) {
        draw_facts(canvas, entry, settings.type);
    }
    canvas_wrap_in_turns(canvas, ROW_DETAILS + 1, DETAILS_ROWS - 1,
                         (menu->input.frames - menu->last_key_frame) / FRAMES_TO_READ, details,
                         STYLE_TEXT);
}

static void draw(struct menu *menu, struct canvas *canvas)
{
    draw_heading(canvas, &menu->list);
    draw_rows(canvas, &menu->list);
    canvas_wrap(canvas, ROW_BODY + 2, BODY_ROWS - 2, 0, why_empty(&menu->list), STYLE_TEXT);
    draw_details(menu, canvas);
    canvas_write_keys(canvas, ROW_KEYS, "[F1] Help  [F2] Options  [F5] BASIC");
}

const struct screen list_screen = {press, draw};
