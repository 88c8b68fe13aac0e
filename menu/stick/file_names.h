/* What a directory entry means to the menu. */
#ifndef MENU_STICK_FILE_NAMES_H
#define MENU_STICK_FILE_NAMES_H

#include "menu/stick/stick.h"

#define ROM_EXTENSIONS     "rom mx1 mx2 ri"
#define ARCHIVE_EXTENSIONS "zip gz"

/* `list` is separated by spaces, and in lower case. */
bool file_has_extension(const char *name, const char *list);

/* The name as the list shows it. */
void file_shown_name(char shown[MENU_NAME_SIZE], const char *name, enum menu_entry_kind kind);

/* A hash of the name, the size and the date. */
uint32_t file_stamp(const FILINFO *file);

bool file_is_patch(const FILINFO *file);

/* The stem is the name without the extensions of ROMs, archives and patches, in any case. A ROM
 * and its patch share it. */
bool file_stems_match(const char *one, const char *other);
uint32_t file_stem_hash(const char *name);

#endif
