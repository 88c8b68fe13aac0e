#include "cartsim/usb/controller_engine.h"

#include <string.h>

#include "cartsim/usb/controller_isochronous.h"
#include "image/bytes.h"

#define FRAME_TIME     MILLISECOND
#define CONNECT_TIME   (1 * MILLISECOND)  /* assumed */
#define BUS_RESET_TIME (50 * MILLISECOND) /* assumed: what USB asks of a root port */
#define START_LATENCY  (MICROSECOND / 4)  /* assumed: crossing clocks and reading DPRAM */

#define DATA_STAGES (SIE_CTRL_SEND_DATA | SIE_CTRL_RECEIVE_DATA)

static void complain(const struct usb_controller *controller, uint64_t now, const char *detail)
{
    usb_violation(&controller->bus->config.referee, now, "usb-controller", "%s", detail);
}

static uint32_t endpoint_control(const struct usb_controller *controller, unsigned slot)
{
    return get_le32(controller->dpram +
                    (slot == EPX ? DPRAM_EPX_CONTROL : slot * DPRAM_SLOT_STRIDE));
}

static unsigned buffer_control_address(unsigned slot, unsigned half)
{
    return DPRAM_BUFFER_CONTROLS + slot * DPRAM_SLOT_STRIDE + 2 * half;
}

static bool is_double_buffered(const struct usb_controller *controller)
{
    return endpoint_control(controller, EPX) & EP_CTRL_DOUBLE_BUFFERED;
}

unsigned usb_engine_next_half(const struct usb_controller *controller)
{
    return is_double_buffered(controller) ? controller->epx.selector : 0;
}

static enum usb_token next_token(const struct usb_controller *controller, unsigned slot)
{
    uint32_t request = controller->epx.request;
    if (slot != EPX) {
        return controller->registers[ADDR_ENDP + slot] & ADDR_ENDP_INTEP_OUT ? USB_OUT : USB_IN;
    }
    if (request & SIE_CTRL_SEND_SETUP) {
        return USB_SETUP;
    }
    return request & SIE_CTRL_RECEIVE_DATA ? USB_IN : USB_OUT;
}

static bool has_buffer(const struct usb_controller *controller, unsigned slot)
{
    enum usb_token token = next_token(controller, slot);
    unsigned half = slot == EPX ? usb_engine_next_half(controller) : 0;
    uint16_t state = get_le16(controller->dpram + buffer_control_address(slot, half)) &
                     (BUF_CTRL_AVAILABLE | BUF_CTRL_FULL);
    return token == USB_SETUP ||
           state == (BUF_CTRL_AVAILABLE | (token == USB_OUT ? BUF_CTRL_FULL : 0));
}

static bool uses_preamble(const struct usb_controller *controller, unsigned slot)
{
    return slot == EPX ? controller->epx.request & SIE_CTRL_PREAMBLE_EN
                       : controller->registers[ADDR_ENDP + slot] & ADDR_ENDP_INTEP_PREAMBLE;
}

static bool is_low_speed(const struct usb_controller *controller, unsigned slot)
{
    return controller->speed == USB_LOW_SPEED || uses_preamble(controller, slot);
}

static bool is_host(const struct usb_controller *controller)
{
    return controller->registers[MAIN_CTRL] == MAIN_CTRL_HOST_ENABLED;
}

static bool sends_frames(const struct usb_controller *controller)
{
    uint32_t wanted = controller->speed == USB_FULL_SPEED ? SIE_CTRL_SOF_EN
                      : controller->speed == USB_LOW_SPEED
                          ? SIE_CTRL_KEEP_ALIVE_EN
                          : SIE_CTRL_SOF_EN | SIE_CTRL_KEEP_ALIVE_EN;
    return is_host(controller) && (controller->registers[SIE_CTRL] & wanted);
}

/* ---- Transfers on EPX ---- */

void usb_engine_stop(struct usb_controller *controller)
{
    controller->epx.active = false;
    controller->wire.abandoned = true;
}

