/* What the devices saw, for cartsim's report. */
#ifndef CARTSIM_USB_REPORT_H
#define CARTSIM_USB_REPORT_H

#include "cartsim/usb/bus.h"

void usb_report_json(const struct usb_bus *bus, FILE *out);
void usb_report_summary(const struct usb_bus *bus, FILE *out);

#endif
