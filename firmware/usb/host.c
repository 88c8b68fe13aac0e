#include "firmware/usb/host.h"

#include "firmware/usb/clock.h"
#include "firmware/usb/driver.h"
#include "firmware/usb/hubs.h"
#include "host/usbh.h"
#include "host/usbh_pvt.h"

/* It needs usbh.h first. */
#include "host/hub.h"

enum {
    ROOT = 0,
    DEBOUNCE_MS = 100, /* USB 2.0, 7.1.7.3 */
    /* TinyUSB waits this long after a reset, in place of a debounce before it. A first attempt
     * gets the shorter time, which is still ten times what USB asks for. */
    TINYUSB_RESET_RECOVERY_MS = 450,
    RESET_RECOVERY_MS = 100,
    /* With no transfer ending. One stage of a request may take 500 ms. */
    ENUMERATION_TIMEOUT_MS = 600,
    /* A hub's port takes 100 ms to get power, and a device 100 ms more to attach. */
    SETTLED_MS = 300,
    HUB_CHECK_MS = 1000,
    /* After so many we keep trying, but no longer keep the MSX waiting. */
    RESTARTS_WORTH_WAITING_FOR = 3,
};

_Static_assert(CFG_TUH_HUB *HUBS_PORTS < HOST_PLACES, "every port needs a place");
_Static_assert(CFG_TUH_INTERFACE_MAX == DESCRIPTORS_INTERFACES, "TinyUSB indexes with these");

jmp_buf host_escape;

static struct {
    bool must_restart, is_root_attached, is_root_enumerated;
    bool is_settling; /* something has changed in the last SETTLED_MS */
    bool is_enumerating, is_retry;
    uint8_t place, address; /* of the device being enumerated */
    uint8_t port_count;     /* if it is a hub */
    struct usb_function function;
    tusb_control_request_t request; /* TinyUSB's latest */
} bus;
static struct host_client *clients;
static uint32_t changed_ms, checked_ms;
static uint8_t failed_restarts;

/* The linker puts the "watched" functions in place of TinyUSB's calls of the "real" ones. */
bool watched_setup_send(uint8_t port, uint8_t address,
                        const uint8_t *setup) __asm__("__wrap_hcd_setup_send");
bool real_setup_send(uint8_t port, uint8_t address,
                     const uint8_t *setup) __asm__("__real_hcd_setup_send");
void watched_event(const hcd_event_t *event, bool in_isr) __asm__("__wrap_hcd_event_handler");
void real_event(const hcd_event_t *event, bool in_isr) __asm__("__real_hcd_event_handler");
void watched_delay(uint32_t ms) __asm__("__wrap_tusb_time_delay_ms_api");
void real_delay(uint32_t ms) __asm__("__real_tusb_time_delay_ms_api");

static void note_change(void)
{
    bus.is_settling = true;
    changed_ms = clock_ms();
}

static void take_descriptor(size_t size)
{
    uint8_t *reply = usbh_get_enum_buf();
    const size_t capacity = CFG_TUH_ENUMERATION_BUFSIZE;
    const bool is_hub = bus.address >= HUBS_FIRST_ADDRESS;
    size = size < capacity ? size : capacity;
    if (tu_u16_high(bus.request.wValue) == TUSB_DESC_DEVICE) {
        descriptors_take_device(reply, size, capacity, &bus.function);
    } else if (bus.request.wLength == sizeof(tusb_desc_configuration_t)) {
        descriptors_take_heading(reply, size, capacity);
    } else {
        descriptors_take_configuration(
            reply, size, capacity, is_hub ? USB_FUNCTION_HUB : USB_FUNCTION_STICK, &bus.function);
    }
}

static void see_enumeration_transfer(const hcd_event_t *event)
{
    const uint8_t endpoint = event->xfer_complete.ep_addr;
    if (event->dev_addr < HUBS_FIRST_ADDRESS || tu_edpt_number(endpoint) == 0) {
        note_change();
    }
    if (endpoint == TUSB_DIR_IN_MASK && event->xfer_complete.result == XFER_RESULT_SUCCESS &&
        bus.request.bmRequestType == TUSB_DIR_IN_MASK &&
        bus.request.bRequest == TUSB_REQ_GET_DESCRIPTOR) {
        take_descriptor(event->xfer_complete.len);
    }
}

bool watched_setup_send(uint8_t port, uint8_t address, const uint8_t *setup)
{
    memcpy(&bus.request, setup, sizeof bus.request);
    bus.address = address;
    /* TinyUSB switches a new hub's ports on, first to last. */
    if (bus.request.bRequest == HUB_REQUEST_SET_FEATURE &&
        bus.request.wValue == HUB_FEATURE_PORT_POWER) {
        bus.port_count = (uint8_t)bus.request.wIndex;
    }
    return real_setup_send(port, address, setup);
}

/* The only connections and disconnections that arrive here are those of the root port. */
void watched_event(const hcd_event_t *event, bool in_isr)
{
    if (!driver_sees(event)) {
        return;
    }
    if (event->event_id == HCD_EVENT_XFER_COMPLETE) {
        if (bus.is_enumerating) {
            see_enumeration_transfer(event);
        }
        real_event(event, in_isr);
    } else if (event->event_id == HCD_EVENT_DEVICE_ATTACH && !bus.is_root_attached) {
        bus.is_root_attached = true;
        note_change();
    } else {
        /* TinyUSB does not clear up after an enumeration that was cut short. */
        failed_restarts = 0;
        host_restart_soon();
    }
}

void watched_delay(uint32_t ms)
{
    real_delay(ms == TINYUSB_RESET_RECOVERY_MS && !bus.is_retry ? RESET_RECOVERY_MS : ms);
    note_change();
}

