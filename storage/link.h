/*
 * Carries a SCSI command to its end, and leaves the stick ready for the next one.
 *
 *     command --> PASSED
 *        |------> REQUEST SENSE --> FAILED, with the reason
 *        +------> port reset -----> TRANSPORT_ERROR, and is_port_reset
 *
 * As in Linux, the cure for a transport error is a port reset, since some sticks acknowledge the
 * Bulk-Only reset and ignore it. Linux falls back on that reset when it cannot reset the port. Here
 * the root port can always be reset, so it is never needed.
 */
#ifndef STORAGE_LINK_H
#define STORAGE_LINK_H

#include "storage/scsi.h"

/* What a stick's residues have shown, for one direction of data. */
enum link_residues {
    LINK_RESIDUES_UNKNOWN,
    LINK_RESIDUES_WRONG, /* they are ignored, until one is right */
    LINK_RESIDUES_RIGHT,
};

struct link {
    struct bot bot;
    enum bot_status status;
    uint32_t size; /* with BOT_PASSED: bytes that the CSW confirms: the length less the residue */
    struct scsi_sense sense; /* with BOT_FAILED; otherwise SCSI_UNKNOWN */
    bool is_port_reset;      /* the pipes are gone */
    uint8_t residues[2];     /* enum link_residues, of READ and WRITE, by pipe_direction */

    /* Private. */
    bool ignores_all_residues, moves_blocks;
    uint8_t stage, lun;
    uint8_t *data;
    uint8_t sense_reply[SCSI_SENSE_SIZE];
};

void link_open(struct link *link, struct pipes *pipes);

/* After a command has passed whose reply has a fixed length. A stick that sends all of that and
 * still claims a residue cannot count, so its residues are ignored until it is enumerated again. */
void link_check_residue(struct link *link);

/* True if a READ or WRITE has passed and moved all of its data, but has a residue, and this stick
 * has never given a right one in that direction. It is a fault or a quirk. */
bool link_has_doubtful_residue(const struct link *link);

/* `data` holds the whole data stage. With NULL it goes in pieces, through link_move. */
void link_start(struct link *link, struct bot_command command, uint8_t lun, uint8_t *data);
void link_move(struct link *link, uint8_t *data, uint16_t size);
/* Aborts a command that waits for data, by a port reset. */
void link_abort(struct link *link);
/* Follows the control request that the caller has just started on `bot`. */
void link_await_request(struct link *link);

/* Returns true if it did something. */
bool link_poll(struct link *link, uint32_t now_ms);

#endif