void usb_engine_start(struct usb_controller *controller, uint64_t now)
{
    struct usb_epx *epx = &controller->epx;
    uint32_t request = controller->registers[SIE_CTRL];
    if (epx->active && !epx->orphaned) {
        complain(controller, now, "START_TRANS is set while EPX is still at work");
    }
    usb_engine_stop(controller);
    if (!is_host(controller) || !(request & (SIE_CTRL_SEND_SETUP | DATA_STAGES)) ||
        (request & DATA_STAGES) == DATA_STAGES) {
        complain(controller, now, "START_TRANS needs host mode and one direction");
        return;
    }
    if (!sends_frames(controller)) {
        complain(controller, now, "a transfer starts with frames off, so the device is suspended");
    }
    epx->active = true;
    epx->orphaned = controller->speed == USB_DISCONNECTED;
    epx->request = request;
    if (is_double_buffered(controller) || !(controller->variants & USB_SELECTOR_RUNS_ON)) {
        epx->selector = 0;
    }
    epx->ready_at = request & SIE_CTRL_SOF_SYNC ? controller->next_frame : now + START_LATENCY;
}

/* ---- The socket ---- */

void usb_engine_reset_bus(struct usb_controller *controller, uint64_t now)
{
    controller->reset_end = controller->wire_free = now + BUS_RESET_TIME;
    controller->next_frame = NEVER;
    controller->polls_due = 0;
    usb_bus_reset(controller->bus, now, controller->reset_end);
}

static void sense_socket(struct usb_controller *controller, uint64_t now)
{
    uint32_t pins =
        controller->registers[SIE_CTRL] & (SIE_CTRL_PULLDOWN_EN | SIE_CTRL_TRANSCEIVER_PD);
    bool listens = is_host(controller) && pins == SIE_CTRL_PULLDOWN_EN &&
                   (controller->registers[USB_MUXING] & USB_MUXING_TO_PHY);
    enum usb_speed speed = listens ? usb_bus_speed(controller->bus) : USB_DISCONNECTED;

    if (controller->speed != USB_DISCONNECTED) {
        if (speed == controller->speed && controller->connection == controller->bus->connections) {
            return;
        }
        controller->speed = USB_DISCONNECTED;
        controller->speed_changed = controller->epx.orphaned = true;
    }
    if (speed == USB_DISCONNECTED) {
        controller->connect_at = NEVER;
    } else if (now < controller->connect_at) {
        controller->connect_at = earlier(controller->connect_at, now + CONNECT_TIME);
    } else {
        controller->connect_at = NEVER;
        controller->speed = speed;
        controller->connection = controller->bus->connections;
        controller->speed_changed = true;
        if (!(controller->variants & USB_NO_RESET_ON_CONNECT)) {
            usb_engine_reset_bus(controller, now);
        }
    }
}

/* ---- One transaction ---- */

static bool load_buffer(struct usb_controller *controller, uint64_t now)
{
    struct usb_transaction *wire = &controller->wire;
    unsigned half = wire->slot == EPX ? usb_engine_next_half(controller) : 0;
    uint32_t control = wire->endpoint_control = endpoint_control(controller, wire->slot);
    wire->buffer_control = get_le16(controller->dpram + buffer_control_address(wire->slot, half));
    wire->buffer_address = (control & EP_CTRL_BUFFER_ADDRESS) + half * USB_PACKET_MAX;
    wire->packet.data1 = wire->buffer_control & BUF_CTRL_DATA1;
    wire->packet.length = wire->buffer_control & BUF_CTRL_LENGTH;
    wire->is_isochronous = (control & EP_CTRL_TYPE) == EP_CTRL_TYPE_ISOCHRONOUS;

    if (!(control & EP_CTRL_ENABLE)) {
        complain(controller, now, "a transfer uses a disabled endpoint");
        return false;
    }
    if (wire->is_isochronous && (wire->slot != EPX || (control & EP_CTRL_DOUBLE_BUFFERED))) {
        complain(controller, now, "an isochronous transfer is not on EPX with a single buffer");
        return false;
    }
    if (wire->buffer_address < DPRAM_BUFFERS || wire->buffer_address >= DPRAM_SIZE ||
        wire->packet.length >
            (wire->is_isochronous ? DPRAM_SIZE - wire->buffer_address : USB_PACKET_MAX)) {
        complain(controller, now, "a buffer is outside DPRAM's data area, or over 64 bytes long");
        return false;
    }
    memcpy(wire->packet.data, controller->dpram + wire->buffer_address, USB_PACKET_MAX);
    return true;
}

