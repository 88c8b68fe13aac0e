/*
 * The three pipes of one USB stick: control, bulk in and bulk out. The firmware puts the host
 * controller behind them, and the tests a simulated stick.
 *
 * One transfer runs at a time, and no callback blocks.
 */
#ifndef STORAGE_PIPES_H
#define STORAGE_PIPES_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PIPES_SETUP_SIZE = 8
};

enum pipe_direction {
    PIPE_OUT,
    PIPE_IN
};

enum pipe_status {
    PIPE_BUSY,    /* for as long as the stick answers NAK: the caller keeps the time */
    PIPE_DONE,    /* all of it, or up to a short packet */
    PIPE_STALLED, /* the stick refused */
    PIPE_FAILED,  /* no answer, a wrong data toggle, or more data than was asked for */
};

struct pipes {
    /* From the stick's descriptors. */
    uint16_t vendor_id, product_id;
    uint8_t serial_index; /* 0: it has no serial number */
    uint8_t interface;
    bool pads_commands;   /* to 12 bytes, as SFF-8070i asks */
    uint8_t endpoints[2]; /* the bulk addresses, by pipe_direction */

    /* Starts a control transfer. If it has a data stage, that comes in to `data`. */
    void (*control)(struct pipes *pipes, const uint8_t setup[PIPES_SETUP_SIZE], uint8_t *data);
    /* Starts a bulk transfer of at least one byte. */
    void (*bulk)(struct pipes *pipes, enum pipe_direction direction, uint8_t *data, uint16_t size);
    /* Of the transfer last started. Unless it is busy, `moved` gets its length in bytes. */
    enum pipe_status (*status)(struct pipes *pipes, uint16_t *moved);
    /* Ends the transfer, if any; its data is not touched again. Its status is then PIPE_FAILED,
     * unless it had just ended otherwise, and the data toggle is still right. */
    void (*abort)(struct pipes *pipes);
    /* Makes the next packet DATA0, as the stick does when a halt is cleared. */
    void (*reset_toggle)(struct pipes *pipes, enum pipe_direction direction);
    /* Asks for the stick to be reset and enumerated afresh. The pipes are not used after this. */
    void (*reset_port)(struct pipes *pipes);
};

#endif
