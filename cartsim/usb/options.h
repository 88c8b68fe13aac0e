/* What the --usb options ask for. */
#ifndef CARTSIM_USB_OPTIONS_H
#define CARTSIM_USB_OPTIONS_H

#include "cartsim/usb/bus.h"

struct usb_settings {
    struct usb_bus_config bus;
    struct usb_faults faults;
    uint32_t variants;
    const char *images[USB_STICKS], *log, *recording; /* paths, or NULL */
    bool describes_sound_card;
};

/* These return NULL or what is wrong. */
const char *usb_settings_set(struct usb_settings *settings, const char *name, const char *value);
/* For options that make no sense without another. */
const char *usb_settings_check(const struct usb_settings *settings);

#endif
