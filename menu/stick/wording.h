/* The stick's messages that have a name or a number in them. The firmware has no printf. */
#ifndef MENU_STICK_WORDING_H
#define MENU_STICK_WORDING_H

#include <stddef.h>

#include "storage/archive/input.h"
#include "storage/files/volume.h"

/* Two lines of 30 on why the volume is not mounted; empty if there is no stick to speak of. */
void word_volume_state(char *to, size_t capacity, const struct volume *volume);

void word_lack_of_room(char *to, size_t capacity, uint32_t needed, uint32_t room, bool is_patched);
void word_patch_failure(char *to, size_t capacity, const char *name, const char *cause);

const char *archive_status_text(enum archive_status status);

#endif
