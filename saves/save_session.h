/*
 * The store, opened for one game, and the upkeep that must come before the game starts: while a
 * ROM is served from flash, nothing can be erased.
 */
#ifndef SAVES_SAVE_SESSION_H
#define SAVES_SAVE_SESSION_H

#include "image/image.h"
#include "saves/save_compact.h"
#include "saves/save_file.h"

struct save_session {
    struct save_store store;
    struct save save;
    struct save_shape shape;
    const struct image_contents *game;
    bool is_erasing;
};

/* Writes nothing. `game` must be possible, and outlive the session. */
void save_session_open(struct save_session *session, struct flash_device *flash,
                       const struct image_contents *game);

/* Puts the game's type and size in `info`, and its name if there is no text yet. */
void save_session_describe(const struct save_session *session, struct save_info *info);

/* Starts on the records that the game is to begin with. Returns true if they are those of a packed
 * save, which the store has yet to take in. */
bool save_session_start_reader(const struct save_session *session, struct save_reader *reader);

/* Whether the store has too few free sectors for the game's next save. */
bool save_session_is_full(const struct save_session *session);

/* Whether the next two functions have work to do. Only a ROM in flash needs the second. */
bool save_session_is_untidy(const struct save_session *session, bool rom_in_flash);

/* Compacts every long save, or in a full store every one that has a history, and takes in a packed
 * save. It erases only the sectors that it needs. */
void save_session_tidy(struct save_session *session, struct save_compact_workspace *workspace);

/* Once half of the free sectors wait to be erased, they all are: each call begins one, and
 * save_store_is_erasing sees it through. Returns false when there is none to erase. */
bool save_session_begin_erasing(struct save_session *session);

#endif
