/*
 * Single isochronous packets on EPX, from section 4.1.2.7 of the RP2040 data sheet. They have no
 * handshake and no retry. epx.h must be suspended for as long as one is under way.
 */
#ifndef FIRMWARE_SOUND_ISOCHRONOUS_H
#define FIRMWARE_SOUND_ISOCHRONOUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In the controller's RAM. */
void *isochronous_buffer(void);

enum isochronous_time {
    ISOCHRONOUS_NEXT_FRAME, /* straight after its start, where it cannot meet the one after */
    ISOCHRONOUS_NOW,        /* the caller knows that it ends before this frame does */
};

void isochronous_send(uint8_t address, uint8_t endpoint, size_t size, enum isochronous_time time);
/* Asks for a packet at once. The controller keeps one of up to 64 bytes inside its frame. */
void isochronous_receive(uint8_t address, uint8_t endpoint, size_t size);

bool isochronous_is_done(void);
/* For a packet that is done. Returns the number of bytes received, or 0 after an error. */
size_t isochronous_finish(void);
/* For a packet that may not be done. Returns when EPX is free. */
void isochronous_cancel(void);

#endif
