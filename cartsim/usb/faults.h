/*
 * The plan of what goes wrong, and the record of what did.
 *
 *   planned --its time, or its command--> counting packets --> armed --taken--> injected
 *
 * The stick and the bus take an armed fault at the first moment at which it can happen. Only then
 * does it count.
 */
#ifndef CARTSIM_USB_FAULTS_H
#define CARTSIM_USB_FAULTS_H

#include <stddef.h>

#include "cartsim/usb/packet.h"

enum usb_fault_kind {
    /* Bulk-Only Transport. From a fault marked *, reads give junk and writes are dropped. */
    USB_FAULT_STALL, /* in whichever stage comes next */
    USB_FAULT_STALL_COMMAND,
    USB_FAULT_STALL_DATA,
    USB_FAULT_STALL_STATUS,
    USB_FAULT_STALL_CONTROL,
    USB_FAULT_PHASE_ERROR,     /* * */
    USB_FAULT_WRONG_TAG,       /* * */
    USB_FAULT_WRONG_SIGNATURE, /* * */
    USB_FAULT_SHORT_STATUS,    /* * */
    USB_FAULT_SHORT_DATA,      /* the status is "passed", with a residue */
    USB_FAULT_NAK,             /* until reset recovery */
    USB_FAULT_HANG,            /* until the port is reset */
    USB_FAULT_PAUSE,           /* for `length` */
    /* The wire. */
    USB_FAULT_CRC, /* one packet, or all for `length` */
    USB_FAULT_LOST_ACK,
    USB_FAULT_TOGGLE,
    /* SCSI. */
    USB_FAULT_UNIT_ATTENTION,
    USB_FAULT_NOT_READY, /* for `length` */
    USB_FAULT_READ_ERROR,
    USB_FAULT_WRITE_ERROR,
    /* The user's hands. A `length` puts back what was taken out. */
    USB_FAULT_UNPLUG,
    USB_FAULT_REPLUG,
    USB_FAULT_SWAP, /* the stick for the spare one */
    USB_FAULT_UNPLUG_HUB,
    USB_FAULT_REPLUG_HUB,
    USB_FAULT_EJECT,
    USB_FAULT_INSERT,
    USB_FAULT_SWAP_CARD, /* the medium for the spare one */
    USB_FAULT_BOUNCE,    /* the stick's contacts open and close for `length`, and end closed */
    /* The hub's own. */
    USB_FAULT_HUB_STALL,        /* of its next request */
    USB_FAULT_HUB_HALT,         /* of its status endpoint */
    USB_FAULT_HUB_HANG,         /* until it is reset; it still passes packets on */
    USB_FAULT_HUB_BROWN_OUT,    /* it forgets all, and does not disconnect */
    USB_FAULT_PORT_DISABLE,     /* of the stick's port, as after babble */
    USB_FAULT_OVER_CURRENT,     /* the stick's port loses its power */
    USB_FAULT_FAILED_RESET,     /* the device whose port is next reset stays deaf */
    USB_FAULT_STALL_DESCRIPTOR, /* that device refuses its configuration descriptor */
    /* These last, and count each time that they refuse something. */
    USB_FAULT_WRITE_PROTECT,
    USB_FAULT_BAD_READ,
    USB_FAULT_BAD_WRITE,
    USB_FAULT_KINDS,
};

#define USB_FAULT_BIT(kind)          (UINT64_C(1) << (kind))
#define USB_FAULT_RANGE(first, last) (2 * USB_FAULT_BIT(last) - USB_FAULT_BIT(first))
#define USB_HUB_FAULTS               USB_FAULT_RANGE(USB_FAULT_HUB_STALL, USB_FAULT_STALL_DESCRIPTOR)
/* The kinds that pass by themselves and leave the same medium in place. */
#define USB_TRANSIENT_FAULTS USB_FAULT_RANGE(USB_FAULT_STALL, USB_FAULT_UNPLUG)

enum {
    USB_FAULTS_PLANNED_MAX = 256,
    USB_FAULTS_LOGGED_MAX = 4096,
};

enum usb_trigger {
    USB_AT_TIME,
    USB_AT_COMMAND, /* commands, reads and writes each count from 1 */
    USB_AT_READ,
    USB_AT_WRITE,
    USB_AT_SECTOR, /* of 512 bytes: for bad-read and bad-write */
};

struct usb_fault {
    enum usb_fault_kind kind;
    enum usb_trigger trigger;
    uint64_t at;
    uint32_t after_packets; /* bulk packets; 0 is the command block */
    uint64_t length;
};

struct usb_injection {
    enum usb_fault_kind kind;
    uint64_t time;
};

/* All zeroes is a plan with no faults. */
struct usb_faults {
    struct usb_fault planned[USB_FAULTS_PLANNED_MAX];
    size_t planned_count;

    /* One read or write in `period` meets a fault of one of `kinds`, at any of its packets. */
    struct {
        uint64_t seed;
        uint32_t period; /* 0: none does */
        uint64_t kinds;
    } random;

    uint64_t commands[USB_AT_WRITE + 1];
    uint64_t counting, armed; /* a bit for each kind */
    uint32_t packets_left[USB_FAULT_KINDS];
    uint64_t length[USB_FAULT_KINDS];

    uint64_t injected[USB_FAULT_KINDS], total;
    struct usb_injection log[USB_FAULTS_LOGGED_MAX]; /* the first of `total` */
};

extern const char *const usb_fault_names[USB_FAULT_KINDS];

/* Returns false if the plan is full. */
bool usb_faults_plan(struct usb_faults *faults, struct usb_fault fault);
void usb_faults_arm(struct usb_faults *faults, enum usb_fault_kind kind, uint32_t after_packets,
                    uint64_t length);

/* For the bus and the stick: what the triggers count. */
uint64_t usb_faults_next_time(const struct usb_faults *faults);
void usb_faults_see_time(struct usb_faults *faults, uint64_t now);
/* `type` is USB_AT_READ, USB_AT_WRITE, or USB_AT_COMMAND for any other. */
void usb_faults_see_command(struct usb_faults *faults, enum usb_trigger type, uint32_t packets);
void usb_faults_see_packet(struct usb_faults *faults);

static inline bool usb_faults_armed(const struct usb_faults *faults, enum usb_fault_kind kind)
{
    return faults->armed & USB_FAULT_BIT(kind);
}

/* Whether this fault happens now. Its length is then in `length[kind]`. */
bool usb_faults_take(struct usb_faults *faults, uint64_t now, enum usb_fault_kind kind);
/* Whether bad-read or bad-write names one of these sectors. */
bool usb_faults_take_sectors(struct usb_faults *faults, uint64_t now, enum usb_fault_kind kind,
                             uint64_t first, uint32_t count);

#endif
