/*
 * Transfers on EPX, the one endpoint of the RP2040's host controller that software drives.
 *
 * Everything goes through it, one transfer after another, a hub's status too. One that is
 * answered with NAK takes turns with the others in the queue. The controller's
 * self-polling endpoints stay off: they share EPX's handshake flags and overwrite them, and they
 * cannot report a wrong data toggle.
 */
#ifndef FIRMWARE_USB_EPX_H
#define FIRMWARE_USB_EPX_H

#include "storage/pipes.h"

enum epx_token {
    EPX_OUT = PIPE_OUT,
    EPX_IN = PIPE_IN,
    EPX_SETUP,
};

struct epx_transfer {
    enum epx_token token;
    uint8_t address, endpoint, packet_size;
    bool needs_preamble; /* a low-speed device behind a hub */
    bool is_poll;        /* it fails at the first NAK, and surplus bytes are dropped */
    bool toggle;         /* of the next packet */
    uint16_t timeout_ms; /* on the wire; 0 is for ever */
    uint16_t size;
    uint8_t *data;

    /* Set by the driver. */
    enum pipe_status status;
    bool had_wrong_toggle;
    uint16_t moved, elapsed_ms;
    struct epx_transfer *next;
};

/* Resets the controller, and with it forgets every transfer. */
void epx_init(void);
void epx_reset_bus(void);

/* The transfer is the driver's for as long as its status is PIPE_BUSY. */
void epx_submit(struct epx_transfer *transfer);
/* Leaves its status, progress and toggle exact. Does nothing to a transfer that is not queued. */
void epx_abort(struct epx_transfer *transfer);

/* For isochronous transfers, which need EPX at a set time in each frame. epx_suspend takes the
 * current transfer off the wire, and returns within 250 us, when a START_TRANS is safe. Until
 * epx_resume or epx_init, the functions here touch no register of EPX and no time-out runs. */
bool epx_has_work(void);
void epx_suspend(void);
void epx_resume(void);

/* Returns true if it should be called again before the core sleeps. */
bool epx_poll(uint32_t now_ms);

#endif
