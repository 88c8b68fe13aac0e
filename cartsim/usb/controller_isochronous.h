/*
 * Isochronous transactions on EPX, from section 4.1.2.7 of the data sheet: one packet of up to
 * 1023 bytes, with no handshake and no retry. The controller keeps only 64 bytes clear of the next
 * frame's start. For a longer packet that is the processor's job.
 */
#ifndef CARTSIM_USB_CONTROLLER_ISOCHRONOUS_H
#define CARTSIM_USB_CONTROLLER_ISOCHRONOUS_H

#include "cartsim/usb/controller.h"

/* Puts `controller->wire`, whose target and buffer are filled in, on the wire. */
void usb_isochronous_begin(struct usb_controller *controller, uint64_t now);
/* Raises the error flags, and returns the status for the buffer control register. */
uint16_t usb_isochronous_end(struct usb_controller *controller, uint64_t now);

#endif
