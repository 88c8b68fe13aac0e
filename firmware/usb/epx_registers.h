/* Groups of the USB controller's bits, for all code that drives EPX. */
#ifndef FIRMWARE_USB_EPX_REGISTERS_H
#define FIRMWARE_USB_EPX_REGISTERS_H

#include "hardware/structs/usb.h"

/* The last bit is listed for devices only. But EPX reports as EP0, and TinyUSB's drivers set it. */
#define CONTROL_BASE                                                                               \
    (USB_SIE_CTRL_PULLDOWN_EN_BITS | USB_SIE_CTRL_SOF_EN_BITS | USB_SIE_CTRL_KEEP_ALIVE_EN_BITS |  \
     USB_SIE_CTRL_EP0_INT_1BUF_BITS)
/* A packet arrived damaged. The data sheet does not say whether it completes its buffer. */
#define DATA_ERRORS                                                                                \
    (USB_SIE_STATUS_CRC_ERROR_BITS | USB_SIE_STATUS_BIT_STUFF_ERROR_BITS |                         \
     USB_SIE_STATUS_RX_OVERFLOW_BITS)
/* The packet was lost or damaged, and can be tried again. */
#define WIRE_ERRORS (DATA_ERRORS | USB_SIE_STATUS_RX_TIMEOUT_BITS)
#define TRANSFER_FLAGS                                                                             \
    (WIRE_ERRORS | USB_SIE_STATUS_DATA_SEQ_ERROR_BITS | USB_SIE_STATUS_STALL_REC_BITS |            \
     USB_SIE_STATUS_NAK_REC_BITS | USB_SIE_STATUS_ACK_REC_BITS |                                   \
     USB_SIE_STATUS_TRANS_COMPLETE_BITS)

enum {
    EPX_BIT = 1, /* in BUFF_STATUS */
    /* The controller runs at 48 MHz, and must see a register's other bits before its "go" bit. */
    CROSSING_CYCLES = 12,
};

#endif
