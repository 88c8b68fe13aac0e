/* What inputs_add does alike for a file and for a member of a zip archive. */
#ifndef LOADROM_UNPACK_H
#define LOADROM_UNPACK_H

#include "loadrom/inputs.h"

#define ROM_EXTENSIONS "rom mx1 mx2 ri"

enum {
    /* Scans of a manual may be far larger than the ROM beside them. */
    UNPACK_LARGEST_ARCHIVE = 256 * MB
};

/* INPUT_PATCH or INPUT_SAVE if the extension says so, and otherwise INPUT_ROM. */
enum input_kind unpack_kind_by_name(const char *path);

/* Decides what `contents` are, and takes them over. They may be cut off past largest_rom. */
void unpack_classify(struct inputs *inputs, struct input *input, struct blob contents);

void unpack_leave_unread(struct input *input, uint64_t size);
void unpack_reject_too_large(const struct inputs *inputs, struct input *input);

/* `format` is "zip" or "gzip". */
void unpack_reject_damaged(struct input *input, const struct source *file, const char *format);

#endif
