/*
 * With the top bits of its deformation register set, an SCC's waves read as if they were rotating,
 * by one byte at each step of their channel. Sample players find out in this way where a channel
 * is.
 *
 * A read runs no code before its byte is due, and a rotation is too much work for a hook. So core 1
 * keeps a rotated copy up to date.
 */
#ifndef SOUND_SCC_ROTATION_H
#define SOUND_SCC_ROTATION_H

#include "cart/rom/scc.h"
#include "sound/write_log.h"

/* Set the first two, and the rest to zero. */
struct scc_rotation {
    struct scc *scc;
    const struct write_log *log;
    uint32_t entries_read;
    uint32_t began_us;
    uint8_t deformation;  /* as of the entries read */
    enum scc_view turned; /* the one view that is not as the still one; or SCC_STILL */
};

/* Call this soon after each write, and as often as possible while it returns true. */
bool scc_rotation_poll(struct scc_rotation *rotation);

#endif
