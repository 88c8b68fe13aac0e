/* One game's save: finding its chain of sectors, reading it, and deleting it. */
#ifndef SAVES_SAVE_H
#define SAVES_SAVE_H

#include "saves/save_store.h"

struct save_chain {
    uint32_t length;  /* in sectors; 0: there is no save */
    uint32_t end;     /* of the last commit, in the last sector */
    uint32_t records; /* commits included */
    bool can_append;  /* the last sector is blank after `end` */
    uint8_t sectors[SAVE_MOST_SECTORS];
};

struct save {
    struct save_store *store;
    struct save_key key;
    struct save_chain chain;
};

/* Walks through records: those of a save, or of a packed save in an image. */
struct save_reader {
    struct flash_device *flash;
    const struct save *save; /* or NULL */
    uint32_t sectors_begun;
    uint32_t next, end; /* offsets in the chip */

    struct save_record record;
    uint32_t data; /* where the record's data is in the chip */
};

/* Finds the last complete save. It writes nothing, but notes the game's other sectors as stale. */
void save_open(struct save *save, struct save_store *store, const struct save_key *key);

static inline bool save_exists(const struct save *save)
{
    return save->chain.length > 0;
}

/* Opens each save in turn: start with `*sector` at 0. Returns false after the last. Going through
 * them all also finds every stale sector. */
bool save_open_next(struct save *save, struct save_store *store, uint32_t *sector);

void save_reader_start(struct save_reader *reader, const struct save *save);
void save_reader_start_packed(struct save_reader *reader, struct flash_device *flash,
                              struct flash_region packed);
/* Moves to the next record, commits aside. Returns false after the last. */
bool save_reader_next(struct save_reader *reader);

/* Gives `bytes` whatever part of the reader's record falls in the `size` bytes from `offset`. */
void save_reader_apply(const struct save_reader *reader, uint32_t offset, uint8_t *bytes,
                       uint32_t size);
/* Fills in `info` if the reader's record is one. */
void save_reader_take_info(const struct save_reader *reader, struct save_info *info);

/* All zeroes if there is no save. */
void save_read_info(const struct save *save, struct save_info *info);

/* A power cut leaves the save whole, or gone. */
void save_delete(struct save *save);

#endif