static bool has_wrong_toggle(const struct usb_transaction *wire)
{
    return wire->reply == USB_DATA &&
           wire->packet.data1 != !!(wire->buffer_control & BUF_CTRL_DATA1);
}

/* EPX takes a repeated packet as data, and only raises a flag. Interrupt endpoints ignore it. */
static bool accepts_data(const struct usb_controller *controller)
{
    const struct usb_transaction *wire = &controller->wire;
    bool is_choosy = wire->slot != EPX || (controller->variants & USB_WRONG_TOGGLE_RETRIES);
    if (wire->reply == USB_GARBLED) {
        return controller->variants & (USB_CRC_COMPLETES | USB_CRC_COMPLETES_WITHOUT_ACK);
    }
    return wire->reply == USB_DATA && !(is_choosy && has_wrong_toggle(wire));
}

static void begin_transaction(struct usb_controller *controller, uint64_t now, unsigned slot)
{
    struct usb_transaction *wire = &controller->wire;
    uint32_t target = controller->registers[ADDR_ENDP + slot];
    *wire = (struct usb_transaction){
        .end = NEVER,
        .slot = slot,
        .selector = slot == EPX ? controller->epx.selector : 0,
        .packet = {.token = next_token(controller, slot),
                   .address = target & ADDR_ENDP_ADDRESS,
                   .endpoint = (target >> ADDR_ENDP_ENDPOINT_SHIFT) % USB_ENDPOINTS,
                   .low_speed = is_low_speed(controller, slot)}};
    if (wire->packet.token == USB_SETUP) {
        wire->packet.length = USB_SETUP_SIZE;
        memcpy(wire->packet.data, controller->dpram, USB_SETUP_SIZE);
    } else if (!load_buffer(controller, now)) {
        controller->epx.active &= slot != EPX;
        return;
    }
    if (wire->is_isochronous) {
        usb_isochronous_begin(controller, now);
        return;
    }
    bool preamble = uses_preamble(controller, slot);
    bool is_heard =
        controller->speed == USB_FULL_SPEED || (controller->speed == USB_LOW_SPEED && !preamble);
    wire->reply = is_heard ? usb_bus_transact(controller->bus, now, &wire->packet) : USB_SILENCE;
    bool is_garbled = wire->reply == USB_GARBLED;
    if (is_garbled ? controller->variants & USB_CRC_COMPLETES : accepts_data(controller)) {
        usb_bus_acknowledge(controller->bus, now, &wire->packet);
    } else if (is_garbled && accepts_data(controller)) {
        usb_bus_lose_step(controller->bus, &wire->packet);
    }
    wire->packet.data[wire->packet.length / 2] ^= is_garbled;
    wire->end = now + usb_transaction_time(&wire->packet, wire->reply, preamble);
    controller->wire_free = wire->end;
}

static uint32_t flag_of_reply(const struct usb_controller *controller)
{
    static const uint32_t flags[] = {
        [USB_SILENCE] = SIE_STATUS_RX_TIMEOUT, [USB_ACK] = SIE_STATUS_ACK_REC,
        [USB_NAK] = SIE_STATUS_NAK_REC,        [USB_STALL] = SIE_STATUS_STALL_REC,
        [USB_GARBLED] = SIE_STATUS_CRC_ERROR,
    };
    const struct usb_transaction *wire = &controller->wire;
    if (wire->reply == USB_GARBLED && (controller->variants & USB_BIT_STUFF_ERRORS)) {
        return SIE_STATUS_BIT_STUFF_ERROR;
    }
    if (wire->reply == USB_NAK && wire->packet.token == USB_IN &&
        (controller->variants & USB_NO_NAK_FLAG_ON_IN)) {
        return 0;
    }
    return flags[wire->reply];
}

static void raise_flags(struct usb_controller *controller)
{
    const struct usb_transaction *wire = &controller->wire;
    uint32_t *status = &controller->registers[SIE_STATUS];
    if (wire->slot != EPX) { /* the one set of latches serves the interrupt endpoints too */
        *status &= ~SIE_STATUS_HANDSHAKES;
    }
    *status |= flag_of_reply(controller) | (has_wrong_toggle(wire) ? SIE_STATUS_DATA_SEQ_ERROR : 0);
}

