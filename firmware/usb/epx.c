/* Written from section 4.1.2 of the RP2040 data sheet, and its erratum E4. */
#include "firmware/usb/epx.h"

#include <string.h>

#include "hardware/resets.h"
#include "hardware/structs/timer.h"
#include "hardware/structs/usb.h"
#include "pico/platform.h"

/* The last bit is listed for devices only. But EPX reports as EP0, and TinyUSB's drivers set it. */
#define CONTROL_BASE                                                                               \
    (USB_SIE_CTRL_PULLDOWN_EN_BITS | USB_SIE_CTRL_SOF_EN_BITS | USB_SIE_CTRL_KEEP_ALIVE_EN_BITS |  \
     USB_SIE_CTRL_EP0_INT_1BUF_BITS)
/* The packet was lost or damaged, and can be tried again. */
#define WIRE_ERRORS                                                                                \
    (USB_SIE_STATUS_RX_TIMEOUT_BITS | USB_SIE_STATUS_CRC_ERROR_BITS |                              \
     USB_SIE_STATUS_BIT_STUFF_ERROR_BITS | USB_SIE_STATUS_RX_OVERFLOW_BITS)
#define TRANSFER_FLAGS                                                                             \
    (WIRE_ERRORS | USB_SIE_STATUS_DATA_SEQ_ERROR_BITS | USB_SIE_STATUS_STALL_REC_BITS |            \
     USB_SIE_STATUS_NAK_REC_BITS | USB_SIE_STATUS_ACK_REC_BITS |                                   \
     USB_SIE_STATUS_TRANS_COMPLETE_BITS)
#define INTERRUPTS                                                                                 \
    (USB_INTE_HOST_CONN_DIS_BITS | USB_INTE_TRANS_COMPLETE_BITS | USB_INTE_BUFF_STATUS_BITS |      \
     USB_INTE_STALL_BITS | USB_INTE_ERROR_DATA_SEQ_BITS | USB_INTE_ERROR_RX_TIMEOUT_BITS |         \
     USB_INTE_ERROR_CRC_BITS)

enum {
    EPX_BIT = 1, /* in BUFF_STATUS */
    BUFFER_SIZE = 64,
    TYPE_CONTROL = 0,
    TYPE_BULK = 2,
    /* Only sectors are streamed. Other replies often end in a short packet, after which the
     * controller may already be fetching into the second buffer what belongs to the next stage. */
    SMALLEST_STREAM = 512,
    TRIES_FOR_A_PACKET = 8,

    /* The controller runs at 48 MHz, and must see a register's other bits before its "go" bit. */
    CROSSING_CYCLES = 12,
    NAK_RETRY_US = 16,
    POLL_NAK_RETRY_US = 300,      /* a gap in which stopping cuts no packet short */
    LONGEST_TRANSACTION_US = 200, /* 8 bytes at low speed */
    STOP_US = 2,
};

static struct {
    struct epx_transfer *queue; /* its head is on the wire */
    bool is_double, is_timing, has_ended;
    uint8_t oldest, armed; /* which buffer completes next, and how many are the controller's */
    uint8_t failures;
    uint16_t offered; /* bytes that have had a buffer */
    uint32_t began_ms;
} epx;

static uint8_t *buffer(unsigned half)
{
    return usbh_dpram->epx_data + half * BUFFER_SIZE;
}

static io_rw_16 *buffer_control(unsigned half)
{
    return (io_rw_16 *)&usbh_dpram->epx_buf_ctrl + half;
}

static uint16_t packet_length(const struct epx_transfer *transfer, uint16_t offset)
{
    const uint16_t left = transfer->size - offset;
    return left < transfer->packet_size ? left : transfer->packet_size;
}

static void arm_buffer(const struct epx_transfer *transfer, uint16_t flags)
{
    const unsigned half = epx.oldest ^ epx.armed;
    const uint16_t length = packet_length(transfer, epx.offered);
    if (transfer->token == EPX_IN) {
        flags |= transfer->packet_size; /* so that surplus bytes show in the length */
    } else {
        memcpy(buffer(half), transfer->data + epx.offered, length);
        flags |= USB_BUF_CTRL_FULL | length;
    }
    epx.offered += length;
    if (transfer->toggle ^ epx.armed) {
        flags |= USB_BUF_CTRL_DATA1_PID;
    }
    if (!epx.is_double || epx.offered == transfer->size) {
        flags |= USB_BUF_CTRL_LAST;
    }
    epx.armed++;
    *buffer_control(half) = flags;
    busy_wait_at_least_cycles(CROSSING_CYCLES);
    *buffer_control(half) = flags | USB_BUF_CTRL_AVAIL;
}

static void clear_flags(void)
{
    usb_hw->sie_status = TRANSFER_FLAGS;
    usb_hw->buf_status = EPX_BIT;
    usb_hw->buf_status = EPX_BIT; /* it holds one report for each buffer */
}

