#include "menu/saves/saves_menu.h"

#include <string.h>

#include "image/flash_layout.h"
#include "menu/launch.h"
#include "menu/saves/save_actions.h"
#include "menu/saves/save_sync.h"
#include "menu/saves/save_text.h"

#define OWNER(pointer, field)                                                                      \
    ((struct saves_menu *)((char *)(pointer)-offsetof(struct saves_menu, field)))

enum {
    NAMES_ON_A_PAGE = 5,
    NAME_SIZE = 29,
};

/* For the desk's game. Returns its path if it is on the stick. */
static const char *open_choice(struct saves_menu *saves, const struct menu_choice *choice)
{
    struct save_desk *desk = &saves->desk;
    desk->game.image_end = saves->image_end;
    SAVE_JOIN(desk->game.name, choice->entry.name);
    save_desk_open(desk);
    return stick_holds(desk->stick, choice) ? stick_path(desk->stick, choice) : NULL;
}

/* Opens the store's next save, as save_open_next does. One of an unknown type gets no digest. */
static bool open_next(struct saves_menu *saves, uint32_t *sector)
{
    struct save_desk *desk = &saves->desk;
    struct save_session *session = &desk->session;
    if (*sector == 0) {
        save_store_open(&session->store, desk->flash,
                        flash_layout_for(desk->flash->size, saves->image_end).saves);
    }
    if (!save_open_next(&session->save, &session->store, sector)) {
        return false;
    }
    save_read_info(&session->save, &desk->info);
    desk->game = (struct image_contents){
        .type = desk->info.type, .rom_size = desk->info.rom_size, .image_end = saves->image_end};
    memcpy(desk->game.sha1, session->save.key.sha1, sizeof desk->game.sha1);
    desk->digest = 0;
    const struct save_shape shape = save_shape_of(desk->game.type, desk->game.rom_size);
    if (shape.medium == session->save.key.medium) {
        desk->game.rom_offset = shape.medium == SAVE_IN_SRAM ? 0 : saves->find_rom(desk->game.sha1);
        save_desk_open(desk);
    }
    return true;
}

/* A game has usually just been played when a stick is mounted, so its copy is behind. This takes
 * one save a turn. */
static void update_copies(struct menu_source *source, struct menu *menu)
{
    struct saves_menu *saves = OWNER(source, source);
    struct save_desk *desk = &saves->desk;
    if (!stick_volume(desk->stick)) {
        saves->next_to_update = 0;
        saves->has_updated = source->is_busy = false;
        return;
    }
    if (saves->has_updated || menu_is_waiting(menu)) {
        return;
    }
    source->is_busy = open_next(saves, &saves->next_to_update);
    saves->has_updated = !source->is_busy;
    if (source->is_busy && desk->info.text[0] == '/' && desk->digest != 0 &&
        !save_desk_is_empty(desk) && desk->digest != desk->info.synced[0] &&
        f_stat(desk->info.text, NULL) == FR_OK) {
        SAVE_JOIN(desk->base, desk->info.text);
        save_sync_to_stick(desk);
    }
}

static bool ask_to_start(struct save_desk *desk, const char *subject, const char *text)
{
    static const char *const answers[] = {"Start the game", "Back"};
    return menu_ask(desk->menu, SAVE_TITLE, subject, text, answers, 2) == 0;
}

static void tidy(struct save_desk *desk)
{
    if (save_session_is_untidy(&desk->session, false)) {
        save_session_tidy(&desk->session, &desk->exchange.workspace);
        save_desk_open(desk);
    }
}

/* Escape leaves the rest for the next time. */
static void erase_ahead(struct save_desk *desk)
{
    struct save_store *store = &desk->session.store;
    const uint32_t total = save_store_count(store, SAVE_SECTORS_TO_ERASE);
    for (uint32_t done = 1; save_session_begin_erasing(&desk->session); done++) {
        while (save_store_is_erasing(store)) {
        }
        if (!menu_progress(desk->menu, "Making room for saves", NULL, done, total)) {
            break;
        }
    }
}

static bool before_start(struct menu_start_hook *hook, struct menu *menu,
                         struct menu_choice *choice)
{
    (void)menu;
    struct saves_menu *saves = OWNER(hook, hook);
    struct save_desk *desk = &saves->desk;
    if (!save_is_possible(&choice->game.contents)) {
        return true;
    }
    desk->game = choice->game.contents;
    const char *path = open_choice(saves, choice);
    tidy(desk);
    if (path) {
        SAVE_JOIN(desk->base, path);
        const enum save_sync_result result = save_sync(desk);
        if (result == SAVE_SYNC_CANCELLED ||
            (result == SAVE_SYNC_FAILED &&
             !ask_to_start(desk, save_file_name(desk->path), desk->problem))) {
            return false;
        }
    }
    if (!saves->fits_in_sram(&desk->game)) {
        erase_ahead(desk);
    }
    return !save_session_is_full(&desk->session) ||
           ask_to_start(desk, choice->entry.name,
                        "There is no room for more saved games, so what you save now may be lost. "
                        "To make room, delete some under \"Saved games\" in the settings.");
}

