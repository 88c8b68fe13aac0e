/*
 * Checks a Command Status Wrapper, and learns a stick's quirks from its first ones.
 *
 * Some sticks always give the same wrong signature or tag. Such a value is accepted only from a
 * stick that has not shown that it can give the right one. A mount has several commands before its
 * first read, so a passing fault does not weaken the check for data.
 */
#ifndef STORAGE_CSW_H
#define STORAGE_CSW_H

#include <stdbool.h>
#include <stdint.h>

enum bot_status {
    BOT_BUSY,
    BOT_WANTS_DATA, /* waits, with no time-out, for bot_move */
    BOT_PASSED,
    BOT_FAILED, /* the stick said no: a command has sense data waiting, a request was stalled */
    BOT_TRANSPORT_ERROR,
};

struct csw_field {
    uint32_t last;
    uint8_t times_right; /* counted up to 2: a constant can be right once, by chance */
};

/* All zeroes is a stick of which nothing is known. */
struct csw {
    uint32_t residue; /* of the last: the bytes that the stick says it did not process */
    struct csw_field signature, tag;
    bool has_seen_one;
};

/* Whether these 13 bytes are this stick's CSW for the command with this tag. */
bool csw_is_valid(const struct csw *csw, const uint8_t *bytes, uint32_t tag);
/* Takes the 13 bytes of a status stage. Returns BOT_PASSED, BOT_FAILED or BOT_TRANSPORT_ERROR. */
enum bot_status csw_take(struct csw *csw, const uint8_t *bytes, uint32_t tag);

#endif
