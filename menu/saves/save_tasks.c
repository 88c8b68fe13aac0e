#include "menu/saves/save_tasks.h"

#include <string.h>

#include "image/flash_layout.h"
#include "menu/saves/save_actions.h"
#include "menu/saves/save_sync.h"
#include "menu/saves/save_text.h"

enum {
    NAMES_ON_A_PAGE = 5,
    NAME_SIZE = 29,
};

static void open_store(struct save_desk *desk)
{
    save_store_open(&desk->session.store, desk->flash,
                    flash_layout_for(desk->flash->size, desk->image_end).saves);
}

/* Opens the store's next save, as save_open_next does. One of an unknown type gets no digest. */
static bool open_next(const struct saves_menu *saves, struct save_desk *desk, uint32_t *sector)
{
    struct save_session *session = &desk->session;
    if (!save_open_next(&session->save, &session->store, sector)) {
        return false;
    }
    save_read_info(&session->save, &desk->info);
    desk->game = (struct image_contents){
        .type = desk->info.type, .rom_size = desk->info.rom_size, .image_end = desk->image_end};
    memcpy(desk->game.sha1, session->save.key.sha1, sizeof desk->game.sha1);
    desk->digest = 0;
    const struct save_shape shape = save_shape_of(desk->game.type, desk->game.rom_size);
    if (shape.medium == session->save.key.medium) {
        desk->game.rom_offset = shape.medium == SAVE_IN_SRAM ? 0 : saves->find_rom(desk->game.sha1);
        save_desk_open(desk);
    }
    return true;
}

bool save_task_update_copies(struct saves_menu *saves, struct save_desk *desk)
{
    open_store(desk);
    while (!menu_is_waiting(desk->menu)) {
        if (!open_next(saves, desk, &saves->next_to_update)) {
            return true;
        }
        if (desk->info.text[0] == '/' && desk->digest != 0 && !save_desk_is_empty(desk) &&
            desk->digest != desk->info.synced[0] && f_stat(desk->info.text, NULL) == FR_OK) {
            SAVE_JOIN(desk->base, desk->info.text);
            save_sync_to_stick(desk);
        }
        menu_poll(desk->menu);
    }
    return false;
}

static bool ask_to_start(struct save_desk *desk, const char *subject, const char *text)
{
    static const char *const answers[] = {"Start the game", "Back"};
    return menu_ask(desk->menu, SAVE_TITLE, subject, text, answers, 2) == 0;
}

static void open_game(struct save_desk *desk, const char *name)
{
    desk->game.image_end = desk->image_end;
    SAVE_JOIN(desk->game.name, name);
    save_desk_open(desk);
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

bool save_task_start(const struct saves_menu *saves, struct save_desk *desk, const char *name,
                     const char *path)
{
    open_game(desk, name);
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
           ask_to_start(desk, name,
                        "There is no room for more saved games, so what you save now may be lost. "
                        "To make room, delete some under \"Saved games\" in the settings.");
}

void save_task_choose(struct save_desk *desk, const char *name, const char *path)
{
    open_game(desk, name);
    save_set_base(desk, path ? path : name);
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
void save_task_list(const struct saves_menu *saves, struct save_desk *desk)
{
    static const char title[] = "Saved games";
    char names[NAMES_ON_A_PAGE][NAME_SIZE];
    const char *answers[NAMES_ON_A_PAGE + 1];
    uint32_t places[NAMES_ON_A_PAGE + 1];
    uint32_t sector = 0;
    int answer;
    open_store(desk);
    do {
        int count = 0;
        for (; count <= NAMES_ON_A_PAGE && open_next(saves, desk, &sector); count++) {
            places[count] = sector - 1;
            answers[count] = count < NAMES_ON_A_PAGE ? names[count] : "More...";
            if (count < NAMES_ON_A_PAGE) {
                SAVE_JOIN(names[count], save_file_name(desk->info.text));
            }
        }
        if (count == 0) {
            menu_tell(desk->menu, title, NULL, "No game has saved anything.");
            return;
        }
        answer = menu_ask(desk->menu, title, NULL, "", answers, count);
        sector = answer == MENU_CANCELLED ? 0 : places[answer];
    } while (answer == NAMES_ON_A_PAGE);
    if (answer != MENU_CANCELLED && open_next(saves, desk, &sector)) {
        offer_actions(desk);
    }
}
