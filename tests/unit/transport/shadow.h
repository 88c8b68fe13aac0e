/* What two media must hold, and the promise that is checked against it. */
#ifndef TESTS_UNIT_TRANSPORT_SHADOW_H
#define TESTS_UNIT_TRANSPORT_SHADOW_H

#include "storage/disk.h"

enum {
    SHADOW_MEDIA = 2,
    SHADOW_SECTORS = 320,
    SHADOW_VOLUME = 19, /* in the middle of a 4 KB block */
};

typedef uint8_t sector_bytes[DISK_SECTOR_SIZE];

struct shadow {
    sector_bytes real[SHADOW_MEDIA][SHADOW_SECTORS]; /* the sticks' own memory */
    sector_bytes expected[SHADOW_MEDIA][SHADOW_SECTORS];
    bool is_doubtful[SHADOW_SECTORS]; /* on `home`: a write there was not confirmed */
    bool may_be_shifted;              /* the stick missed a packet, and cannot know */
    unsigned home;                    /* the medium that writes are meant for */
    bool has_partitions;
};

void shadow_init(struct shadow *shadow, bool has_partitions, uint64_t *seed);

/* New content, which says where it belongs. */
void shadow_invent(const struct shadow *shadow, uint8_t *sector, uint32_t lba, uint64_t *seed);

/* These return NULL, or the part of the promise that is broken. */

/* `media` has a bit for each medium that the sectors may have come from. */
const char *shadow_check_read(const struct shadow *shadow, unsigned media, uint32_t lba,
                              uint32_t count, const uint8_t *data);
/* A write of `count` sectors, of which the first `confirmed` were reported as written. */
const char *shadow_check_write(struct shadow *shadow, uint32_t lba, uint32_t count,
                               uint32_t confirmed, const uint8_t *data);
/* For when no write is under way any more: checks every sector, and ends all doubt. */
const char *shadow_settle(struct shadow *shadow);

#endif
