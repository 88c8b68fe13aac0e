/*
 * A strict USB stick or card reader: Bulk-Only Transport 1.0, with its thirteen cases.
 *
 *   COMMAND --+--> DATA_IN  --+--> STATUS --> COMMAND
 *             +--> DATA_OUT --+
 *             +---------------+
 *
 * A malformed or untimely command block, and a transfer length that contradicts its command (the
 * cases that end in a phase error), are violations, unless an injected fault led the host there.
 * Not modelled: UAS, CBI, packets of less than 64 bytes.
 */
#ifndef CARTSIM_USB_STICK_H
#define CARTSIM_USB_STICK_H

#include "cartsim/usb/device.h"
#include "cartsim/usb/stick_scsi.h"

enum {
    STICK_IN_ENDPOINT = 1,
    STICK_OUT_ENDPOINT = 2,
};

enum stick_stage {
    STICK_COMMAND_STAGE,
    STICK_DATA_IN_STAGE,
    STICK_DATA_OUT_STAGE,
    STICK_STATUS_STAGE,
};

struct stick_command {
    uint32_t tag;
    uint32_t expected; /* the host's transfer length */
    uint32_t good;     /* how much of it the stick means to process */
    uint32_t moved;    /* on the wire */
    uint32_t filled;   /* read from the medium */
    unsigned offered;  /* the length of the IN packet that awaits its ACK */
    bool phase_error;
    bool ends_short;
    uint32_t spoiled; /* the faults that its status will show, a bit each */
};

struct stick {
    struct usb_device device;
    struct stick_config config;
    struct stick_scsi scsi;
    struct stick_statistics statistics;
    struct usb_faults *faults;
    char serial[13];

    enum stick_stage stage;
    struct stick_command command;
    bool command_counted; /* the command block now on offer */
    uint64_t busy_until, paused_until, noisy_until;
    bool naks, hangs;
    bool confused; /* by an injected fault, until reset recovery */
};

/* `number` tells sticks apart, in the serial number. */
void stick_init(struct stick *stick, const struct stick_config *config, unsigned number,
                const struct usb_medium *medium, struct usb_faults *faults,
                const struct usb_referee *referee);
void stick_power_on(struct stick *stick, uint64_t now);

/* As usb_device_transact and usb_device_acknowledge, with the faults of the wire. */
enum usb_reply stick_transact(struct stick *stick, uint64_t now, struct usb_packet *packet);
void stick_acknowledge(struct stick *stick, uint64_t now, const struct usb_packet *packet);
/* A fault has put the host's data toggle out of step with this packet's endpoint. */
void stick_lose_step(struct stick *stick, const struct usb_packet *packet);

/* Lets the fault plan count a command block before the stick sees it, so that a fault can meet
 * that very packet. */
void stick_foresee(struct stick *stick, const struct usb_packet *packet);

#endif
