/* What the controller's registers set in motion. */
#ifndef CARTSIM_USB_CONTROLLER_ENGINE_H
#define CARTSIM_USB_CONTROLLER_ENGINE_H

#include "cartsim/usb/controller.h"

void usb_engine_start(struct usb_controller *controller, uint64_t now);
void usb_engine_stop(struct usb_controller *controller);
void usb_engine_reset_bus(struct usb_controller *controller, uint64_t now);

/* The half of EPX's buffer control register that the controller looks at next. */
unsigned usb_engine_next_half(const struct usb_controller *controller);

#endif