/* Erratum RP2040-E4: the selector picks the half even when there is only one buffer. */
static void write_back(struct usb_controller *controller, uint16_t status)
{
    const struct usb_transaction *wire = &controller->wire;
    put_le16(controller->dpram + buffer_control_address(wire->slot, wire->selector),
             status | (wire->buffer_control & (BUF_CTRL_DATA1 | BUF_CTRL_LAST)));
}

static void report_buffer(struct usb_controller *controller, bool ends_transfer)
{
    const struct usb_transaction *wire = &controller->wire;
    struct usb_epx *epx = &controller->epx;
    bool ends_pair = (wire->endpoint_control & EP_CTRL_INTERRUPT_PER_PAIR) &&
                     (wire->selector == 1 || ends_transfer);
    if (!(wire->endpoint_control & EP_CTRL_INTERRUPT_PER_BUFFER) && !ends_pair) {
        return;
    }
    bool is_odd = wire->slot != EPX && wire->packet.token == USB_OUT;
    controller->registers[BUFF_STATUS] |= 1u << (2 * wire->slot + is_odd);
    if (wire->slot == EPX && epx->done_count < 2) {
        bool names_half = (wire->endpoint_control & EP_CTRL_DOUBLE_BUFFERED) ||
                          !(controller->variants & USB_SHOULD_HANDLE_NEEDS_DOUBLE);
        epx->done[epx->done_count++] = names_half ? wire->selector : 0;
    }
}

/* Returns whether this buffer ends the transfer. */
static bool complete_buffer(struct usb_controller *controller, unsigned length)
{
    const struct usb_transaction *wire = &controller->wire;
    bool receives = wire->packet.token == USB_IN;
    bool is_short = controller->variants & USB_SHORT_PACKET_CONTINUES
                        ? length == 0
                        : length == 0 || length < (wire->buffer_control & BUF_CTRL_LENGTH);
    bool ends_transfer = (wire->buffer_control & BUF_CTRL_LAST) || (receives && is_short);
    if (receives) { /* all of it, even if the buffer asked for less */
        memcpy(controller->dpram + wire->buffer_address, wire->packet.data, length);
    }
    write_back(controller, length | (receives ? BUF_CTRL_FULL : 0));
    report_buffer(controller, ends_transfer);
    return ends_transfer;
}

static uint64_t retry_delay(const struct usb_controller *controller)
{
    unsigned shift = controller->wire.packet.low_speed ? 0 : NAK_POLL_FS_SHIFT;
    return (controller->registers[NAK_POLL] >> shift & NAK_POLL_DELAY) * MICROSECOND;
}

static void end_isochronous(struct usb_controller *controller, uint64_t now)
{
    struct usb_transaction *wire = &controller->wire;
    bool completes = wire->buffer_control & BUF_CTRL_LAST;
    wire->end = NEVER;
    write_back(controller, usb_isochronous_end(controller, now));
    report_buffer(controller, completes);
    controller->registers[SIE_STATUS] |= completes ? SIE_STATUS_TRANS_COMPLETE : 0;
    if (!wire->abandoned) {
        controller->epx.active = !completes;
        controller->epx.ready_at = now + START_LATENCY;
        controller->epx.selector ^= 1;
    }
}

static void end_transaction(struct usb_controller *controller, uint64_t now)
{
    struct usb_transaction *wire = &controller->wire;
    struct usb_epx *epx = &controller->epx;
    bool is_setup = wire->packet.token == USB_SETUP;
    bool moved = wire->reply == USB_ACK || accepts_data(controller);
    bool tries_once =
        wire->slot == EPX && (wire->endpoint_control & EP_CTRL_TYPE) == EP_CTRL_TYPE_INTERRUPT;
    bool completes = false;

    wire->end = NEVER;
    raise_flags(controller);
    if (is_setup) {
        completes = moved && !(epx->request & DATA_STAGES);
    } else if (wire->reply == USB_STALL) {
        write_back(controller, BUF_CTRL_STALL);
    } else if (moved || tries_once) {
        completes = complete_buffer(controller, moved ? wire->packet.length : 0) || !moved;
    }
    if (wire->slot != EPX) {
        return;
    }
    controller->registers[SIE_STATUS] |= completes ? SIE_STATUS_TRANS_COMPLETE : 0;
    if (wire->abandoned) {
        return;
    }
    bool gives_up = (controller->variants & USB_ERROR_ENDS_TRANSFER) &&
                    (wire->reply == USB_SILENCE || wire->reply == USB_GARBLED);
    epx->active = !completes && wire->reply != USB_STALL && !gives_up;
    epx->ready_at = now + (moved ? START_LATENCY : retry_delay(controller));
    if (moved) {
        epx->request &= ~SIE_CTRL_SEND_SETUP;
        epx->selector ^= !is_setup;
    }
}

