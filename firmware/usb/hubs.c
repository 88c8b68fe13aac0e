#include "firmware/usb/hubs.h"

#include "firmware/usb/clock.h"
#include "host/usbh.h"
#include "host/usbh_pvt.h"

/* It needs usbh.h first. */
#include "host/hub.h"

enum {
    REQUEST_TIMEOUT_MS = 600,
    SCAN_ATTEMPTS = 3,
    ENUMERATION_ATTEMPTS = 3,
    PORT_CHANGES = 5, /* the bits of a port's wPortChange that can be cleared */
    HUB_CHANGES = 2,
};

struct hub {
    uint8_t address, status_endpoint, port_count;
    bool needs_scan, is_halted;
    uint8_t failed_scans;
    /* A bit for each port, from bit 1. */
    uint8_t connected;  /* at the last scan */
    uint8_t enumerated; /* TinyUSB has a device for it */
    uint8_t to_reset;   /* at a client's request */
    uint8_t failed_enumerations[HUBS_PORTS + 1];
};

static struct hub hubs[CFG_TUH_HUB];
static struct hub *const hubs_end = hubs + CFG_TUH_HUB;
static xfer_result_t result;
static hub_port_status_response_t port_status;

/* The linker puts this in place of TinyUSB's handler for a hub's status endpoint. */
bool status_arrived(uint8_t address, uint8_t endpoint, xfer_result_t outcome,
                    uint32_t size) __asm__("__wrap_hub_xfer_cb");
bool status_arrived(uint8_t address, uint8_t endpoint, xfer_result_t outcome, uint32_t size)
{
    (void)endpoint;
    (void)size;
    struct hub *hub = &hubs[address - HUBS_FIRST_ADDRESS];
    hub->needs_scan = true;
    hub->is_halted = outcome == XFER_RESULT_STALLED;
    return true;
}

static void request_ended(tuh_xfer_t *transfer)
{
    /* For a request with no data, TinyUSB gives the length of the SETUP packet. */
    result =
        transfer->actual_len >= transfer->setup->wLength ? transfer->result : XFER_RESULT_FAILED;
}

static bool await_request(const struct hub *hub, bool is_sent)
{
    const uint32_t began_ms = clock_ms();
    result = is_sent ? XFER_RESULT_INVALID : XFER_RESULT_FAILED;
    while (result == XFER_RESULT_INVALID) {
        if (!host_wait(0) || clock_ms() - began_ms > REQUEST_TIMEOUT_MS) {
            tuh_edpt_abort_xfer(hub->address, 0);
            return false;
        }
    }
    return result == XFER_RESULT_SUCCESS;
}

/* In these three, port 0 is the hub itself. */

static bool get_status(const struct hub *hub, uint8_t port)
{
    return await_request(hub,
                         hub_port_get_status(hub->address, port, &port_status, request_ended, 0));
}

static bool set_feature(const struct hub *hub, uint8_t port, uint8_t feature)
{
    return await_request(hub, hub_port_set_feature(hub->address, port, feature, request_ended, 0));
}

static bool clear_feature(const struct hub *hub, uint8_t port, uint8_t feature)
{
    return await_request(hub,
                         hub_port_clear_feature(hub->address, port, feature, request_ended, 0));
}

static bool clear_halt(const struct hub *hub)
{
    const tusb_control_request_t request = {.bmRequestType = TUSB_REQ_RCPT_ENDPOINT,
                                            .bRequest = TUSB_REQ_CLEAR_FEATURE,
                                            .wValue = TUSB_REQ_FEATURE_EDPT_HALT,
                                            .wIndex = hub->status_endpoint};
    tuh_xfer_t transfer = {.daddr = hub->address, .setup = &request, .complete_cb = request_ended};
    return await_request(hub, tuh_control_xfer(&transfer));
}

static bool clear_changes(const struct hub *hub, uint8_t port, uint8_t first_feature,
                          unsigned count)
{
    for (unsigned bit = 0; bit < count; bit++) {
        if ((port_status.change.value >> bit & 1) &&
            !clear_feature(hub, port, first_feature + bit)) {
            return false;
        }
    }
    return true;
}

static void remove_device(struct hub *hub, uint8_t port)
{
    const uint8_t bit = 1u << port;
    if (hub->enumerated & bit) {
        hub->enumerated &= ~bit;
        host_remove(hub->address, port);
    }
}

static bool scan_port(struct hub *hub, uint8_t port)
{
    const uint8_t bit = 1u << port;
    if (!get_status(hub, port)) {
        return false;
    }
    const bool is_connected = port_status.status.connection;
    const bool is_same = is_connected && !port_status.change.connection;
    if (!is_same && (hub->connected & bit)) {
        hub->failed_enumerations[port] = 0;
        host_report_unplugging(hubs_place(hub->address, port));
    }
    /* Clearing this change also clears one that comes meanwhile, so the port is read again. */
    hub->needs_scan |= port_status.change.connection;
    hub->connected = is_connected ? hub->connected | bit : hub->connected & ~bit;

    /* A device that TinyUSB forgets must not go on answering to its address. */
    if (!is_same || !port_status.status.port_enable || (hub->to_reset & bit) ||
        !(hub->enumerated & bit)) {
        if (port_status.status.port_enable && !clear_feature(hub, port, HUB_FEATURE_PORT_ENABLE)) {
            return false;
        }
        remove_device(hub, port);
        hub->to_reset &= ~bit;
    }
    /* A hub switches a port off at an over-current. */
    return clear_changes(hub, port, HUB_FEATURE_PORT_CONNECTION_CHANGE, PORT_CHANGES) &&
           (port_status.status.port_power ||
            (set_feature(hub, port, HUB_FEATURE_PORT_POWER) && host_debounce()));
}

