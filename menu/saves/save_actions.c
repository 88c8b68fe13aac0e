#include "menu/saves/save_actions.h"

#include <string.h>

#include "menu/saves/save_sync.h"
#include "menu/saves/save_text.h"

#define BLUEMSX_ENDING ".sram"

enum {
    MOST_OFFERS = 6,
    OFFER_SIZE = 29,
    BLUEMSX_FILE = SAVE_MOST_KEPT + 1, /* in place of a file's number */
};

static bool is_in_save_folder(const struct save_desk *desk)
{
    return strncmp(desk->base, SAVE_FOLDER "/", sizeof SAVE_FOLDER) == 0;
}

static bool is_on_this_stick(const struct save_desk *desk)
{
    return stick_volume(desk->stick) && f_stat(desk->base, NULL) == FR_OK;
}

void save_set_base(struct save_desk *desk, const char *path_or_name)
{
    SAVE_JOIN(desk->base, path_or_name);
    if (path_or_name[0] == '/' && is_on_this_stick(desk)) {
        return;
    }
    const bool is_path = path_or_name[0] == '/';
    SAVE_JOIN(desk->base, SAVE_FOLDER "/", is_path ? save_file_name(path_or_name) : path_or_name,
              is_path ? "" : ".rom");
    for (char *next = desk->base + sizeof SAVE_FOLDER; *next; next++) {
        if ((unsigned char)*next < ' ' || strchr("\"*/:<>?\\|\x7F", *next)) {
            *next = '_';
        }
    }
}

static void tell(const struct save_desk *desk, const char *text)
{
    menu_tell(desk->menu, SAVE_TITLE, save_file_name(desk->base), text);
}

static void tell_outcome(struct save_desk *desk, bool is_done, const char *text, const char *path)
{
    if (is_done) {
        SAVE_JOIN(desk->problem, text, path);
    }
    tell(desk, desk->problem);
}

static bool can_use_files(const struct save_desk *desk)
{
    if (!stick_volume(desk->stick)) {
        tell(desk, "Plug in a stick first.");
    } else if (desk->digest == 0) {
        tell(desk, "This game's file includes parts of its ROM, which is no longer in the "
                   "cartridge. Choose the game in the list, and export from its options.");
    }
    return stick_volume(desk->stick) && desk->digest != 0;
}

static bool has_save(const struct save_desk *desk)
{
    if (save_desk_is_empty(desk)) {
        tell(desk, "This game has not saved anything.");
    }
    return !save_desk_is_empty(desk);
}

static bool export(struct save_desk *desk)
{
    struct save_copy copy;
    if (is_in_save_folder(desk) && f_mkdir(SAVE_FOLDER) == FR_OK) {
        stick_note_change(desk->stick);
    }
    save_desk_choose_file(desk, 0);
    if (!save_desk_look(desk, &copy) && !copy.exists) {
        return false;
    }
    if (copy.digest == desk->digest) {
        return true;
    }
    if (copy.exists && !save_desk_set_aside(desk)) {
        return false;
    }
    save_desk_choose_file(desk, 0);
    return is_on_this_stick(desk) ? save_sync_to_stick(desk) : save_desk_write(desk, &copy);
}

void save_export(struct save_desk *desk)
{
    if (has_save(desk) && can_use_files(desk)) {
        tell_outcome(desk, export(desk), "It is now on the stick, as ", desk->path);
    }
}

static void choose_file(struct save_desk *desk, uint32_t number)
{
    if (number != BLUEMSX_FILE) {
        save_desk_choose_file(desk, number);
        return;
    }
    SAVE_JOIN(desk->path, desk->base);
    char *dot = strrchr(save_file_name(desk->path), '.');
    char *end = dot ? dot : desk->path + strlen(desk->path);
    memcpy(end, BLUEMSX_ENDING, sizeof BLUEMSX_ENDING);
}

struct offers {
    int count;
    uint8_t numbers[MOST_OFFERS];
    char names[MOST_OFFERS][OFFER_SIZE];
    const char *answers[MOST_OFFERS];
};

/* The files' names differ at their ends, so those are shown. */
static void offer(struct save_desk *desk, struct offers *offers, uint32_t number)
{
    choose_file(desk, number);
    if (f_stat(desk->path, NULL) != FR_OK) {
        return;
    }
    const char *name = save_file_name(desk->path);
    while (strlen(name) >= OFFER_SIZE || (*name & 0xC0) == 0x80) {
        name++;
    }
    const int at = offers->count++;
    offers->numbers[at] = (uint8_t)number;
    SAVE_JOIN(offers->names[at], name);
    offers->answers[at] = offers->names[at];
}

/* The game's own file and blueMSX's, then the numbered ones from the latest down. */
static void find_offers(struct save_desk *desk, struct offers *offers)
{
    uint32_t latest = 0;
    do {
        choose_file(desk, ++latest);
    } while (latest <= SAVE_MOST_KEPT && f_stat(desk->path, NULL) == FR_OK);
    offer(desk, offers, 0);
    offer(desk, offers, BLUEMSX_FILE);
    while (--latest > 0 && offers->count < MOST_OFFERS) {
        offer(desk, offers, latest);
    }
}

static bool import(struct save_desk *desk, uint32_t number)
{
    struct save_copy copy, kept;
    choose_file(desk, number);
    if (!save_desk_look(desk, &copy)) {
        return false;
    }
    if (copy.digest == desk->digest) {
        return true;
    }
    if (!save_desk_is_empty(desk) &&
        !(save_desk_choose_free_file(desk) && save_desk_write(desk, &kept))) {
        return false;
    }
    choose_file(desk, number);
    if (!save_desk_import(desk, &copy)) {
        return false;
    }
    if (is_on_this_stick(desk)) {
        save_sync(desk);
    }
    return true;
}

void save_import(struct save_desk *desk)
{
    struct offers offers = {0};
    if (!can_use_files(desk)) {
        return;
    }
    find_offers(desk, &offers);
    if (offers.count == 0) {
        choose_file(desk, 0);
        tell_outcome(desk, true, "There is no file to import. Put it on the stick as ", desk->path);
        return;
    }
    const int answer =
        menu_ask(desk->menu, "Import a saved game", save_file_name(desk->base),
                 "The one that it replaces is kept on the stick.", offers.answers, offers.count);
    if (answer != MENU_CANCELLED) {
        tell_outcome(desk, import(desk, offers.numbers[answer]), "It has been imported.", "");
    }
}

void save_remove(struct save_desk *desk)
{
    static const char *const answers[] = {"Keep it", "Delete it"};
    if (!save_exists(&desk->session.save)) {
        has_save(desk);
        return;
    }
    if (menu_ask(desk->menu, "Delete the saved game?", save_file_name(desk->base),
                 "The game will start as a new cartridge does.", answers, 2) != 1) {
        return;
    }
    save_desk_choose_file(desk, 0);
    const bool has_file = is_on_this_stick(desk) && f_stat(desk->path, NULL) == FR_OK;
    const bool is_done = !has_file || save_desk_set_aside(desk);
    if (is_done) {
        save_delete(&desk->session.save);
    }
    tell_outcome(desk, is_done, has_file ? "Deleted. Its copy on the stick is now " : "Deleted.",
                 has_file ? desk->path : "");
}