/* ---- Frames ---- */

static void begin_frame(struct usb_controller *controller, uint64_t now)
{
    uint32_t *registers = controller->registers;
    registers[SOF_RD] = registers[SOF_WR];
    registers[SOF_WR] = (registers[SOF_WR] + 1) & SOF_COUNT;
    controller->frame_began = controller->epx_goes_first = true;
    controller->next_frame = now + FRAME_TIME;
    controller->wire_free = later(controller->wire_free, now + usb_start_of_frame_time());
    usb_bus_start_frame(controller->bus, now);

    for (unsigned slot = 1; slot < USB_SLOTS; slot++) {
        if (controller->frames_to_wait[slot] > 0) {
            controller->frames_to_wait[slot]--;
        } else {
            controller->polls_due |= registers[INT_EP_CTRL] & 1u << slot;
        }
    }
}

static bool fits_in_frame(const struct usb_controller *controller, uint64_t start, unsigned slot)
{
    return start < controller->next_frame &&
           controller->next_frame - start >=
               usb_longest_transaction(is_low_speed(controller, slot));
}

/* When EPX could next use the wire, unless a frame begins first. */
static uint64_t epx_start_time(const struct usb_controller *controller, uint64_t now)
{
    if (!controller->epx.active || !has_buffer(controller, EPX)) {
        return NEVER;
    }
    uint64_t start = later(now, later(controller->wire_free, controller->epx.ready_at));
    return fits_in_frame(controller, start, EPX) ? start : NEVER;
}

static void poll_next(struct usb_controller *controller, uint64_t now)
{
    unsigned slot = __builtin_ctz(controller->polls_due);
    controller->polls_due &= ~(1u << slot);
    if ((controller->registers[INT_EP_CTRL] >> slot & 1) && has_buffer(controller, slot) &&
        fits_in_frame(controller, now, slot)) {
        controller->frames_to_wait[slot] =
            endpoint_control(controller, slot) >> EP_CTRL_INTERVAL_SHIFT & EP_CTRL_INTERVAL;
        begin_transaction(controller, now, slot);
    }
}

/* A poll that follows EPX at once is what overwrites its flags, so EPX gets the first turn. */
static void use_wire(struct usb_controller *controller, uint64_t now)
{
    bool has_turn = controller->epx_goes_first || !controller->polls_due;
    controller->epx_goes_first = false;
    if (has_turn && epx_start_time(controller, now) == now) {
        begin_transaction(controller, now, EPX);
    } else if (controller->polls_due) {
        poll_next(controller, now);
    }
}

void usb_controller_reconsider(struct usb_controller *controller, uint64_t now)
{
    sense_socket(controller, now);
    if (!sends_frames(controller)) {
        controller->next_frame = NEVER;
    } else if (controller->next_frame == NEVER) {
        controller->next_frame = later(now, controller->reset_end) + FRAME_TIME;
    }
    uint64_t wire_event = controller->wire.end;
    if (wire_event == NEVER) {
        wire_event = controller->polls_due ? later(now, controller->wire_free)
                                           : epx_start_time(controller, now);
    }
    controller->next_event = earlier(earlier(wire_event, controller->next_frame),
                                     earlier(controller->connect_at, controller->bus->next_event));
}

void usb_controller_run(struct usb_controller *controller, uint64_t now)
{
    while (controller->next_event <= now) {
        uint64_t time = controller->next_event;
        if (time >= controller->bus->next_event) {
            usb_bus_run(controller->bus, time);
        }
        if (time >= controller->wire.end) {
            (controller->wire.is_isochronous ? end_isochronous : end_transaction)(controller, time);
        }
        if (time >= controller->next_frame) {
            begin_frame(controller, time);
        }
        if (controller->wire.end == NEVER && time >= controller->wire_free) {
            use_wire(controller, time);
        }
        usb_controller_reconsider(controller, time);
    }
}
