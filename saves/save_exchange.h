/* Moves a stored save to and from an emulator's file. */
#ifndef SAVES_SAVE_EXCHANGE_H
#define SAVES_SAVE_EXCHANGE_H

#include "saves/save_session.h"

/* A file's digest depends only on what the game would find. It is never 0. */
#define SAVE_DIGEST_OF_NOTHING SAVE_HASH_START

struct save_exchange {
    struct save_session *session;
    struct save_input rom;    /* in the flash, at the game's rom_offset */
    struct save_input stored; /* the save, in the form of openMSX's file */
    uint8_t has_records[SAVE_MOST_OFFSET / SAVE_PAGE_SIZE / 8]; /* a bit for each page */
    union {
        uint8_t page[SAVE_PAGE_SIZE];
        struct save_compact_workspace workspace; /* for others, between calls */
    };
};

/* Only a game with a flash chip needs its ROM. */
void save_exchange_init(struct save_exchange *exchange, struct save_session *session);

/* `file` may be `stored`. */
enum save_file_status save_exchange_digest(struct save_exchange *exchange,
                                           const struct save_input *file, uint32_t *digest);

/* Replaces the save. Unless it returns SAVE_FILE_OK, the save is as it was. */
enum save_file_status save_exchange_import(struct save_exchange *exchange,
                                           const struct save_input *file,
                                           const struct save_info *info);

/* Changes the info alone. Returns false if there is no room. */
bool save_exchange_put_info(struct save_exchange *exchange, const struct save_info *info);

#endif
