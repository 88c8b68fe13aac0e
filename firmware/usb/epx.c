/* Written from section 4.1.2 of the RP2040 data sheet, and its erratum E4. */
#include "firmware/usb/epx.h"

#include <string.h>

#include "firmware/usb/epx_registers.h"
#include "hardware/resets.h"
#include "hardware/structs/timer.h"
#include "pico/platform.h"

#define INTERRUPTS                                                                                 \
    (USB_INTE_HOST_CONN_DIS_BITS | USB_INTE_TRANS_COMPLETE_BITS | USB_INTE_BUFF_STATUS_BITS |      \
     USB_INTE_STALL_BITS | USB_INTE_ERROR_DATA_SEQ_BITS | USB_INTE_ERROR_RX_TIMEOUT_BITS |         \
     USB_INTE_ERROR_CRC_BITS | USB_INTE_ERROR_BIT_STUFF_BITS | USB_INTE_ERROR_RX_OVERFLOW_BITS)

enum {
    BUFFER_SIZE = 64,
    TYPE_CONTROL = 0,
    TYPE_BULK = 2,
    /* Only sectors are streamed. Other replies often end in a short packet, after which the
     * controller may already be fetching into the second buffer what belongs to the next stage. */
    SMALLEST_STREAM = 512,
    TRIES_FOR_A_PACKET = 8,

    NAK_RETRY_US = 16,
    POLL_NAK_RETRY_US = 300,      /* a gap in which stopping cuts no packet short */
    LONGEST_TRANSACTION_US = 200, /* 8 bytes at low speed */
    /* A START_TRANS soon after a STOP_TRANS can be lost, and no document says how soon. If the
     * first wait proves too short, the next start comes in another frame. */
    STOP_US = 30,
    LONG_STOP_US = 1100,
    /* With not even a NAK. It doubles each time, since a NAK to an IN may raise no flag. */
    LOST_START_US = 2000,
    MOST_DOUBLINGS = 6,
    TURN_MS = 2,             /* of NAKs, before the next transfer in the queue gets the wire */
    LONGEST_SLEEP_MS = 2,    /* a longer gap between two polls does not count towards a time-out */
    WRITE_BACK_CYCLES = 200, /* from an error flag to the status of its buffer: 1 us is ample */
};

static struct {
    struct epx_transfer *queue; /* its head is on the wire */
    bool is_running, is_suspended, must_rest;
    bool is_double, has_ended;
    uint8_t oldest, armed; /* which buffer completes next, and how many are the controller's */
    uint8_t failures, silent_starts; /* since the head's last packet */
    uint16_t offered;                /* bytes that have had a buffer */
    uint16_t idle_ms;                /* since the head's last packet */
    uint32_t polled_ms;
    uint32_t active_us; /* the last start, stop or packet */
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
    epx.has_ended = epx.must_rest = false;
    epx.is_running = true;
    epx.active_us = timer_hw->timerawl;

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
    epx.is_running = false;
    epx.active_us = timer_hw->timerawl;
    while (timer_hw->timerawl - epx.active_us <= wait_us) {
        tight_loop_contents();
    }
}

static uint32_t quiet_us(void)
{
    return timer_hw->timerawl - epx.active_us;
}

static void launch_if_possible(void)
{
    if (epx.queue && !epx.is_suspended && (!epx.must_rest || quiet_us() > LONG_STOP_US)) {
        launch();
    }
}

/* Takes the head off the queue. The controller has ended it, or has been stopped. */
static struct epx_transfer *dequeue(void)
{
    struct epx_transfer *transfer = epx.queue;
    epx.queue = transfer->next;
    epx.is_running = false;
    epx.failures = epx.silent_starts = 0;
    epx.idle_ms = 0;
    return transfer;
}

static void enqueue(struct epx_transfer *transfer)
{
    struct epx_transfer **link = &epx.queue;
    while (*link) {
        link = &(*link)->next;
    }
    transfer->next = NULL;
    *link = transfer;
}

static void complete(enum pipe_status status)
{
    dequeue()->status = status;
    usbh_dpram->epx_buf_ctrl = 0;
    clear_flags();
}

