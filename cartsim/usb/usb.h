/*
 * The USB side of cartsim, as its command line and its board see it: the --usb options, the
 * controller for the chip, the devices plugged into it, and their part of the report.
 */
#ifndef CARTSIM_USB_USB_H
#define CARTSIM_USB_USB_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "cartsim/rp2040/rp2040.h"
#include "cartsim/usb/packet.h"

struct usb;

struct usb_option {
    const char *name;     /* without the dashes; NULL ends the table */
    const char *argument; /* NULL if it takes none */
    const char *help;
};
extern const struct usb_option usb_options[];

/* Returns NULL if memory is short. */
struct usb *usb_create(void);
void usb_destroy(struct usb *usb);

/* These two return NULL, or a message with the cause and the cure. `value` must outlive `usb`. */
const char *usb_set_option(struct usb *usb, const char *name, const char *value);
/* Opens the disk images and plugs everything in. */
const char *usb_start(struct usb *usb, struct usb_referee referee);

/* For rp2040_config. With no option given, it is a controller with an empty socket. The devices
 * keep their power and their state while the chip is reset. */
const struct rp2040_usb *usb_port(struct usb *usb);

/* The MSX is switched off or on, and the devices with it. Call rp2040_usb_changed afterwards. */
void usb_set_power(struct usb *usb, uint64_t now, bool on);

/* Completes the sound card's recording. Returns NULL, or why it could not be written. */
const char *usb_finish(struct usb *usb, uint64_t now);

void usb_print_help(FILE *out);
/* One JSON object, with no key before it and no newline after it. */
void usb_print_json(const struct usb *usb, FILE *out);
/* A line or two; nothing if there is no stick and no sound card. */
void usb_print_summary(const struct usb *usb, FILE *out);

#endif
