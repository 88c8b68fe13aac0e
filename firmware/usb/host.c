#include "firmware/usb/host.h"

#include "firmware/usb/clock.h"
#include "firmware/usb/driver.h"
#include "firmware/usb/sticks.h"
#include "host/usbh.h"
#include "host/usbh_pvt.h"

enum {
    ROOT = 0,
    FIRST_HUB = CFG_TUH_DEVICE_MAX + 1, /* TinyUSB gives hubs the addresses after the devices' */
    HUB_PORTS = 7,                      /* as many as TinyUSB hears from */

    /* A hub's port takes 100 ms to get power, and a device 100 ms more to attach. */
    SETTLED_MS = 300,
    STUCK_MS = 1000,
    /* After so many we keep trying, but no longer keep the MSX waiting. */
    RESTARTS_WORTH_WAITING_FOR = 3,
};

_Static_assert(CFG_TUH_HUB *HUB_PORTS < STICKS_PLACES, "every port needs a place");
_Static_assert(CFG_TUH_INTERFACE_MAX == DESCRIPTORS_INTERFACES, "TinyUSB indexes with these");

jmp_buf host_escape;

static struct {
    uint8_t unfinished; /* devices that have attached, and are not yet configured */
    uint8_t hub_endpoints[CFG_TUH_HUB];
    bool is_active, must_restart;
    tusb_control_request_t request; /* TinyUSB's latest */
    struct usb_function function;   /* of the device being enumerated */
} bus;
static uint32_t active_ms;
static uint8_t failed_restarts;

/* The linker puts the two "watched" functions between TinyUSB and the controller's driver. */
bool watched_setup_send(uint8_t port, uint8_t address,
                        const uint8_t *setup) __asm__("__wrap_hcd_setup_send");
bool real_setup_send(uint8_t port, uint8_t address,
                     const uint8_t *setup) __asm__("__real_hcd_setup_send");
void watched_event(const hcd_event_t *event, bool in_isr) __asm__("__wrap_hcd_event_handler");
void real_event(const hcd_event_t *event, bool in_isr) __asm__("__real_hcd_event_handler");

static uint8_t place_of(uint8_t hub, uint8_t port)
{
    return hub ? (hub - FIRST_HUB) * HUB_PORTS + port : STICKS_ROOT_PORT;
}

void host_note_activity(void)
{
    bus.is_active = true;
    active_ms = clock_ms();
}

static void device_finished(void)
{
    if (bus.unfinished) {
        bus.unfinished--;
    }
}

static void take_descriptor(uint8_t address, size_t size)
{
    uint8_t *reply = usbh_get_enum_buf();
    const size_t capacity = CFG_TUH_ENUMERATION_BUFSIZE;
    const bool is_hub = address >= FIRST_HUB;
    size = size < capacity ? size : capacity;
    if (tu_u16_high(bus.request.wValue) == TUSB_DESC_DEVICE) {
        descriptors_take_device(reply, size, capacity, &bus.function);
    } else if (bus.request.wLength == sizeof(tusb_desc_configuration_t)) {
        descriptors_take_heading(reply, size, capacity);
    } else {
        descriptors_take_configuration(
            reply, size, capacity, is_hub ? USB_FUNCTION_HUB : USB_FUNCTION_STICK, &bus.function);
        if (bus.function.kind == USB_FUNCTION_HUB) {
            bus.hub_endpoints[address - FIRST_HUB] = bus.function.endpoints[PIPE_IN];
            device_finished(); /* TinyUSB has no callback for a hub */
        }
    }
}

static void see_transfer(const hcd_event_t *event)
{
    const uint8_t endpoint = event->xfer_complete.ep_addr;
    if (event->dev_addr < FIRST_HUB || tu_edpt_number(endpoint) == 0) {
        host_note_activity();
    }
    if (endpoint == TUSB_DIR_IN_MASK && event->xfer_complete.result == XFER_RESULT_SUCCESS &&
        bus.request.bmRequestType == TUSB_DIR_IN_MASK &&
        bus.request.bRequest == TUSB_REQ_GET_DESCRIPTOR) {
        take_descriptor(event->dev_addr, event->xfer_complete.len);
    }
}

static void see_connection(const hcd_event_t *event)
{
    const uint8_t place = place_of(event->connection.hub_addr, event->connection.hub_port);
    if (event->event_id == HCD_EVENT_DEVICE_ATTACH) {
        host_note_activity();
        bus.unfinished++;
        if (sticks_occupy(place)) {
            sticks_vacate(place); /* it was changed between two polls of the hub */
        }
    } else if (place != STICKS_ROOT_PORT) {
        sticks_vacate(place);
    } else {
        /* TinyUSB does not clear up after an enumeration that was cut short. */
        failed_restarts = 0;
        host_restart_soon();
    }
}

bool watched_setup_send(uint8_t port, uint8_t address, const uint8_t *setup)
{
    memcpy(&bus.request, setup, sizeof bus.request);
    return real_setup_send(port, address, setup);
}

void watched_event(const hcd_event_t *event, bool in_isr)
{
    if (!driver_sees(event)) {
        return;
    }
    if (event->event_id == HCD_EVENT_XFER_COMPLETE) {
        see_transfer(event);
    } else {
        see_connection(event);
    }
    real_event(event, in_isr);
}

void tuh_mount_cb(uint8_t address)
{
    device_finished();
    if (bus.function.kind == USB_FUNCTION_STICK && !bus.must_restart) {
        hcd_devtree_info_t tree;
        hcd_devtree_get_info(address, &tree);
        failed_restarts = 0;
        sticks_add(address, place_of(tree.hub_addr, tree.hub_port), &bus.function);
    }
}

void tuh_umount_cb(uint8_t address)
{
    sticks_remove(address);
}

void host_start(void)
{
    const tusb_rhport_init_t settings = {.role = TUSB_ROLE_HOST, .speed = TUSB_SPEED_FULL};
    memset(&bus, 0, sizeof bus);
    tuh_rhport_init(ROOT, &settings);
}

void host_restart_soon(void)
{
    bus.must_restart = true;
    for (unsigned address = 1; address < FIRST_HUB; address++) {
        sticks_remove(address);
    }
}

static bool has_unpolled_hub(void)
{
    for (unsigned i = 0; i < CFG_TUH_HUB; i++) {
        if (tuh_mounted(FIRST_HUB + i) && !usbh_edpt_busy(FIRST_HUB + i, bus.hub_endpoints[i])) {
            return true;
        }
    }
    return false;
}

static bool is_stuck(uint32_t now_ms)
{
    return now_ms - active_ms >= STUCK_MS && (bus.unfinished || has_unpolled_hub());
}

bool host_expects_device(uint32_t now_ms)
{
    if (bus.is_active && (int32_t)(now_ms - active_ms) >= SETTLED_MS) {
        bus.is_active = false;
    }
    return failed_restarts < RESTARTS_WORTH_WAITING_FOR &&
           (bus.is_active || bus.unfinished || bus.must_restart);
}

bool host_poll(uint32_t now_ms)
{
    if (bus.must_restart) {
        tuh_deinit(ROOT);
        host_start();
        host_note_activity();
        return true;
    }
    if (tuh_task_event_ready()) {
        tuh_task();
        return true;
    }
    /* A stick that works is not disturbed for the sake of something that does not. */
    if (!sticks_in_use() && is_stuck(now_ms)) {
        failed_restarts += failed_restarts < RESTARTS_WORTH_WAITING_FOR;
        host_restart_soon();
        return true;
    }
    return false;
}
