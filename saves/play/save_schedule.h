/*
 * When to store a game's memory. docs/internals/saving.md has the reasons and the wear.
 *
 * A game that pauses for a second has finished saving, and is stored then, on credit. One that
 * never pauses, or has used up its credit, is stored at the rate that would fill the room in an
 * hour. Times are in microseconds.
 */
#ifndef SAVES_PLAY_SAVE_SCHEDULE_H
#define SAVES_PLAY_SAVE_SCHEDULE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SAVE_SECOND = 1000000,
};

struct save_schedule {
    uint32_t credit;     /* in rooms; the owner sets it */
    bool has_news;       /* the memory has changes that are not captured */
    uint64_t last_write; /* by the game */
    uint64_t busy_since; /* its first write after a pause */
    uint64_t last_repaid;
    uint32_t room; /* in bytes: the flash that this sitting can still use */
    uint32_t debt; /* bytes of flash used, less what the rate has allowed since */
    uint32_t cost; /* the same for the latest transaction alone */
};

void save_schedule_note_write(struct save_schedule *schedule, uint64_t now);
void save_schedule_note_use(struct save_schedule *schedule, uint32_t bytes);

/* True once a second. The caller then gives the room to save_schedule_repay. */
bool save_schedule_is_repayment_due(const struct save_schedule *schedule, uint64_t now);
void save_schedule_repay(struct save_schedule *schedule, uint64_t now, uint32_t room);

bool save_schedule_has_paused(const struct save_schedule *schedule, uint64_t now);

/* Whether the game uses its memory as working memory, so that there is no pause to wait for. */
bool save_schedule_never_pauses(const struct save_schedule *schedule, uint64_t now);

/* Whether to capture now, for a new transaction or for one that `is_open`. */
bool save_schedule_is_due(const struct save_schedule *schedule, uint64_t now, bool is_open);

#endif
