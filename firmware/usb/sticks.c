#include "firmware/usb/sticks.h"

#include "firmware/usb/driver.h"
#include "firmware/usb/host.h"

enum {
    TURN_MS = 500
};

static struct stick sticks[CFG_TUH_DEVICE_MAX];
static struct stick *const sticks_end = sticks + CFG_TUH_DEVICE_MAX;
static struct stick *current;
static uint32_t chosen_ms;
static struct scsi_disk *disk;
static uint32_t occupied, ignored; /* a bit for each place */
static uint32_t
    awaited; /* the place of the disk while it is reset: no other takes over meanwhile */

static uint32_t place_bit(uint8_t place)
{
    return UINT32_C(1) << place;
}

static void forget(struct stick *stick)
{
    if (stick->address) {
        occupied &= ~place_bit(stick->place);
        stick->address = 0;
    }
    if (stick == current) {
        current = NULL;
        scsi_disk_detach(disk, true); /* until the next poll knows better */
    }
}

static void reset_port(struct pipes *pipes)
{
    struct stick *stick = (struct stick *)pipes;
    current = NULL;
    awaited = place_bit(stick->place);
    forget(stick);
    host_reset_port(stick->place);
}

static void added(uint8_t address, uint8_t place, const struct usb_function *function)
{
    struct stick *stick = &sticks[address - 1];
    forget(stick);
    if (function->kind != USB_FUNCTION_STICK) {
        return;
    }
    *stick = (struct stick){
        .pipes = {.vendor_id = function->vendor_id,
                  .product_id = function->product_id,
                  .serial_index = function->serial_index,
                  .interface = function->interface,
                  .pads_commands = function->pads_commands,
                  .endpoints = {function->endpoints[0], function->endpoints[1]},
                  .reset_port = reset_port},
        .address = address,
        .place = place,
        .control_packet_size = function->control_packet_size,
        .packet_sizes = {function->packet_sizes[0], function->packet_sizes[1]},
    };
    driver_open(stick, disk);
    occupied |= place_bit(place);
}

static void removed(uint8_t address)
{
    forget(&sticks[address - 1]);
}

static void unplugged(uint8_t place)
{
    ignored &= ~place_bit(place);
    for (struct stick *stick = sticks; stick != sticks_end; stick++) {
        if (stick->place == place) {
            forget(stick);
        }
    }
}

void sticks_init(struct scsi_disk *the_disk)
{
    static struct host_client client = {added, removed, unplugged, sticks_in_use, NULL};
    disk = the_disk;
    host_add_client(&client);
}

bool sticks_in_use(void)
{
    return current != NULL;
}

static bool is_candidate(const struct stick *stick)
{
    const uint32_t bit = place_bit(stick->place);
    return stick->address && !(ignored & bit) && (!awaited || awaited == bit);
}

/* Takes the candidates in turn, so that an empty card reader does not hide a stick. */
static void try_next(uint32_t now_ms)
{
    struct stick *stick = current ? current : sticks_end - 1;
    for (unsigned i = 0; i < CFG_TUH_DEVICE_MAX; i++) {
        stick = stick + 1 == sticks_end ? sticks : stick + 1;
        if (stick != current && is_candidate(stick)) {
            current = stick;
            awaited = 0;
            chosen_ms = now_ms;
            scsi_disk_attach(disk, &stick->pipes);
            return;
        }
    }
}

static bool has_stayed_empty(uint32_t now_ms)
{
    return scsi_disk_is_empty(disk) && now_ms - chosen_ms >= TURN_MS;
}

void sticks_poll(bool is_expected, uint32_t now_ms)
{
    if (!is_expected) {
        awaited = 0;
    }
    if (current && disk->disk.info.state == DISK_READY) {
        ignored |= occupied & ~place_bit(current->place) & ~place_bit(HOST_ROOT_PORT);
    } else if (!current || has_stayed_empty(now_ms)) {
        try_next(now_ms);
    }
    if (!current) {
        scsi_disk_detach(disk, is_expected);
    }
}
