/*
 * The RP2040's USB controller in host mode, at register level.
 *
 *   registers, DPRAM <--> controller.c <--> controller_engine.c <--> usb_bus
 *                         (the processor's side)  (frames and transactions)
 *
 *   a frame:  SOF | one EPX packet | interrupt endpoints | EPX packets ... | kept free |
 *
 * docs/internals/simulated-usb.md gives the source of each behaviour.
 * Not modelled: device mode, double-buffered isochronous transfers, suspend and resume, direct
 * control of the pins, bit-stuff and overflow errors, erratum RP2040-E3.
 */
#ifndef CARTSIM_USB_CONTROLLER_H
#define CARTSIM_USB_CONTROLLER_H

#include "cartsim/usb/bus.h"
#include "cartsim/usb/registers.h"

/* Where the data sheet and the reports from silicon leave room for doubt, these select the other
 * reading. A driver should work with both. */
enum usb_variant {
    USB_NO_RESET_ON_CONNECT = 1 << 0,
    USB_SHORT_PACKET_CONTINUES = 1 << 1,
    USB_WRONG_TOGGLE_RETRIES = 1 << 2,
    USB_ISOCHRONOUS_TIMES_OUT = 1 << 3,
    USB_START_LOST_AFTER_STOP = 1 << 4,
    USB_START_LOST_UNTIL_FRAME = 1 << 5,
    USB_CRC_COMPLETES = 1 << 6,
    USB_CRC_COMPLETES_WITHOUT_ACK = 1 << 7,
    USB_ERROR_ENDS_TRANSFER = 1 << 8,
    USB_SELECTOR_RUNS_ON = 1 << 9,
    USB_SHOULD_HANDLE_NEEDS_DOUBLE = 1 << 10,
    USB_NO_NAK_FLAG_ON_IN = 1 << 11,
    USB_BIT_STUFF_ERRORS = 1 << 12,
};

struct usb_epx {
    bool active;
    bool orphaned;    /* its device has left since it started */
    uint32_t request; /* SIE_CTRL at the start, less the stages that are done */
    uint64_t ready_at;
    uint64_t stopping_until; /* a START_TRANS before this is lost */
    unsigned selector;
    unsigned done[2], done_count; /* the halves that BUFF_STATUS has yet to report */
    uint64_t request_written, half_written[2];
};

/* The transaction on the wire. The device has answered; the controller learns of it at `end`. */
struct usb_transaction {
    uint64_t end; /* NEVER: there is none */
    unsigned slot;
    bool abandoned; /* by STOP_TRANS */
    bool is_isochronous;
    uint32_t endpoint_control;
    uint16_t buffer_control;
    unsigned buffer_address, selector;
    struct usb_packet packet;
    enum usb_reply reply;
};

struct usb_controller {
    struct usb_bus *bus;
    uint32_t variants;
    uint32_t registers[USB_REGISTERS];
    uint8_t dpram[DPRAM_SIZE];
    uint64_t next_event;

    enum usb_speed speed;
    uint32_t connection; /* the bus's count when `speed` was sensed */
    bool speed_changed, frame_began;
    uint64_t connect_at, reset_end;

    uint64_t next_frame, wire_free;
    bool epx_goes_first;
    uint16_t polls_due;
    uint16_t frames_to_wait[USB_SLOTS];

    struct usb_epx epx;
    struct usb_transaction wire;
    struct usb_isochronous isochronous; /* the wire's packet, if it is of that kind */
};

void usb_controller_init(struct usb_controller *controller, struct usb_bus *bus, uint32_t variants);
void usb_controller_reset(struct usb_controller *controller, uint64_t now);

/* As in struct rp2040_usb. */
bool usb_controller_read(struct usb_controller *controller, uint64_t now, uint32_t address,
                         unsigned size, uint32_t *value);
bool usb_controller_write(struct usb_controller *controller, uint64_t now, uint32_t address,
                          unsigned size, uint32_t value, uint32_t operand);
void usb_controller_run(struct usb_controller *controller, uint64_t now);
bool usb_controller_irq(const struct usb_controller *controller);

/* Call after changing the bus from outside. */
void usb_controller_reconsider(struct usb_controller *controller, uint64_t now);

#endif