bool host_wait(uint32_t ms)
{
    real_delay(ms);
    tuh_task();
    return !bus.must_restart;
}

bool host_debounce(void)
{
    note_change();
    return host_wait(DEBOUNCE_MS);
}

static void send_event(uint8_t id, uint8_t hub, uint8_t port)
{
    const hcd_event_t event = {
        .rhport = ROOT, .event_id = id, .connection = {.hub_addr = hub, .hub_port = port}};
    note_change();
    real_event(&event, false);
}

void host_enumerate(uint8_t hub, uint8_t port, bool is_retry)
{
    bus.is_enumerating = true;
    bus.is_retry = is_retry;
    bus.place = hubs_place(hub, port);
    bus.port_count = 0;
    bus.function.kind = USB_FUNCTION_NONE;
    send_event(HCD_EVENT_DEVICE_ATTACH, hub, port);
}

void host_remove(uint8_t hub, uint8_t port)
{
    send_event(HCD_EVENT_DEVICE_REMOVE, hub, port);
}

void host_report_unplugging(uint8_t place)
{
    for (const struct host_client *client = clients; client; client = client->next) {
        if (client->unplugged) {
            client->unplugged(place);
        }
    }
}

static void restart_after_failure(void)
{
    failed_restarts += failed_restarts < RESTARTS_WORTH_WAITING_FOR;
    host_restart_soon();
}

static void end_enumeration(bool has_worked)
{
    bus.is_enumerating = false;
    note_change();
    if (bus.place != HOST_ROOT_PORT) {
        hubs_enumeration_ended(bus.place, has_worked);
    } else if (!has_worked) {
        restart_after_failure();
    }
}

void tuh_mount_cb(uint8_t address)
{
    if (bus.must_restart || !bus.is_enumerating) {
        return;
    }
    end_enumeration(true);
    for (const struct host_client *client = clients; client; client = client->next) {
        client->added(address, bus.place, &bus.function);
    }
}

void tuh_umount_cb(uint8_t address)
{
    for (const struct host_client *client = clients; client; client = client->next) {
        client->removed(address);
    }
}

void host_add_client(struct host_client *client)
{
    client->next = clients;
    clients = client;
}

void host_start(void)
{
    const tusb_rhport_init_t settings = {.role = TUSB_ROLE_HOST, .speed = TUSB_SPEED_FULL};
    memset(&bus, 0, sizeof bus);
    hubs_init();
    tuh_rhport_init(ROOT, &settings);
}

void host_restart_soon(void)
{
    bus.must_restart = true;
    for (unsigned address = 1; address < HUBS_FIRST_ADDRESS; address++) {
        tuh_umount_cb(address);
    }
}

void host_reset_port(uint8_t place)
{
    if (place == HOST_ROOT_PORT) {
        host_restart_soon();
    } else {
        hubs_reset_port(place);
    }
}

bool host_expects_device(uint32_t now_ms)
{
    if (bus.is_settling && (int32_t)(now_ms - changed_ms) >= SETTLED_MS) {
        bus.is_settling = false;
    }
    return failed_restarts < RESTARTS_WORTH_WAITING_FOR &&
           (bus.is_settling || bus.is_enumerating || bus.must_restart || hubs_await_reset());
}

static bool is_in_use(void)
{
    for (const struct host_client *client = clients; client; client = client->next) {
        if (client->in_use()) {
            return true;
        }
    }
    return false;
}

/* TinyUSB has no callback for a hub. The last thing that it does for one is to poll its status. */
static bool is_hub_configured(void)
{
    return bus.function.kind == USB_FUNCTION_HUB && bus.port_count &&
           usbh_edpt_busy(bus.address, bus.function.endpoints[PIPE_IN]);
}

static bool supervise_enumeration(uint32_t now_ms)
{
    if (is_hub_configured()) {
        hubs_add(bus.address, bus.function.endpoints[PIPE_IN], bus.port_count);
        end_enumeration(true);
    } else if ((int32_t)(now_ms - changed_ms) >= ENUMERATION_TIMEOUT_MS) {
        tuh_edpt_abort_xfer(bus.address, 0);
        end_enumeration(false);
    }
    return !bus.is_enumerating;
}

/* A device that works is not disturbed for the sake of one that does not. */
static bool supervise_hubs(uint32_t now_ms)
{
    const enum hubs_health health = hubs_health();
    const bool is_needed = is_in_use();
    if (health == HUBS_CANNOT_RESET ||
        (health == HUBS_FAULTY && !is_needed && (int32_t)(now_ms - changed_ms) >= SETTLED_MS / 2)) {
        restart_after_failure();
        return true;
    }
    if (is_needed) {
        failed_restarts = 0;
    } else if (now_ms - checked_ms >= HUB_CHECK_MS) {
        checked_ms = now_ms;
        hubs_check();
    }
    return false;
}

bool host_poll(uint32_t now_ms)
{
    if (bus.must_restart) {
        tuh_deinit(ROOT);
        host_start();
        note_change();
        return true;
    }
    if (tuh_task_event_ready()) {
        tuh_task();
        if (bus.is_enumerating) {
            supervise_enumeration(now_ms);
        }
        return true;
    }
    if (bus.is_enumerating) {
        return supervise_enumeration(now_ms);
    }
    if (bus.is_root_attached && !bus.is_root_enumerated) {
        bus.is_root_enumerated = true;
        if (host_debounce()) {
            host_enumerate(0, 0, failed_restarts != 0);
        }
        return true;
    }
    return hubs_poll() || supervise_hubs(now_ms);
}