/* Returns true, with what the controller wrote, if it has finished with the oldest buffer. */
static bool is_buffer_done(const struct epx_transfer *transfer, uint16_t *control)
{
    const uint16_t done = transfer->token == EPX_IN ? USB_BUF_CTRL_FULL : 0;
    unsigned half = epx.oldest;
    if (!epx.is_double) {
        if (!(usb_hw->buf_status & EPX_BIT)) {
            return false;
        }
        /* Erratum E4: the status may go to the other half, and leave this one available. */
        half = (*buffer_control(0) & USB_BUF_CTRL_AVAIL) != 0;
    }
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
    epx.failures = epx.silent_starts = 0;
    epx.idle_ms = 0;
    epx.active_us = timer_hw->timerawl;
    return true;
}

/* Takes in the buffers that are done. Returns false if the transfer cannot be trusted. */
static bool collect_buffers(struct epx_transfer *transfer)
{
    for (;;) {
        uint16_t control;
        const bool is_done = epx.armed && is_buffer_done(transfer, &control);
        /* Looked at after the buffer: a repeated or damaged packet may have been stored like a
         * good one. */
        const uint32_t flags = usb_hw->sie_status;
        transfer->had_wrong_toggle = flags & USB_SIE_STATUS_DATA_SEQ_ERROR_BITS;
        if (transfer->had_wrong_toggle || !is_done) {
            return !transfer->had_wrong_toggle;
        }
        if (transfer->token == EPX_IN && (flags & DATA_ERRORS)) {
            return false;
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

/* Returns false if a damaged packet may have completed a buffer. Otherwise the flags are cleared,
 * so that the controller's own next try can be taken. */
static bool clear_data_errors(const struct epx_transfer *transfer)
{
    if (transfer->token != EPX_IN || !(usb_hw->sie_status & DATA_ERRORS)) {
        return true;
    }
    uint16_t control;
    usb_hw->sie_status = DATA_ERRORS;
    busy_wait_at_least_cycles(WRITE_BACK_CYCLES);
    return !epx.armed || !is_buffer_done(transfer, &control);
}

/* Stops the controller, and takes in what it did before it stopped. Returns true if the transfer
 * is still at the head of the queue, to be carried on with. */
static bool interrupt(struct epx_transfer *transfer, uint32_t wait_us)
{
    const bool has_error = usb_hw->sie_status & WIRE_ERRORS;
    const bool is_undamaged = clear_data_errors(transfer);
    stop(wait_us);
    const bool is_intact = is_undamaged && collect_buffers(transfer);
    if (is_intact && is_complete(transfer)) {
        complete(PIPE_DONE);
    } else if (is_intact && (usb_hw->sie_status & USB_SIE_STATUS_STALL_REC_BITS)) {
        complete(PIPE_STALLED);
    } else if (!is_intact || (has_error && ++epx.failures >= TRIES_FOR_A_PACKET)) {
        complete(PIPE_FAILED);
    }
    return transfer->status == PIPE_BUSY;
}

static void give_up(struct epx_transfer *transfer, uint32_t wait_us)
{
    if (interrupt(transfer, wait_us)) {
        complete(PIPE_FAILED);
    }
}

static void count_time(struct epx_transfer *transfer, uint32_t now_ms)
{
    const uint32_t gap_ms = now_ms - epx.polled_ms;
    const uint16_t elapsed_ms = gap_ms < LONGEST_SLEEP_MS ? gap_ms : LONGEST_SLEEP_MS;
    transfer->elapsed_ms += elapsed_ms;
    if (epx.idle_ms <= TURN_MS) {
        epx.idle_ms += elapsed_ms;
    }
}

/* Returns false if the transfer is only waiting. */
static bool attend_to(struct epx_transfer *transfer)
{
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
        interrupt(transfer, LONGEST_TRANSACTION_US);
    } else if (transfer->is_poll && flags & USB_SIE_STATUS_NAK_REC_BITS) {
        give_up(transfer, STOP_US);
    } else if (transfer->timeout_ms && transfer->elapsed_ms > transfer->timeout_ms) {
        give_up(transfer, LONGEST_TRANSACTION_US);
    } else if (!epx.is_double && !epx.armed && transfer->token != EPX_SETUP) {
        epx.is_running = false;
    } else if (!(flags & USB_SIE_STATUS_NAK_REC_BITS) && quiet_us() > (uint32_t)LOST_START_US
                                                                          << epx.silent_starts) {
        interrupt(transfer, LONGEST_TRANSACTION_US);
        epx.must_rest = true;
        epx.silent_starts += epx.queue == transfer && epx.silent_starts < MOST_DOUBLINGS;
    } else if (transfer->next && epx.idle_ms > TURN_MS) {
        if (interrupt(transfer, LONGEST_TRANSACTION_US)) {
            enqueue(dequeue());
        }
    } else {
        while (epx.is_double && epx.armed < 2 && epx.offered < transfer->size) {
            arm_buffer(transfer, 0);
        }
        /* A NAK raises no interrupt, but it comes at once if it comes at all. */
        return transfer->is_poll && quiet_us() < POLL_NAK_RETRY_US;
    }
    return true;
}

bool epx_poll(uint32_t now_ms)
{
    if (epx.is_suspended) {
        return false;
    }
    bool has_worked;
    if (epx.is_running) {
        count_time(epx.queue, now_ms);
        has_worked = attend_to(epx.queue);
    } else {
        has_worked = epx.queue && !epx.must_rest;
        if (usb_hw->ints & ~USB_INTS_HOST_CONN_DIS_BITS) {
            clear_flags(); /* a late report would keep the core from sleeping */
        }
    }
    epx.polled_ms = now_ms;
    if (!epx.is_running) {
        launch_if_possible();
    }
    return has_worked;
}

void epx_submit(struct epx_transfer *transfer)
{
    transfer->status = PIPE_BUSY;
    transfer->moved = transfer->elapsed_ms = 0;
    enqueue(transfer);
    if (!epx.is_running) {
        launch_if_possible();
    }
}

void epx_abort(struct epx_transfer *transfer)
{
    if (epx.queue == transfer && epx.is_running) {
        give_up(transfer, LONGEST_TRANSACTION_US);
    } else if (epx.queue == transfer) {
        dequeue()->status = PIPE_FAILED;
    }
    for (struct epx_transfer *before = epx.queue; before; before = before->next) {
        if (before->next == transfer) {
            before->next = transfer->next;
            transfer->status = PIPE_FAILED;
        }
    }
}

bool epx_has_work(void)
{
    return epx.queue;
}

void epx_suspend(void)
{
    epx.is_suspended = true;
    if (epx.is_running) {
        interrupt(epx.queue, LONGEST_TRANSACTION_US);
    }
}

void epx_resume(void)
{
    epx.is_suspended = false;
    if (!epx.is_running) {
        launch_if_possible();
    }
}

void epx_reset_bus(void)
{
    usb_hw->sie_ctrl = CONTROL_BASE | USB_SIE_CTRL_RESET_BUS_BITS;
}

void epx_init(void)
{
    memset(&epx, 0, sizeof epx);
    reset_unreset_block_num_wait_blocking(RESET_USBCTRL);
    memset(usbh_dpram, 0, offsetof(usb_host_dpram_t, epx_data));
    usb_hw->muxing = USB_USB_MUXING_TO_PHY_BITS | USB_USB_MUXING_SOFTCON_BITS;
    /* The port's 5 V comes straight from the slot, and no pin senses it. */
    usb_hw->pwr = USB_USB_PWR_VBUS_DETECT_BITS | USB_USB_PWR_VBUS_DETECT_OVERRIDE_EN_BITS;
    usb_hw->main_ctrl = USB_MAIN_CTRL_CONTROLLER_EN_BITS | USB_MAIN_CTRL_HOST_NDEVICE_BITS;
    usb_hw->sie_ctrl = CONTROL_BASE;
    usb_hw->inte = INTERRUPTS;
}