/* Starts, or carries on with, the transfer at the head of the queue. */
static void launch(void)
{
    static const uint32_t commands[] = {
        [EPX_OUT] = USB_SIE_CTRL_SEND_DATA_BITS,
        [EPX_IN] = USB_SIE_CTRL_RECEIVE_DATA_BITS,
        [EPX_SETUP] = USB_SIE_CTRL_SEND_SETUP_BITS,
    };
    const struct epx_transfer *transfer = epx.queue;
    epx.is_double = transfer->size >= SMALLEST_STREAM &&
                    transfer->size - transfer->moved > transfer->packet_size;
    epx.offered = transfer->moved;
    epx.oldest = epx.armed = 0;
    epx.has_ended = false;

    clear_flags();
    usbh_dpram->epx_buf_ctrl = 0;
    usbh_dpram->epx_ctrl = EP_CTRL_ENABLE_BITS | EP_CTRL_INTERRUPT_PER_BUFFER |
                           (epx.is_double ? EP_CTRL_DOUBLE_BUFFERED_BITS : 0) |
                           (transfer->endpoint ? TYPE_BULK : TYPE_CONTROL)
                               << EP_CTRL_BUFFER_TYPE_LSB |
                           offsetof(usb_host_dpram_t, epx_data);
    if (transfer->token == EPX_SETUP) {
        for (unsigned i = 0; i < PIPES_SETUP_SIZE; i++) {
            usbh_dpram->setup_packet[i] = transfer->data[i];
        }
    } else {
        arm_buffer(transfer, USB_BUF_CTRL_SEL);
        if (epx.is_double) {
            arm_buffer(transfer, 0);
        }
    }

    const uint32_t retry_us = transfer->is_poll ? POLL_NAK_RETRY_US : NAK_RETRY_US;
    const uint32_t control = CONTROL_BASE | commands[transfer->token] |
                             (transfer->needs_preamble ? USB_SIE_CTRL_PREAMBLE_EN_BITS : 0);
    usb_hw->nak_poll = retry_us << USB_NAK_POLL_DELAY_FS_LSB | retry_us
                                                                   << USB_NAK_POLL_DELAY_LS_LSB;
    usb_hw->dev_addr_ctrl = transfer->address | transfer->endpoint << USB_ADDR_ENDP_ENDPOINT_LSB;
    usb_hw->sie_ctrl = control;
    busy_wait_at_least_cycles(CROSSING_CYCLES);
    usb_hw->sie_ctrl = control | USB_SIE_CTRL_START_TRANS_BITS;
}

/* A transaction that is on the wire still runs to its end, so that takes waiting out. */
static void stop(uint32_t wait_us)
{
    usb_hw->sie_ctrl = CONTROL_BASE | USB_SIE_CTRL_STOP_TRANS_BITS;
    for (const uint32_t began = timer_hw->timerawl; timer_hw->timerawl - began <= wait_us;) {
        tight_loop_contents();
    }
}

static void begin_next(void)
{
    epx.failures = 0;
    epx.is_timing = false;
    if (epx.queue) {
        launch();
    } else {
        usbh_dpram->epx_buf_ctrl = 0;
        clear_flags();
    }
}

static void complete(enum pipe_status status)
{
    epx.queue->status = status;
    epx.queue = epx.queue->next;
    begin_next();
}

/* Returns true, with what the controller wrote, if it has finished with the oldest buffer. */
static bool is_buffer_done(const struct epx_transfer *transfer, uint16_t *control)
{
    unsigned half = epx.oldest;
    if (!epx.is_double) {
        if (!(usb_hw->buf_status & EPX_BIT)) {
            return false;
        }
        half = usb_hw->buf_cpu_should_handle & EPX_BIT; /* erratum E4 */
    }
    const uint16_t done = transfer->token == EPX_IN ? USB_BUF_CTRL_FULL : 0;
    const bool is_done = (*buffer_control(half) & (USB_BUF_CTRL_AVAIL | USB_BUF_CTRL_FULL)) == done;
    /* Once more: a read that meets the controller's write may mix new flags with the old length. */
    *control = *buffer_control(half);
    return is_done;
}

/* Returns false if the device sent more than was asked for. */
static bool take_packet(struct epx_transfer *transfer, uint16_t control)
{
    uint16_t length = packet_length(transfer, transfer->moved);
    if (transfer->token == EPX_IN) {
        const uint16_t received = control & USB_BUF_CTRL_LEN_MASK;
        if (received > length && !transfer->is_poll) {
            return false;
        }
        length = received < length ? received : length;
        memcpy(transfer->data + transfer->moved, buffer(epx.oldest), length);
    }
    transfer->moved += length;
    transfer->toggle = !transfer->toggle;
    epx.has_ended |= length < transfer->packet_size || transfer->moved == transfer->size;
    epx.oldest ^= epx.is_double;
    epx.armed--;
    epx.failures = 0;
    return true;
}

