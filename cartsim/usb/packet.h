/*
 * One USB transaction, as a host and a device see it.
 *
 *   SETUP or OUT:  token, data -->  ACK, NAK, STALL or silence
 *   IN:            token       -->  data, NAK, STALL or silence;  then the host's ACK
 *
 * Not modelled: line states, bit patterns and CRCs (a packet is either good or garbled), high
 * speed, suspend.
 */
#ifndef CARTSIM_USB_PACKET_H
#define CARTSIM_USB_PACKET_H

#include <stdbool.h>
#include <stdint.h>

#include "cartsim/units.h"

enum {
    USB_PACKET_MAX = 64,
    USB_ISOCHRONOUS_MAX = 1023,
    USB_SETUP_SIZE = 8,
};

/* The values are those of the controller's SPEED field. */
enum usb_speed {
    USB_DISCONNECTED,
    USB_LOW_SPEED,
    USB_FULL_SPEED,
};

enum usb_token {
    USB_SETUP,
    USB_OUT,
    USB_IN,
};

enum usb_reply {
    USB_SILENCE,
    USB_ACK,
    USB_NAK,
    USB_STALL,
    USB_DATA,
    USB_GARBLED, /* data with a bad CRC */
};

/* For USB_IN the host sets `data1` to the toggle that it expects, so that a mistake of its own can
 * be told from an injected one. USB_DATA then replaces `data1`, `length` and `data`. */
struct usb_packet {
    enum usb_token token;
    uint8_t address, endpoint;
    bool low_speed;
    bool data1;
    unsigned length;
    uint8_t data[USB_PACKET_MAX];
};

/* An isochronous transaction has no handshake. For USB_IN the device fills in `length` and `data`.
 */
struct usb_isochronous {
    enum usb_token token;
    uint8_t address, endpoint;
    bool data1;
    unsigned length;
    uint8_t data[USB_ISOCHRONOUS_MAX];
};

/* Hears of each rule that the host breaks. The run goes on. */
struct usb_referee {
    void (*violation)(void *context, uint64_t time, const char *rule, const char *detail);
    void *context;
};

void usb_violation(const struct usb_referee *referee, uint64_t time, const char *rule,
                   const char *format, ...) __attribute__((format(printf, 4, 5)));

/* How long a transaction keeps the wire busy, with bit stuffing and the gaps between packets.
 * `preamble` is for a low-speed device behind a hub. */
uint64_t usb_transaction_time(const struct usb_packet *packet, enum usb_reply reply, bool preamble);
/* The longest that any transaction at this speed can take. */
uint64_t usb_longest_transaction(bool low_speed);
uint64_t usb_isochronous_time(const struct usb_isochronous *packet);
uint64_t usb_start_of_frame_time(void);
/* Before a frame's start, the wire must be idle for this long. */
uint64_t usb_end_of_frame_time(void);

#endif
