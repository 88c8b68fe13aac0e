/*
 * A game's save memory, as the other core sees it. The game is never stopped, so a capture has to
 * find an instant at which it knows every byte.
 */
#ifndef SAVES_PLAY_SAVE_MEMORY_H
#define SAVES_PLAY_SAVE_MEMORY_H

#include "saves/save.h"

enum save_capture {
    SAVE_CAPTURE_GOES_ON, /* call again soon */
    SAVE_CAPTURE_PARTIAL, /* store the records, and capture again before committing */
    SAVE_CAPTURE_EXACT,   /* with these records, the store has the memory as it was just now */
};

struct save_memory {
    /* Before the game starts: plays one record. Returns false if part of it found no place. */
    bool (*load)(struct save_memory *memory, const struct save_reader *reader);
    /* After the last of those. */
    void (*finish_loading)(struct save_memory *memory);

    /* Whether the game has written since the last call. */
    bool (*was_written)(struct save_memory *memory);

    /* Gathers what has changed since it was last taken, in steps of under 100 us. */
    enum save_capture (*capture)(struct save_memory *memory);
    /* Takes the next record of a capture, or returns false. `*data` lasts until the next call. */
    bool (*take)(struct save_memory *memory, struct save_record *record, const void **data);
    /* Counts everything as changed, for a save that starts from nothing. */
    void (*change_all)(struct save_memory *memory);

    uint32_t captured; /* bytes, when a capture has ended */

    /* SAVE_PAGE_SIZE bytes that may be borrowed until the first load, and then set to FFh. */
    uint8_t *blank;
};

#endif
