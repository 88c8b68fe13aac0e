/*
 * The SCSI side of a stick: a direct-access device with a removable medium.
 *
 *   begin --> `direction` and `length` say what the command means to move
 *         --> fill or drain, a block at a time --> `failed`, and sense data for REQUEST SENSE
 *
 * Each block reaches the medium as soon as all of it has arrived, unless the stick has a write
 * cache. Not modelled: vital product data, mode pages other than the caching page, wear.
 */
#ifndef CARTSIM_USB_STICK_SCSI_H
#define CARTSIM_USB_STICK_SCSI_H

#include "cartsim/usb/faults.h"
#include "cartsim/usb/stick_cache.h"

enum {
    STICK_CDB_MAX = 16
};

enum stick_direction {
    STICK_NO_DATA,
    STICK_DATA_IN,
    STICK_DATA_OUT,
};

struct stick_sense {
    uint32_t code; /* key, ASC and ASCQ, a byte each */
    bool has_block;
    uint32_t block;
};

struct stick_scsi {
    const struct stick_config *config;
    struct usb_faults *faults;
    struct stick_statistics *statistics;
    const struct usb_medium *medium;
    bool ejected;
    struct stick_cache cache;

    uint64_t ready_at;
    uint32_t attention; /* a sense code that the next command meets, or 0 */
    struct stick_sense sense[STICK_LUNS_MAX];

    /* The command in hand. */
    uint8_t lun;
    enum stick_direction direction;
    uint64_t length;
    bool uses_medium, failed;
    uint64_t block;
    uint8_t buffer[STICK_BLOCK_MAX];
};

void stick_scsi_power_on(struct stick_scsi *scsi, uint64_t now);
void stick_scsi_reset(struct stick_scsi *scsi);
/* Takes the medium out, and puts `medium` in unless that is NULL. */
void stick_scsi_change_medium(struct stick_scsi *scsi, const struct usb_medium *medium);

/* USB_AT_READ, USB_AT_WRITE, or USB_AT_COMMAND for any other operation. */
enum usb_trigger stick_scsi_type(uint8_t operation);
/* The least length of this operation's command block. */
unsigned stick_scsi_cdb_size(uint8_t operation);

void stick_scsi_begin(struct stick_scsi *scsi, uint64_t now, uint8_t lun, const uint8_t *cdb);
/* Move the next block between the medium and `buffer`. False means that the command has failed. */
bool stick_scsi_fill(struct stick_scsi *scsi, uint64_t now);
bool stick_scsi_drain(struct stick_scsi *scsi, uint64_t now);
/* Fails the command, for a reason that lies in the transport. */
void stick_scsi_abort(struct stick_scsi *scsi);

#endif
