/* An overdump is a ROM that was read past its end: copies of it follow, or blank bytes. */
#ifndef RECOGNISE_OVERDUMP_H
#define RECOGNISE_OVERDUMP_H

#include "recognise/span.h"

/* Without the few bytes that a transfer or a dumper may have added after the last whole bank.
 * They may as well be code, so this alone proves nothing. */
struct bytes overdump_without_trailer(struct bytes rom);

/* Whether all of the ROM is copies of its first `size` bytes. */
bool overdump_repeats(struct bytes rom, size_t size);

/* The next shorter ROM that this could be an overdump of, or `rom` itself if there is none. */
struct bytes overdump_shorten(struct bytes rom);

/* Shortens as often as it can. */
struct bytes overdump_shortest(struct bytes rom);

/* Shortens until the ROM has at most `size` bytes; returns `rom` itself if it never has. */
struct bytes overdump_fit(struct bytes rom, size_t size);

#endif
