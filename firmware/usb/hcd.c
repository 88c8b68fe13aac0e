/* TinyUSB needs only control transfers and hubs' status from us. A stick's pipes bypass it. */
#include "firmware/usb/hcd.h"

#include "firmware/usb/epx.h"
#include "hardware/structs/usb.h"
#include "host/hcd.h"
#include "host/usbh.h"

enum {
    ROOT = 0,
    FIRST_HUB = CFG_TUH_DEVICE_MAX + 1,
    ADDRESSES = FIRST_HUB + CFG_TUH_HUB,
    SPEED_LOW = 1,
    CONTROL_TIMEOUT_MS = 500, /* what USB allows each stage of a standard request */
    POLL_TIMEOUT_MS = 4,
};

struct hub {
    struct epx_transfer transfer;
    bool is_wanted, is_submitted;
    uint8_t interval_ms;
    uint32_t polled_ms;
};

static struct {
    bool is_connected, is_resetting;
    bool is_control_submitted;
    struct epx_transfer control;
    uint8_t setup[PIPES_SETUP_SIZE];
    uint8_t control_packet_sizes[ADDRESSES];
    struct hub hubs[CFG_TUH_HUB];
} state;

static unsigned root_speed(void)
{
    return (usb_hw->sie_status & USB_SIE_STATUS_SPEED_BITS) >> USB_SIE_STATUS_SPEED_LSB;
}

static void acknowledge_root_change(void)
{
    usb_hw->sie_status = USB_SIE_STATUS_SPEED_BITS;
}

static struct hub *hub_at(uint8_t address)
{
    return address >= FIRST_HUB && address < ADDRESSES ? &state.hubs[address - FIRST_HUB] : NULL;
}

static void report(const struct epx_transfer *transfer)
{
    static const uint8_t results[] = {
        [PIPE_DONE] = XFER_RESULT_SUCCESS,
        [PIPE_STALLED] = XFER_RESULT_STALLED,
        [PIPE_FAILED] = XFER_RESULT_FAILED,
    };
    hcd_event_xfer_complete(transfer->address,
                            tu_edpt_addr(transfer->endpoint, transfer->token == EPX_IN),
                            transfer->token == EPX_SETUP ? PIPES_SETUP_SIZE : transfer->moved,
                            results[transfer->status], false);
}

static bool poll_root(void)
{
    if (!(usb_hw->ints & USB_INTS_HOST_CONN_DIS_BITS) &&
        (state.is_resetting || state.is_connected == (root_speed() != 0))) {
        return false;
    }
    acknowledge_root_change();
    if (state.is_resetting) {
        return false; /* the data sheet does not say how our own reset shows here */
    }
    if (state.is_connected) {
        state.is_connected = false;
        hcd_event_device_remove(ROOT, false);
    } else if (root_speed()) {
        state.is_connected = true;
        hcd_event_device_attach(ROOT, false);
    }
    return true;
}

static bool poll_hub(struct hub *hub, uint32_t now_ms)
{
    struct epx_transfer *transfer = &hub->transfer;
    if (!hub->is_submitted) {
        if (!hub->is_wanted || now_ms - hub->polled_ms < hub->interval_ms) {
            return false;
        }
        hub->is_submitted = true;
        epx_submit(transfer);
        return true;
    }
    if (transfer->status == PIPE_BUSY) {
        return false;
    }
    hub->is_submitted = false;
    hub->polled_ms = now_ms;
    if (transfer->status != PIPE_FAILED) {
        hub->is_wanted = false;
        transfer->toggle &= transfer->status != PIPE_STALLED; /* its halt will be cleared */
        report(transfer);
    } else if (transfer->had_wrong_toggle) {
        /* Nothing is lost: a hub reports a change until the host has cleared it. */
        transfer->toggle = !transfer->toggle;
    }
    return true;
}

bool hcd_poll(uint32_t now_ms)
{
    bool has_worked = poll_root();
    if (state.is_control_submitted && state.control.status != PIPE_BUSY) {
        state.is_control_submitted = false;
        report(&state.control);
        has_worked = true;
    }
    for (unsigned i = 0; i < CFG_TUH_HUB; i++) {
        has_worked |= poll_hub(&state.hubs[i], now_ms);
    }
    return has_worked;
}

bool hcd_init(uint8_t rhport, const tusb_rhport_init_t *rh_init)
{
    (void)rhport;
    (void)rh_init;
    memset(&state, 0, sizeof state);
    epx_init();
    return true;
}

