/* Makes a ROM ready to start. Each function returns false if the user cancelled, or after saying
 * why it failed. */
#ifndef MENU_STICK_ROM_FILE_H
#define MENU_STICK_ROM_FILE_H

#include "menu/stick/state.h"

#define ANY_MEMBER UINT32_MAX

/* Takes the flash's copy of the file, or else makes one. Of an archive with several ROMs it takes
 * `member`, or asks. */
bool rom_file_prepare(struct stick *stick, const DIR *directory, struct rom_positions positions,
                      const char *path, uint32_t member, struct menu_game *game);

/* Takes the ROM in this slot of the cache, if it is intact. Otherwise it removes it, and returns
 * false without a word. */
bool rom_file_take_copy(struct stick *stick, uint32_t slot, struct menu_game *game);

/* The steps of rom_file_prepare, which work on stick->job and stick->record. */

/* Sets `member`, and the record's `member` and `name`. */
bool rom_job_choose_member(struct stick *stick, uint32_t wanted);
/* Copies, patches and recognises the member, and fills in the rest of the record. */
bool rom_job_import(struct stick *stick);

/* These say why, unless the user cancelled, and return false. */
bool rom_job_refuse(struct stick *stick, const char *text);
bool rom_job_refuse_archive(struct stick *stick);
bool rom_job_refuse_file(struct stick *stick, FRESULT result);

/* An input_file's `read`, and a patch_file's, whose context is a `struct open_file`. */
bool open_file_read(const void *context, uint32_t offset, uint8_t *to, uint32_t size);

#endif
