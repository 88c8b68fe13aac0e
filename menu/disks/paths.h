/* Paths as FatFs takes them, in buffers of STICK_PATH_SIZE. */
#ifndef MENU_DISKS_PATHS_H
#define MENU_DISKS_PATHS_H

#include "menu/stick/stick.h"

void path_set(char *path, const char *text);

/* Appends `text`. If there is no room, it returns false and changes nothing. */
bool path_append(char *path, const char *text);
bool path_append_number(char *path, uint32_t number);

/* Appends a slash and `name`, likewise. */
bool path_enter(char *path, const char *name);

/* Cuts off the last slash and what follows it. */
void path_leave(char *path);

const char *path_name(const char *path);
void path_cut_extension(char *path);

/* Appends `extension`, with a number before it if the stick has that path already. */
FRESULT path_make_unused(char *path, const char *extension);

#endif