static bool scan(struct hub *hub)
{
    if ((hub->is_halted && !clear_halt(hub)) || !get_status(hub, 0) ||
        !clear_changes(hub, 0, HUB_FEATURE_HUB_LOCAL_POWER_CHANGE, HUB_CHANGES)) {
        return false;
    }
    hub->is_halted = false;
    for (uint8_t port = 1; port <= hub->port_count; port++) {
        if (!scan_port(hub, port)) {
            return false;
        }
    }
    return true;
}

static void attend_to(struct hub *hub)
{
    hub->needs_scan = false;
    if (scan(hub)) {
        hub->failed_scans = 0;
    } else if (hub->failed_scans < SCAN_ATTEMPTS) {
        hub->needs_scan = ++hub->failed_scans < SCAN_ATTEMPTS;
    }
    if (tuh_mounted(hub->address) && !usbh_edpt_busy(hub->address, hub->status_endpoint)) {
        hub_edpt_status_xfer(hub->address);
    }
}

static void start_enumeration(struct hub *hub, uint8_t port)
{
    const bool has_status = host_debounce() && get_status(hub, port);
    if (has_status && port_status.change.connection) {
        hub->needs_scan = true; /* its contacts still bounce */
    } else if (has_status && set_feature(hub, port, HUB_FEATURE_PORT_RESET)) {
        hub->enumerated |= 1u << port;
        host_enumerate(hub->address, port, hub->failed_enumerations[port] != 0);
    } else {
        hub->failed_enumerations[port]++;
        hub->needs_scan = true;
    }
}

static bool is_present(const struct hub *hub)
{
    return hub->address && tuh_mounted(hub->address);
}

static bool lacks_enumeration(const struct hub *hub, uint8_t port)
{
    return (hub->connected & ~hub->enumerated) >> port & 1;
}

bool hubs_poll(void)
{
    /* Scans come first, since they disable the ports that could answer to a new address. */
    for (struct hub *hub = hubs; hub != hubs_end; hub++) {
        if (is_present(hub) && hub->needs_scan) {
            attend_to(hub);
            return true;
        }
    }
    for (struct hub *hub = hubs; hub != hubs_end; hub++) {
        for (uint8_t port = 1; is_present(hub) && port <= hub->port_count; port++) {
            if (lacks_enumeration(hub, port) &&
                hub->failed_enumerations[port] < ENUMERATION_ATTEMPTS) {
                start_enumeration(hub, port);
                return true;
            }
        }
    }
    return false;
}

enum hubs_health hubs_health(void)
{
    enum hubs_health health = HUBS_WORKING;
    for (const struct hub *hub = hubs; hub != hubs_end; hub++) {
        if (is_present(hub) && (hub->failed_scans || (hub->connected & ~hub->enumerated))) {
            if (hub->to_reset) {
                return HUBS_CANNOT_RESET;
            }
            health = HUBS_FAULTY;
        }
    }
    return health;
}

bool hubs_await_reset(void)
{
    for (const struct hub *hub = hubs; hub != hubs_end; hub++) {
        if (hub->to_reset && is_present(hub)) {
            return true;
        }
    }
    return false;
}

static struct hub *hub_of(uint8_t place, uint8_t *port)
{
    *port = (place - 1) % HUBS_PORTS + 1;
    return &hubs[(place - 1) / HUBS_PORTS];
}

void hubs_reset_port(uint8_t place)
{
    uint8_t port;
    struct hub *hub = hub_of(place, &port);
    hub->to_reset |= 1u << port;
    hub->needs_scan = true;
}

void hubs_enumeration_ended(uint8_t place, bool has_worked)
{
    uint8_t port;
    struct hub *hub = hub_of(place, &port);
    if (has_worked) {
        hub->failed_enumerations[port] = 0;
    } else {
        hub->failed_enumerations[port]++;
        hub->needs_scan = true;
        remove_device(hub, port);
    }
}

void hubs_check(void)
{
    for (struct hub *hub = hubs; hub != hubs_end; hub++) {
        hub->needs_scan = true;
    }
}

void hubs_add(uint8_t address, uint8_t status_endpoint, uint8_t port_count)
{
    hubs[address - HUBS_FIRST_ADDRESS] =
        (struct hub){.address = address,
                     .status_endpoint = status_endpoint,
                     .port_count = port_count < HUBS_PORTS ? port_count : HUBS_PORTS,
                     .needs_scan = true};
}

void hubs_init(void)
{
    memset(hubs, 0, sizeof hubs);
}
