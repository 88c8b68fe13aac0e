/*
 * USB mass storage's Bulk-Only Transport: carries one SCSI command at a time.
 *
 *     command wrapper --> data, in pieces --> status wrapper --> PASSED or FAILED
 *                              | STALL          ^  | STALL, once
 *                              +--> clear halt -+<-+
 *
 * Anything else (a time-out, a broken pipe, a phase error, a status wrapper with the wrong size,
 * signature or tag) is BROKEN: the two ends may be out of step, and only bot_recover or a port
 * reset may follow.
 *
 * The classic firmware puts TinyUSB's driver behind this interface, in place of bot.c.
 */
#ifndef STORAGE_BOT_H
#define STORAGE_BOT_H

#include "storage/pipes.h"

enum {
    BOT_CBW_SIZE = 31,
    BOT_CSW_SIZE = 13,
    BOT_CDB_MAX = 12,
    /* Sticks go silent for up to 5 s while they erase. */
    BOT_TIMEOUT_MS = 6000,
    /* A first attempt outlasts a pause of 2 s, and leaves time for a second before the ATA device
     * gives up. A stick that has missed a packet cannot be told from one that pauses. */
    BOT_FIRST_TIMEOUT_MS = 2200,
    /* Of a question that needs no medium, and of the first offer of a command. A stick that missed
     * our handshake for its last status takes no command until it is reset. */
    BOT_SHORT_TIMEOUT_MS = 1000,
};

enum bot_status {
    BOT_BUSY,
    BOT_WANTS_DATA, /* waits, with no time-out, for bot_move */
    BOT_PASSED,
    BOT_FAILED, /* the stick said no: a command has sense data waiting, a request was stalled */
    BOT_TRANSPORT_ERROR,
};

struct bot_command {
    uint8_t lun;
    uint8_t cdb[BOT_CDB_MAX], cdb_size;
    enum pipe_direction direction;
    uint32_t length; /* of the data stage */
};

struct bot {
    struct pipes *pipes;
    bool is_retry;        /* set by the owner: this is not a first attempt */
    bool is_just_reset;   /* no command has been taken since a reset */
    bool ignores_residue; /* set by the owner: this stick's is always wrong */
    enum bot_status status;
    uint32_t length;  /* of the data stage */
    uint32_t moved;   /* bytes of it so far */
    uint32_t residue; /* bytes that the stick says it did not process */

    /* Private. */
    uint8_t stage;
    bool status_retried, timing;
    enum pipe_direction direction;
    uint32_t tag, deadline_ms;
    uint8_t *piece;
    uint16_t piece_size;
    uint8_t wrapper[BOT_CBW_SIZE];
};

/* Each of these starts something; bot_poll then runs it until `status` is no longer BOT_BUSY. */
void bot_start(struct bot *bot, const struct bot_command *command);
/* The next piece of the data stage: a multiple of 64 bytes, unless it is the last. */
void bot_move(struct bot *bot, uint8_t *data, uint16_t size);
/* Reset recovery. It may interrupt a command that waits for data. */
void bot_recover(struct bot *bot);
void bot_get_max_lun(struct bot *bot, uint8_t *max_lun);
void bot_get_string(struct bot *bot, uint8_t index, uint16_t language, uint8_t *data, uint8_t size);

/* Returns true if it did something. */
bool bot_poll(struct bot *bot, uint32_t now_ms);

#endif
