/*
 * Carries a SCSI command to its end, and leaves the stick fit for the next one.
 *
 *     command --> PASSED
 *        |------> REQUEST SENSE ----> FAILED, with the reason
 *        +------> reset recovery ---> BROKEN
 *                       +--> port reset, if that fails or keeps being needed --> is_lost
 */
#ifndef STORAGE_LINK_H
#define STORAGE_LINK_H

#include "storage/scsi.h"

enum {
    LINK_BREAKS_BEFORE_PORT_RESET = 3
};

struct link {
    struct bot bot;
    enum bot_status status;
    uint32_t size;           /* with BOT_PASSED: the bytes that the stick stands by */
    struct scsi_sense sense; /* with BOT_FAILED; otherwise SCSI_UNEXPLAINED */
    bool is_lost;            /* the pipes are gone */

    /* Private. */
    uint8_t stage, lun, breaks;
    uint8_t *data;
    uint8_t sense_reply[SCSI_SENSE_SIZE];
};

void link_open(struct link *link, struct pipes *pipes);

/* The stick has done a whole job, so its earlier faults no longer count. */
void link_forgive(struct link *link);

/* After a command has passed whose reply has a fixed length. A stick that sends all of that and
 * still claims a residue cannot count, so its residues are ignored until it is enumerated again. */
void link_judge_residue(struct link *link);

/* `data` holds the whole data stage. With NULL it goes in pieces, through link_move. */
void link_start(struct link *link, struct bot_command command, uint8_t lun, uint8_t *data);
void link_move(struct link *link, uint8_t *data, uint16_t size);
/* Breaks off a command that waits for data. */
void link_interrupt(struct link *link);
/* Follows the control request that the caller has just started on `bot`. */
void link_await_answer(struct link *link);

/* Returns true if it did something. */
bool link_poll(struct link *link, uint32_t now_ms);

#endif
