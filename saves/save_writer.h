/*
 * Adds one transaction to a save, in steps that each keep the chip for one short program.
 *
 *   begin, then add a record and step until SAVE_STEP_DONE, and again, then commit and step
 *
 * Every piece is read back, and the commit is programmed only after all that it covers. Until
 * then the save is as it was, whatever happens.
 */
#ifndef SAVES_SAVE_WRITER_H
#define SAVES_SAVE_WRITER_H

#include "saves/save.h"

enum save_step {
    SAVE_STEP_DONE,    /* all that was added is in flash */
    SAVE_STEP_MORE,    /* the chip is idle, and there is more to do */
    SAVE_STEP_BUSY,    /* the chip cannot be read until a later step says otherwise */
    SAVE_STEP_NO_ROOM, /* erase a sector and step again, or abandon */
    SAVE_STEP_FULL,    /* erasing would not help, and the transaction has been abandoned */
    SAVE_STEP_FAILED,  /* a cell is worn, and the transaction has been abandoned */
};

/* Bytes on their way to flash. */
struct save_queue {
    const uint8_t *bytes;
    uint32_t size;
};

struct save_writer {
    struct save *save;
    uint32_t piece_size;     /* the most that one step programs */
    uint32_t reserve;        /* a growing save leaves up to this many sectors, to be rewritten in */
    struct save_chain chain; /* the save, as it will be once committed */
    uint32_t kept;           /* how many of its sectors the save has already */
    uint32_t checked;        /* bytes found blank in the untouched sector that comes next */
    uint32_t in_flight;      /* bytes that are being programmed, at the chain's end */
    uint32_t bytes_used;     /* of flash, since the writer was set up */
    bool is_placed;          /* the record has its place in a sector */
    bool is_replacement, is_commit, is_retiring, has_committed;
    struct save_queue header, record;
    _Alignas(uint32_t) uint8_t header_bytes[SAVE_HEADER_SIZE];
    _Alignas(uint32_t) uint8_t record_bytes[SAVE_RECORD_SIZE + SAVE_MOST_DATA];
};

/* `piece_size` is a multiple of 4, up to a page. */
void save_writer_init(struct save_writer *writer, struct save *save, uint32_t piece_size);

/* With `replace` the transaction starts from nothing, and the old sectors become garbage. */
void save_writer_begin(struct save_writer *writer, bool replace);

/* These three only queue. `data` is copied. */
void save_writer_add(struct save_writer *writer, struct save_record record, const void *data);
void save_writer_add_info(struct save_writer *writer, const struct save_info *info);
void save_writer_commit(struct save_writer *writer);

enum save_step save_writer_step(struct save_writer *writer);

/* The chip must not be busy. */
void save_writer_abandon(struct save_writer *writer);

/* Steps until all that is queued is in flash, and erases sectors as needed. Returns SAVE_STEP_DONE,
 * or else abandons the transaction. */
enum save_step save_writer_flush(struct save_writer *writer);

/* Commits and flushes. Returns false if the save is still the old one. */
bool save_writer_finish(struct save_writer *writer);

/* Enough sectors for a transaction of that much data. */
uint32_t save_sectors_for(uint32_t size);

#endif
