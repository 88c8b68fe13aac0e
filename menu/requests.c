#include "menu/requests.h"

#include "menu/launch.h"
#include "menu/menu.h"
#include "saves/save_session.h"

enum {
    LARGE_ROM = 256 << 10
};

static struct list_place marked_place(const struct menu *menu)
{
    return list_place_at(&menu->list, menu->list.mark);
}

bool request_awaits_entries(const struct menu *menu)
{
    return menu->request == REQUEST_ACCEPT && !menu->is_serving &&
           marked_place(menu).kind == LIST_NOT_LISTED;
}

static bool can_serve(const struct menu *menu, bool may_block)
{
    struct list_place marked = marked_place(menu);
    const struct menu_source *inside = list_inside(&menu->list);
    switch (menu->request) {
    case REQUEST_ACCEPT:
    case REQUEST_OPTIONS:
        return marked.kind != LIST_NOT_FILTERED && !request_awaits_entries(menu) &&
               (may_block || !marked.source || !marked.source->may_block);
    case REQUEST_CLOSE:
        return may_block || !inside || !inside->may_block;
    case REQUEST_RUN:
    case REQUEST_START_SAVING:
        return may_block;
    case REQUEST_START:
        return may_block ||
               (!menu->choice.source->may_block && menu->choice.entry.kind != MENU_NEXTOR);
    case REQUEST_LAUNCH:
    case REQUEST_LEAVE:
        return !dialogs_are_shown(&menu->dialogs);
    case REQUEST_NONE:
        break;
    }
    return false;
}

/* Returns false if the entry cannot be started. */
static bool choose(struct menu *menu, struct list_place place)
{
    struct menu_choice *choice = &menu->choice;
    *choice = (struct menu_choice){.source = place.source, .index = place.index};
    const struct menu_entry *shown = list_entry_at(&menu->list, menu->list.mark);
    if (shown) {
        choice->entry = *shown;
    } else {
        place.source->get(place.source, menu, place.index, &choice->entry);
    }
    return choice->entry.kind == MENU_FOLDER ||
           place.source->prepare(place.source, menu, place.index, &choice->game);
}

/* Checking a large ROM and clearing VRAM take about as long, so the Z80 starts on its part. If the
 * ROM is refused, the display sets itself up again. */
static void clear_screen_early(struct menu *menu, const struct menu_source *source)
{
    const struct menu_entry *entry = list_entry_at(&menu->list, menu->list.mark);
    if (!source->may_block && entry && entry->size >= LARGE_ROM &&
        terminal_is_ready(menu->terminal)) {
        display_clear(&menu->display, menu->terminal);
    }
}

static enum menu_request accept(struct menu *menu)
{
    struct list_place marked = marked_place(menu);
    if (marked.kind == LIST_WAY_UP) {
        return REQUEST_CLOSE;
    }
    if (marked.kind != LIST_ENTRY) {
        return REQUEST_NONE;
    }
    clear_screen_early(menu, marked.source);
    if (!choose(menu, marked)) {
        return REQUEST_NONE;
    }
    if (menu->choice.entry.kind != MENU_FOLDER) {
        return REQUEST_START;
    }
    list_open(&menu->list, menu, marked);
    return REQUEST_NONE;
}

static void show_options(struct menu *menu)
{
    struct list_place marked = marked_place(menu);
    if (marked.kind != LIST_ENTRY) {
        rows_screen_open(menu, &settings_screen);
    } else if (choose(menu, marked)) {
        rows_screen_open(menu, &options_screen);
    }
}

static enum menu_request start(struct menu *menu)
{
    struct menu_choice choice = menu->choice;
    if (!launch_apply_settings(menu, &choice)) {
        return REQUEST_NONE;
    }
    if (menu->request == REQUEST_START && save_is_possible(&choice.game.contents)) {
        return REQUEST_START_SAVING;
    }
    for (struct menu_start_hook *hook = menu->start_hooks; hook; hook = hook->next) {
        if (!hook->run(hook, menu, &choice)) {
            return REQUEST_NONE;
        }
    }
    menu->choice = choice;
    return REQUEST_LAUNCH;
}

/* Returns the request that follows. */
static enum menu_request serve(struct menu *menu)
{
    switch (menu->request) {
    case REQUEST_ACCEPT:
        return accept(menu);
    case REQUEST_OPTIONS:
        show_options(menu);
        break;
    case REQUEST_CLOSE:
        if (list_inside(&menu->list)) {
            list_close(&menu->list, menu);
        }
        break;
    case REQUEST_RUN:
        menu->command->run(menu->command, menu,
                           menu->command->place == MENU_ON_OPTIONS ? &menu->choice : NULL);
        break;
    case REQUEST_START:
    case REQUEST_START_SAVING:
        return start(menu);
    case REQUEST_LAUNCH:
        launch_game(menu, &menu->choice.game);
        break;
    case REQUEST_LEAVE:
        launch_empty_slot(menu);
        break;
    case REQUEST_NONE:
        break;
    }
    return REQUEST_NONE;
}

bool request_serve(struct menu *menu, bool may_block)
{
    if (!can_serve(menu, may_block)) {
        return false;
    }
    menu->is_serving = true;
    menu->request = serve(menu);
    menu->is_serving = false;
    menu->dialogs.progress.is_shown = false;
    return true;
}
