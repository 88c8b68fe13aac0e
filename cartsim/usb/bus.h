/*
 * All that is plugged into the cartridge's USB socket, a packet at a time. The controller drives
 * it, and so can a test on the host.
 *
 *   socket -- stick              socket -- hub -+- 1: keyboard
 *   socket -- keyboard                          +- 2: stick (or the spare, after a swap)
 *   socket -- sound card                        +- 3: second stick
 *                                               +- 4: sound card
 *
 * A stick's faults meet the stick and the spare, never the second stick.
 */
#ifndef CARTSIM_USB_BUS_H
#define CARTSIM_USB_BUS_H

#include "cartsim/usb/hub.h"
#include "cartsim/usb/sound_card.h"
#include "cartsim/usb/stick.h"

enum usb_stick_role {
    USB_FIRST_STICK,
    USB_SECOND_STICK,
    USB_SPARE_STICK,
    USB_STICKS,
};

struct usb_bus_config {
    struct usb_medium media[USB_STICKS];
    struct stick_config stick;
    struct sound_config sound;
    bool has_keyboard;
    uint64_t keyboard_at; /* when it is plugged into the hub */
    bool has_hub;         /* more than one device gets one anyway */
    uint8_t hub_interval_ms;
    struct usb_referee referee;
};

#define USB_BUS_DEFAULTS                                                                           \
    {                                                                                              \
        .stick = STICK_DEFAULTS, .sound = SOUND_CARD_DEFAULTS, .hub_interval_ms = 255              \
    }

/* It points into itself, so it must not move after init. */
struct usb_bus {
    struct usb_bus_config config;
    struct usb_faults *faults, no_faults;
    struct stick sticks[USB_STICKS];
    struct usb_hub hub;
    struct usb_device keyboard;
    struct sound_card sound_card;
    unsigned sound_pluggings; /* how many have happened; odd: the card is in */

    struct stick *stick; /* the first or the spare: the one in use */
    bool powered, stick_plugged, hub_plugged;
    uint32_t connections; /* goes up each time that something appears in the socket */
    uint64_t next_event;
    uint64_t replug_at, replug_hub_at, insert_at, keyboard_at;
    uint64_t bounce_at, bounce_end;
    unsigned bounces;
    struct usb_device *sender; /* of the data that awaits its ACK */
    uint64_t transactions, naks, resets;
};

/* Powers everything at time 0. `faults` stays the caller's, who may arm more at any time. */
void usb_bus_init(struct usb_bus *bus, const struct usb_bus_config *config,
                  struct usb_faults *faults);
void usb_bus_set_power(struct usb_bus *bus, uint64_t now, bool on);

/* Carries out the faults that are due. Call it at `next_event`, and after arming an unplug. */
void usb_bus_run(struct usb_bus *bus, uint64_t now);

enum usb_speed usb_bus_speed(struct usb_bus *bus);
/* A reset of the socket's device, from `now` to `end`. It answers 10 ms after that. */
void usb_bus_reset(struct usb_bus *bus, uint64_t now, uint64_t end);
enum usb_reply usb_bus_transact(struct usb_bus *bus, uint64_t now, struct usb_packet *packet);
/* Returns true if a USB_IN is answered. */
bool usb_bus_isochronous(struct usb_bus *bus, uint64_t now, struct usb_isochronous *packet);
void usb_bus_start_frame(struct usb_bus *bus, uint64_t now);
/* The host's ACK for USB_DATA. Without it the device sends the same again. */
void usb_bus_acknowledge(struct usb_bus *bus, uint64_t now, const struct usb_packet *packet);
/* The controller took a garbled packet with no ACK. The wrong toggle that follows is not blamed. */
void usb_bus_lose_step(struct usb_bus *bus, const struct usb_packet *packet);

#endif
