/*
 * The stick in the menu: its folders, ROMs and disk images, and the ROMs that the flash keeps.
 * This is what the rest of the menu may ask of it.
 *
 * Paths are UTF-8, as FatFs takes them: "/Games/Aleste.rom".
 */
#ifndef MENU_STICK_STICK_H
#define MENU_STICK_STICK_H

#include "menu/commands.h"
#include "storage/files/volume.h"

enum {
    STICK_PATH_SIZE = 1536,
    STICK_SCRATCH_SIZE = 64 << 10,
};

struct stick;

/* Prepares a MENU_FLOPPY or a MENU_HARD_DISK, as a source's `prepare` does. The stick is mounted.
 * By the sha1 that this gives the game, the menu finds the file again after a restart. */
struct stick_disk_hook {
    bool (*prepare)(struct stick_disk_hook *hook, struct menu *menu, const char *path,
                    enum menu_entry_kind kind, struct menu_game *game);
};

void stick_set_disk_hook(struct stick *stick, struct stick_disk_hook *hook);

/* These never block. */

/* NULL unless a volume is mounted. FatFs's own calls then reach it; they call menu_poll while they
 * wait, so they are for code that may block. */
struct volume *stick_volume(struct stick *stick);

/* Whether the choice is a file or a folder on the stick that is mounted. */
bool stick_holds(const struct stick *stick, const struct menu_choice *choice);

/* Says that files or folders were made or removed, so that the list is read again. */
void stick_note_change(struct stick *stick);

/* Whether this is the name of something that Windows, macOS, Linux or Android leaves on sticks. */
bool stick_is_litter(const char *name);

/* Returns false for what is not listed: litter, hidden files, and other kinds of file. */
bool stick_lists(const FILINFO *file, enum menu_entry_kind *kind);

/* These are for code that may block. */

/* As stick_volume, but it waits for a stick that is starting, behind a bar that Escape cancels. */
struct volume *stick_await(struct stick *stick, struct menu *menu);

/* The choice's path, which lasts until the next call. NULL if the stick does not hold it. */
const char *stick_path(struct stick *stick, const struct menu_choice *choice);

/* Lends STICK_SCRATCH_SIZE bytes, aligned for any type, until the caller returns to the menu. They
 * hold the list, which is then read again. */
void *stick_borrow_scratch(struct stick *stick);

#endif