/* Core 1 takes no interrupts, so TinyUSB has none to shut out. */
void hcd_int_enable(uint8_t rhport)
{
    (void)rhport;
}

void hcd_int_disable(uint8_t rhport)
{
    (void)rhport;
}

void hcd_port_reset(uint8_t rhport)
{
    (void)rhport;
    state.is_resetting = true;
    epx_reset_bus();
}

/* The controller ends the reset by itself. */
void hcd_port_reset_end(uint8_t rhport)
{
    (void)rhport;
}

/* TinyUSB asks this when the device has had time to settle after its reset. */
bool hcd_port_connect_status(uint8_t rhport)
{
    (void)rhport;
    acknowledge_root_change();
    state.is_resetting = false;
    return root_speed() != 0;
}

tusb_speed_t hcd_port_speed_get(uint8_t rhport)
{
    (void)rhport;
    return root_speed() == SPEED_LOW ? TUSB_SPEED_LOW : TUSB_SPEED_FULL;
}

bool hcd_edpt_open(uint8_t rhport, uint8_t daddr, const tusb_desc_endpoint_t *ep_desc)
{
    (void)rhport;
    const uint16_t packet_size = tu_edpt_packet_size(ep_desc);
    const uint8_t number = tu_edpt_number(ep_desc->bEndpointAddress);
    struct hub *hub = hub_at(daddr);
    if (daddr >= ADDRESSES || packet_size == 0 || packet_size > USB_MAX_PACKET_SIZE) {
        return false;
    }
    if (number == 0) {
        state.control_packet_sizes[daddr] = packet_size;
    } else if (hub) {
        epx_abort(&hub->transfer);
        *hub = (struct hub){
            .transfer = {.token = EPX_IN,
                         .address = daddr,
                         .endpoint = number,
                         .packet_size = packet_size,
                         .is_poll = true,
                         .timeout_ms = POLL_TIMEOUT_MS},
            .interval_ms = ep_desc->bInterval,
        };
    }
    return number == 0 || hub;
}

static void submit_control(uint8_t address, enum epx_token token, uint8_t *data, uint16_t size)
{
    epx_abort(&state.control);
    state.control = (struct epx_transfer){
        .token = token,
        .address = address,
        .packet_size = state.control_packet_sizes[address],
        .needs_preamble = root_speed() != SPEED_LOW && tuh_speed_get(address) == TUSB_SPEED_LOW,
        .toggle = true, /* the data and status stages both start with DATA1 */
        .timeout_ms = CONTROL_TIMEOUT_MS,
        .size = size,
        .data = data,
    };
    state.is_control_submitted = true;
    epx_submit(&state.control);
}

bool hcd_setup_send(uint8_t rhport, uint8_t daddr, const uint8_t setup_packet[8])
{
    (void)rhport;
    memcpy(state.setup, setup_packet, sizeof state.setup);
    submit_control(daddr, EPX_SETUP, state.setup, sizeof state.setup);
    return true;
}

bool hcd_edpt_xfer(uint8_t rhport, uint8_t daddr, uint8_t ep_addr, uint8_t *buffer, uint16_t buflen)
{
    (void)rhport;
    if (tu_edpt_number(ep_addr) == 0) {
        submit_control(daddr, tu_edpt_dir(ep_addr) == TUSB_DIR_IN ? EPX_IN : EPX_OUT, buffer,
                       buflen);
        return true;
    }
    struct hub *hub = hub_at(daddr);
    if (!hub || !hub->transfer.address || hub->is_wanted) {
        return false;
    }
    hub->transfer.data = buffer;
    hub->transfer.size = buflen;
    hub->is_wanted = true;
    return true;
}

bool hcd_edpt_abort_xfer(uint8_t rhport, uint8_t dev_addr, uint8_t ep_addr)
{
    (void)rhport;
    struct hub *hub = hub_at(dev_addr);
    if (tu_edpt_number(ep_addr) == 0 && state.is_control_submitted &&
        state.control.address == dev_addr) {
        epx_abort(&state.control);
        state.is_control_submitted = false;
        return true;
    }
    if (tu_edpt_number(ep_addr) != 0 && hub && hub->is_wanted) {
        epx_abort(&hub->transfer);
        hub->is_wanted = hub->is_submitted = false;
        return true;
    }
    return false;
}

void hcd_device_close(uint8_t rhport, uint8_t dev_addr)
{
    hcd_edpt_abort_xfer(rhport, dev_addr, 0);
    hcd_edpt_abort_xfer(rhport, dev_addr, tu_edpt_addr(1, TUSB_DIR_IN));
}