static bool can_save(struct menu_command *command, const struct menu_choice *choice)
{
    if (choice->entry.kind != MENU_ROM) {
        return false;
    }
    const struct saves_command *own = (struct saves_command *)command;
    const struct image_contents game = launch_contents(own->owner->desk.menu, &choice->game);
    return save_is_possible(&game);
}

static void run_on_choice(struct menu_command *command, struct menu *menu,
                          const struct menu_choice *choice)
{
    const struct saves_command *own = (struct saves_command *)command;
    struct save_desk *desk = &own->owner->desk;
    desk->game = launch_contents(menu, &choice->game);
    const char *path = open_choice(own->owner, choice);
    tidy(desk);
    save_set_base(desk, path ? path : choice->entry.name);
    own->action(desk);
}

static void offer_actions(struct save_desk *desk)
{
    static const char *const answers[] = {"Export it to the stick", "Import another", "Delete it"};
    static void (*const actions[])(struct save_desk *) = {save_export, save_import, save_remove};
    save_set_base(desk, desk->info.text);
    const int answer = menu_ask(desk->menu, SAVE_TITLE, save_file_name(desk->base), "", answers, 3);
    if (answer != MENU_CANCELLED) {
        actions[answer](desk);
    }
}

/* A page at a time. The list also has the saves of games that are nowhere to be found. */
static void list_saves(struct menu_command *command, struct menu *menu,
                       const struct menu_choice *choice)
{
    (void)choice;
    struct saves_menu *saves = ((struct saves_command *)command)->owner;
    char names[NAMES_ON_A_PAGE][NAME_SIZE];
    const char *answers[NAMES_ON_A_PAGE + 1];
    uint32_t places[NAMES_ON_A_PAGE + 1];
    uint32_t sector = 0;
    int answer;
    do {
        int count = 0;
        for (; count <= NAMES_ON_A_PAGE && open_next(saves, &sector); count++) {
            places[count] = sector - 1;
            answers[count] = count < NAMES_ON_A_PAGE ? names[count] : "More...";
            if (count < NAMES_ON_A_PAGE) {
                SAVE_JOIN(names[count], save_file_name(saves->desk.info.text));
            }
        }
        if (count == 0) {
            menu_tell(menu, command->label, NULL, "No game has saved anything.");
            return;
        }
        answer = menu_ask(menu, command->label, NULL, "", answers, count);
        sector = answer == MENU_CANCELLED ? 0 : places[answer];
    } while (answer == NAMES_ON_A_PAGE);
    if (answer != MENU_CANCELLED && open_next(saves, &sector)) {
        offer_actions(&saves->desk);
    }
}

static void keep_no_entries(struct menu_source *source, struct menu *menu, const char *search)
{
    (void)source;
    (void)menu;
    (void)search;
}

/* NOLINTBEGIN(readability-non-const-parameter): the signature is menu_source's */
static bool find_no_game(struct menu_source *source, struct menu *menu, const uint8_t *sha1,
                         uint32_t hint, uint32_t *index)
{
    (void)source;
    (void)menu;
    (void)sha1;
    (void)hint;
    (void)index;
    return false;
}
/* NOLINTEND(readability-non-const-parameter) */

void saves_menu_add(struct saves_menu *saves)
{
#define ON_GAME(text, more, does)                                                                  \
    {                                                                                              \
        .command = {MENU_ON_OPTIONS, text, more, .applies = can_save, .run = run_on_choice},       \
        .action = (does)                                                                           \
    }
    static const struct saves_command commands[SAVES_MENU_COMMANDS] = {
        ON_GAME("Export the saved game", "Writes it to the stick, as a file for openMSX.",
                save_export),
        ON_GAME("Import a saved game", "Takes a file of openMSX or blueMSX from the stick.",
                save_import),
        ON_GAME("Delete the saved game", NULL, save_remove),
        {.command = {.place = MENU_ON_SETTINGS,
                     .label = "Saved games",
                     .help = "Export, import or delete the save of any game.",
                     .run = list_saves}},
    };
    struct menu *menu = saves->desk.menu;
    for (size_t i = 0; i < SAVES_MENU_COMMANDS; i++) {
        saves->commands[i] = commands[i];
        saves->commands[i].owner = saves;
        menu_add_command(menu, &saves->commands[i].command);
    }
    saves->hook.run = before_start;
    menu_add_start_hook(menu, &saves->hook);
    saves->source = (struct menu_source){
        .may_block = true, .work = update_copies, .filter = keep_no_entries, .find = find_no_game};
    menu_add_source(menu, &saves->source);
}
