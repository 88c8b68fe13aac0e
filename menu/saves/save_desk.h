/*
 * One game's save and one file on the stick, with the steps that move bytes between them. A step
 * that fails returns false, and leaves the reason in `problem`.
 */
#ifndef MENU_SAVES_SAVE_DESK_H
#define MENU_SAVES_SAVE_DESK_H

#include "menu/dialogs.h"
#include "menu/stick/stick.h"
#include "saves/save_exchange.h"

#define SAVE_FILE_ENDING ".SRAM"
#define SAVE_TITLE       "Saved game"

enum {
    SAVE_PATH_SIZE = STICK_PATH_SIZE + 16,
    SAVE_MOST_KEPT = 99,
};

struct save_desk {
    struct menu *menu;
    struct flash_device *flash;
    struct stick *stick;
    uint32_t image_end;

    struct image_contents game; /* rom_offset is 0 if the ROM is not in the flash */
    struct save_session session;
    struct save_exchange exchange;
    struct save_info info;
    uint32_t digest; /* of the stored save; 0 if that takes a ROM which is not there */

    char base[SAVE_PATH_SIZE]; /* the files' paths start so: "/Games/Xanadu.rom" */
    char path[SAVE_PATH_SIZE]; /* of the file in hand */
    char other_path[SAVE_PATH_SIZE];
    FIL file;
    FILINFO about;
    char problem[MENU_TEXT_SIZE];
};

/* A file on the stick, as far as it has been looked at. */
struct save_copy {
    bool exists;
    uint32_t time; /* FAT's date and time */
    uint32_t digest;
};

/* Opens the store for desk->game, and reads the save's info and digest. */
void save_desk_open(struct save_desk *desk);

static inline bool save_desk_is_empty(const struct save_desk *desk)
{
    return !save_exists(&desk->session.save) || desk->digest == SAVE_DIGEST_OF_NOTHING;
}

/* Sets `path` to the game's own file for 0, and to "Xanadu.rom.1.SRAM" for 1. */
void save_desk_choose_file(struct save_desk *desk, uint32_t number);
/* Sets `path` to the first numbered file that does not exist. */
bool save_desk_choose_free_file(struct save_desk *desk);

/* The part of a path after its last '/'. */
const char *save_file_name(const char *path);

/* These work on `path`. */

/* A missing file is no failure. */
bool save_desk_look(struct save_desk *desk, struct save_copy *copy);
/* The old file stays until the new one is whole. */
bool save_desk_write(struct save_desk *desk, struct save_copy *copy);
/* Stores `info` with it. */
bool save_desk_import(struct save_desk *desk, const struct save_copy *copy);
bool save_desk_remove(struct save_desk *desk);

/* Renames the game's own file to a numbered one, which `path` then names. */
bool save_desk_set_aside(struct save_desk *desk);

#endif
