/* How a stick describes itself, truthfully or not. */
#ifndef CARTSIM_USB_STICK_DESCRIPTORS_H
#define CARTSIM_USB_STICK_DESCRIPTORS_H

#include "cartsim/usb/stick.h"

/* Sets up `stick->device` from the stick's quirks and serial number. */
void stick_describe(struct stick *stick, const struct usb_class *class,
                    const struct usb_referee *referee);
unsigned stick_interface_number(const struct stick *stick);

#endif
