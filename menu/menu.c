#include "menu/menu.h"

#include <string.h>

#include "image/flash_layout.h"
#include "menu/launch.h"
#include "menu/requests.h"

enum {
    DEAF_FRAMES = 4,
    REDRAW_FRAMES = 4,
};

void menu_init(struct menu *menu, const struct menu_platform *platform, struct terminal *terminal,
               const struct image_contents *collection, bool is_power_on)
{
    memset(menu, 0, sizeof *menu);
    menu->platform = platform;
    menu->terminal = terminal;
    menu->collection = *collection;
    menu->screen = &list_screen;
    menu->must_draw = true;
    settings_open(&menu->settings, platform->flash,
                  flash_layout_for(platform->flash->size, collection->image_end).settings);
    menu->will_autostart = is_power_on && menu->settings.bookmarks[AUTOSTART_GAME].is_set;
    menu->list.wanted = menu->settings.bookmarks[menu->will_autostart ? AUTOSTART_GAME : LAST_GAME];
}

void menu_add_source(struct menu *menu, struct menu_source *source)
{
    struct list *list = &menu->list;
    if (list->member_count < LIST_MOST_SOURCES) {
        list->members[list->member_count++].source = source;
        source->has_changed = true;
    }
}

void menu_add_command(struct menu *menu, struct menu_command *command)
{
    struct menu_command **end = &menu->commands;
    while (*end) {
        end = &(*end)->next;
    }
    *end = command;
    command->next = NULL;
}

void menu_add_start_hook(struct menu *menu, struct menu_start_hook *hook)
{
    struct menu_start_hook **end = &menu->start_hooks;
    while (*end) {
        end = &(*end)->next;
    }
    *end = hook;
    hook->next = NULL;
}

void menu_redraw(struct menu *menu)
{
    menu->must_draw = true;
}

bool menu_msx_has_mapper(const struct menu *menu)
{
    return menu->terminal->mailbox.traits & MSX_HAS_MAPPER;
}

bool menu_is_waiting(const struct menu *menu)
{
    return (menu->request != REQUEST_NONE && !request_awaits_entries(menu)) ||
           list_is_stale(&menu->list);
}

/* A key that is held to get the menu is not meant for the menu. */
static void greet(struct menu *menu)
{
    menu->has_greeted = true;
    if (menu->will_autostart && menu->terminal->mailbox.traits & MSX_KEY_IS_HELD) {
        menu->will_autostart = false;
        menu->input.deaf_until = menu->input.frames + DEAF_FRAMES;
    }
}

/* Returns false if it had to leave the keys where they are. */
static bool take_key(struct menu *menu)
{
    uint8_t key = input_peek(&menu->input);
    if (key == KEY_NONE) {
        return false;
    }
    if (dialogs_are_shown(&menu->dialogs)) {
        return dialogs_take_key(menu);
    }
    if (request_awaits_entries(menu) && !key_is_character(key) && key != KEY_RETURN) {
        menu->request = REQUEST_NONE;
    }
    if (menu->request != REQUEST_NONE) {
        return false;
    }
    menu->list.wanted.is_set = menu->will_autostart = false;
    menu->screen->press(menu, input_take(&menu->input));
    return true;
}

static void update(struct menu *menu, bool may_block)
{
    if (menu->is_serving || menu->dialogs.progress.is_shown) {
        return;
    }
    if (menu->screen == &options_screen && menu->choice.source->has_changed) {
        menu->screen = &list_screen; /* the entry may be gone */
        menu->request = menu->request == REQUEST_RUN ? REQUEST_NONE : menu->request;
    }
    uint32_t generation = menu->list.generation;
    bool was_stale = list_is_stale(&menu->list);
    list_refresh(&menu->list, menu, may_block);
    menu->must_draw |= generation != menu->list.generation || (was_stale && may_block);
    if (may_block) {
        menu->dialogs.progress.is_shown = false;
    }
    if (menu->will_autostart && menu->has_greeted && !menu->list.wanted.is_set) {
        menu->will_autostart = false;
        menu->request = REQUEST_ACCEPT;
    }
    while (request_serve(menu, may_block)) {
        list_refresh(&menu->list, menu, false);
        menu->must_draw = true;
    }
}

static void answer_keys(struct menu *menu)
{
    if (!menu->has_greeted && terminal_has_started(menu->terminal)) {
        greet(menu);
    }
    if (!menu->has_greeted) {
        return;
    }
    input_poll(&menu->input, menu->terminal);
    update(menu, false);
    while (take_key(menu)) {
        menu->last_key_frame = menu->input.frames;
        menu->must_draw = true;
        update(menu, false);
    }
}

/* Now and then even without cause, since commands and sources change what they show unasked. */
static void draw(struct menu *menu)
{
    if (!menu->has_greeted || !terminal_is_ready(menu->terminal) ||
        (!menu->must_draw && menu->input.frames - menu->drawn_frame < REDRAW_FRAMES)) {
        return;
    }
    canvas_begin(&menu->canvas);
    if (dialogs_are_shown(&menu->dialogs)) {
        dialogs_draw(menu, &menu->canvas);
    } else {
        menu->screen->draw(menu, &menu->canvas);
    }
    menu->drawn_frame = menu->input.frames;
    menu->must_draw = !display_show(&menu->display, menu->terminal, &menu->canvas);
}

void menu_poll(struct menu *menu)
{
    answer_keys(menu);
    draw(menu);
}

bool menu_work(struct menu *menu)
{
    answer_keys(menu);
    update(menu, true);
    draw(menu);
    bool is_busy = false;
    for (uint32_t i = 0; i < menu->list.member_count; i++) {
        struct menu_source *source = menu->list.members[i].source;
        if (source->work) {
            source->work(source, menu);
            menu->dialogs.progress.is_shown = false;
        }
        is_busy |= source->is_busy || source->has_changed;
    }
    return is_busy;
}
