/*
 * Carries a SCSI command to its end, and leaves the stick ready for the next one.
 *
 *     command --> PASSED
 *        |------> REQUEST SENSE ----> FAILED, with the reason
 *        +------> reset recovery ---> TRANSPORT_ERROR
 *                       +--> port reset, if that fails or keeps being needed --> is_port_reset
 */
#ifndef STORAGE_LINK_H
#define STORAGE_LINK_H

#include "storage/scsi.h"

enum {
    LINK_ERRORS_BEFORE_PORT_RESET = 3
};

struct link {
    struct bot bot;
    enum bot_status status;
    uint32_t size; /* with BOT_PASSED: bytes that the CSW confirms: the length less the residue */
    struct scsi_sense sense; /* with BOT_FAILED; otherwise SCSI_NO_SENSE */
    bool is_port_reset;      /* the pipes are gone */

    /* Private. */
    uint8_t stage, lun, errors;
    uint8_t *data;
    uint8_t sense_reply[SCSI_SENSE_SIZE];
};

void link_open(struct link *link, struct pipes *pipes);

/* After a whole transfer has succeeded: earlier errors no longer count towards a port reset. */
void link_clear_errors(struct link *link);

/* After a command has passed whose reply has a fixed length. A stick that sends all of that and
 * still claims a residue cannot count, so its residues are ignored until it is enumerated again. */
void link_check_residue(struct link *link);

/* `data` holds the whole data stage. With NULL it goes in pieces, through link_move. */
void link_start(struct link *link, struct bot_command command, uint8_t lun, uint8_t *data);
void link_move(struct link *link, uint8_t *data, uint16_t size);
/* Aborts a command that waits for data. */
void link_abort(struct link *link);
/* Follows the control request that the caller has just started on `bot`. */
void link_await_request(struct link *link);

/* Returns true if it did something. */
bool link_poll(struct link *link, uint32_t now_ms);

#endif