/* Takes in the buffers that are done. Returns false if the transfer cannot be trusted. */
static bool collect_buffers(struct epx_transfer *transfer)
{
    for (;;) {
        uint16_t control;
        const bool is_done = epx.armed && is_buffer_done(transfer, &control);
        /* Looked at after the buffer: a repeated packet may have been stored like a new one. */
        transfer->had_wrong_toggle = usb_hw->sie_status & USB_SIE_STATUS_DATA_SEQ_ERROR_BITS;
        if (transfer->had_wrong_toggle || !is_done) {
            return !transfer->had_wrong_toggle;
        }
        if (!take_packet(transfer, control)) {
            return false;
        }
    }
}

static bool is_complete(const struct epx_transfer *transfer)
{
    return transfer->token == EPX_SETUP ? usb_hw->sie_status & USB_SIE_STATUS_TRANS_COMPLETE_BITS
                                        : epx.has_ended;
}

/* Stops the controller, and then sees what it has achieved in spite of everything. */
static void interrupt(struct epx_transfer *transfer, uint32_t wait_us, bool may_retry)
{
    stop(wait_us);
    const bool is_valid = collect_buffers(transfer);
    if (is_valid && is_complete(transfer)) {
        complete(PIPE_DONE);
    } else if (is_valid && usb_hw->sie_status & USB_SIE_STATUS_STALL_REC_BITS) {
        complete(PIPE_STALLED);
    } else if (is_valid && may_retry && ++epx.failures < TRIES_FOR_A_PACKET) {
        launch();
    } else {
        complete(PIPE_FAILED);
    }
}

static bool has_timed_out(const struct epx_transfer *transfer, uint32_t now_ms)
{
    if (!epx.is_timing) {
        epx.is_timing = true;
        epx.began_ms = now_ms;
    }
    return transfer->timeout_ms && now_ms - epx.began_ms > transfer->timeout_ms;
}

bool epx_poll(uint32_t now_ms)
{
    struct epx_transfer *transfer = epx.queue;
    if (!transfer) {
        if (usb_hw->ints & ~USB_INTS_HOST_CONN_DIS_BITS) {
            clear_flags(); /* a late report would keep the core from sleeping */
        }
        return false;
    }
    if (epx.is_double) {
        usb_hw->buf_status = EPX_BIT; /* it only wakes the core: the buffers tell the rest */
    }

    const uint32_t flags = usb_hw->sie_status;
    if (!collect_buffers(transfer)) {
        stop(LONGEST_TRANSACTION_US);
        complete(PIPE_FAILED);
    } else if (is_complete(transfer) && !epx.armed) {
        complete(PIPE_DONE);
    } else if (epx.has_ended || flags & (WIRE_ERRORS | USB_SIE_STATUS_STALL_REC_BITS)) {
        interrupt(transfer, LONGEST_TRANSACTION_US, true);
    } else if (transfer->is_poll && flags & USB_SIE_STATUS_NAK_REC_BITS) {
        interrupt(transfer, STOP_US, false);
    } else if (has_timed_out(transfer, now_ms)) {
        interrupt(transfer, LONGEST_TRANSACTION_US, false);
    } else if (!epx.is_double && !epx.armed && transfer->token != EPX_SETUP) {
        launch();
    } else {
        while (epx.is_double && epx.armed < 2 && epx.offered < transfer->size) {
            arm_buffer(transfer, 0);
        }
        return transfer->is_poll; /* a NAK raises no interrupt */
    }
    return true;
}

void epx_submit(struct epx_transfer *transfer)
{
    transfer->status = PIPE_BUSY;
    transfer->moved = 0;
    transfer->next = NULL;
    struct epx_transfer **link = &epx.queue;
    while (*link) {
        link = &(*link)->next;
    }
    *link = transfer;
    if (epx.queue == transfer) {
        begin_next();
    }
}

void epx_abort(struct epx_transfer *transfer)
{
    if (epx.queue == transfer) {
        stop(LONGEST_TRANSACTION_US);
        complete(PIPE_FAILED);
    }
    for (struct epx_transfer *before = epx.queue; before; before = before->next) {
        if (before->next == transfer) {
            before->next = transfer->next;
            transfer->status = PIPE_FAILED;
        }
    }
}

void epx_reset_bus(void)
{
    usb_hw->sie_ctrl = CONTROL_BASE | USB_SIE_CTRL_RESET_BUS_BITS;
}

void epx_init(void)
{
    epx.queue = NULL;
    reset_unreset_block_num_wait_blocking(RESET_USBCTRL);
    memset(usbh_dpram, 0, offsetof(usb_host_dpram_t, epx_data));
    usb_hw->muxing = USB_USB_MUXING_TO_PHY_BITS | USB_USB_MUXING_SOFTCON_BITS;
    /* The port's 5 V comes straight from the slot, and no pin senses it. */
    usb_hw->pwr = USB_USB_PWR_VBUS_DETECT_BITS | USB_USB_PWR_VBUS_DETECT_OVERRIDE_EN_BITS;
    usb_hw->main_ctrl = USB_MAIN_CTRL_CONTROLLER_EN_BITS | USB_MAIN_CTRL_HOST_NDEVICE_BITS;
    usb_hw->sie_ctrl = CONTROL_BASE;
    usb_hw->inte = INTERRUPTS;
}
