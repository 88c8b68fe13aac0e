/*
 * USB mass storage's Bulk-Only Transport: carries one SCSI command at a time.
 *
 *     CBW --> data, in pieces --> CSW --> PASSED or FAILED
 *                  | STALL        ^ | STALL, once
 *                  +--> clear halt<-+
 *
 * Anything else (a time-out, a broken pipe, a phase error, a CSW with the wrong size, signature or
 * tag) is a TRANSPORT_ERROR: the two ends may be out of step, and only a port reset may follow.
 *
 * The classic firmware puts TinyUSB's driver behind this interface, in place of bot.c.
 */
#ifndef STORAGE_BOT_H
#define STORAGE_BOT_H

#include "storage/csw.h"
#include "storage/pipes.h"

enum {
    BOT_CBW_SIZE = 31,
    BOT_CSW_SIZE = 13,
    BOT_CDB_MAX = 12,
    /* Of each stage, and each piece of data. Sticks answer NAK for many seconds while they erase,
     * and a reset then can lose data. This is what Linux allows a command. */
    BOT_TIMEOUT_MS = 30000,
    BOT_REQUEST_TIMEOUT_MS = 1000,
    /* How often a stick that does not take a CBW is checked for being out of step. */
    BOT_PROBE_INTERVAL_MS = 1000,
};

struct bot_command {
    uint8_t lun;
    uint8_t cdb[BOT_CDB_MAX], cdb_size;
    enum pipe_direction direction;
    uint32_t length; /* of the data stage */
};

struct bot {
    struct pipes *pipes;
    enum bot_status status;
    bool has_timed_out; /* with BOT_TRANSPORT_ERROR */
    enum pipe_direction direction;
    uint32_t length; /* of the data stage */
    uint32_t moved;  /* bytes of it so far */
    struct csw csw;

    /* Private. */
    uint8_t stage, probes;
    bool status_retried, timing;
    uint32_t tag, deadline_ms;
    uint8_t *piece;
    uint16_t piece_size;
    uint8_t cbw_bytes[BOT_CBW_SIZE], csw_bytes[BOT_CSW_SIZE];
};

/* Each of these starts something; bot_poll then runs it until `status` is no longer BOT_BUSY. */
void bot_start(struct bot *bot, const struct bot_command *command);
/* The next piece of the data stage: a multiple of 64 bytes, unless it is the last. */
void bot_move(struct bot *bot, uint8_t *data, uint16_t size);
void bot_get_max_lun(struct bot *bot, uint8_t *max_lun);
void bot_get_string(struct bot *bot, uint8_t index, uint16_t language, uint8_t *data, uint8_t size);

/* Returns true if it did something. */
bool bot_poll(struct bot *bot, uint32_t now_ms);

#endif
