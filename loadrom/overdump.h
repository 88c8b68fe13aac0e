/* An overdump is a ROM that was read past its end: copies of it follow, or blank bytes. */
#ifndef LOADROM_OVERDUMP_H
#define LOADROM_OVERDUMP_H

#include "loadrom/blob.h"

/* Without the few bytes that a transfer or a dumper may have added after the last whole bank.
 * They may as well be code, so this alone proves nothing. */
struct blob overdump_without_trailer(struct blob rom);

/* Whether all of the ROM is copies of its first `size` bytes. */
bool overdump_repeats(struct blob rom, size_t size);

/* The next shorter ROM that this could be an overdump of, or `rom` itself if there is none. */
struct blob overdump_shorten(struct blob rom);

/* Shortens until the ROM has at most `size` bytes; returns `rom` itself if it never has. */
struct blob overdump_fit(struct blob rom, size_t size);

#endif
