/* What others have stated about a ROM: the database, and its author's signature. */
#ifndef RECOGNISE_LOOK_UP_H
#define RECOGNISE_LOOK_UP_H

#include "recognise/finding.h"

/* Also finds a known dump at the start of an overdump, and then shortens `rom` to it. */
bool look_up_dump(struct bytes *rom, const uint8_t sha1[SHA1_SIZE], struct database database,
                  struct known_dump *known);

struct finding look_up_signature(struct bytes rom);

/* The one signature for hardware that Daybreak lacks. */
bool is_signed_for_popolon(struct bytes rom);

#endif
