/*
 * A low-speed boot keyboard on which nobody types: a device that is no disk, and that needs
 * preambles behind a hub.
 */
#ifndef CARTSIM_USB_KEYBOARD_H
#define CARTSIM_USB_KEYBOARD_H

#include "cartsim/usb/device.h"

void usb_keyboard_init(struct usb_device *keyboard, const struct usb_referee *referee);

#endif
