/*
 * Keeps the store up to date with a game's memory, on the core that does not serve the bus.
 *
 *   WATCHING --due--> CAPTURING --> STORING --+--> commit, if the capture was exact
 *      ^                                      |
 *      +--------------------------------------+--> STOPPED, when there is no more room
 */
#ifndef SAVES_PLAY_SAVE_KEEPER_H
#define SAVES_PLAY_SAVE_KEEPER_H

#include "saves/play/save_memory.h"
#include "saves/play/save_schedule.h"
#include "saves/save_session.h"

/* For a ROM that is served from the store's chip: the game stands still between the two calls. */
struct save_flash_loan {
    void (*begin)(void);
    void (*end)(void);
};

enum save_keeper_state {
    SAVE_KEEPER_WATCHING,
    SAVE_KEEPER_CAPTURING,
    SAVE_KEEPER_STORING,
    SAVE_KEEPER_STOPPED,
};

struct save_keeper {
    uint8_t state; /* enum save_keeper_state */
    bool is_open;  /* a transaction */
    bool is_exact; /* the capture that is being stored */
    bool has_queued, needs_info, must_replace;
    bool may_replace; /* false if the save holds bytes that the memory has no place for */
    uint8_t failures;
    struct save_session *session;
    struct save_memory *memory;
    const struct save_flash_loan *loan;
    uint32_t bytes_stored; /* in this transaction */
    uint64_t next_step;
    struct save_schedule schedule;
    struct save_reader reader;
    struct save_writer writer;
    struct save_info info;
};

/* `loan` is NULL for a ROM in SRAM. */
void save_keeper_start(struct save_keeper *keeper, struct save_session *session,
                       struct save_memory *memory, const struct save_flash_loan *loan);

/* Loads one record of the save into the memory. The game may start once this has returned false. */
bool save_keeper_load(struct save_keeper *keeper);

/* Does one short step. Returns the microseconds until it wants the next call: 0 for at once. */
uint32_t save_keeper_poll(struct save_keeper *keeper, uint64_t now);

#endif
