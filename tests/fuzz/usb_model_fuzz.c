/* Whatever a firmware does to the USB controller, the model neither crashes nor stands still. */
#include <string.h>

#include "cartsim/usb/controller.h"
#include "image/bytes.h"
#include "tests/fuzz/fuzz.h"

enum {
    HEADER_SIZE = 4,
    STEP_SIZE = 6,
};

enum action {
    WRITE_REGISTER,
    WRITE_DPRAM,
    WAIT,
    ARM_FAULT,
    SEND_SETUP,
    SEND_COMMAND,
    MOVE_PACKETS,
    ACTIONS,
};

static uint8_t disk[4 * STICK_BLOCK_MAX];
static struct usb_faults faults;
static struct usb_bus bus;
static struct usb_controller controller;

static void ignore_violation(void *context, uint64_t time, const char *rule, const char *detail)
{
    (void)context;
    (void)time;
    require(*rule && *detail);
}

/* Goes round the controller, because a fuzzer would never find its way to the stick's depths. */
static void transact(uint64_t now, struct usb_packet packet)
{
    packet.address = bus.stick->device.address;
    packet.data1 =
        packet.token != USB_SETUP && usb_device_endpoint(&bus.stick->device, &packet)->data1;
    if (usb_bus_transact(&bus, now, &packet) == USB_DATA) {
        require(packet.length <= USB_PACKET_MAX);
        usb_bus_acknowledge(&bus, now, &packet);
    }
}

static void act(uint64_t now, enum action action, uint8_t which, const uint8_t *bytes)
{
    uint32_t word = get_le32(bytes);
    bool reads = which & 1;
    if (action == WRITE_REGISTER || action == WRITE_DPRAM) {
        uint32_t base = action == WRITE_DPRAM ? USB_DPRAM_BASE : USB_REGISTERS_BASE;
        usb_controller_write(&controller, now, base + 4 * which, 4, word, word);
    } else if (action == ARM_FAULT) {
        usb_faults_arm(&faults, which % USB_FAULT_KINDS, bytes[0], bytes[1] * MILLISECOND);
    } else if (action == SEND_SETUP) {
        transact(now, (struct usb_packet){
                          .length = USB_SETUP_SIZE,
                          .data = {which, bytes[0], bytes[1], bytes[2], bytes[3], 0, reads}});
    } else if (action == SEND_COMMAND) {
        transact(now,
                 (struct usb_packet){.token = USB_OUT,
                                     .endpoint = STICK_OUT_ENDPOINT,
                                     .length = 31,
                                     .data = {'U', 'S', 'B', 'C', [8] = which & ~1,
                                              bytes[3], [12] = reads << 7, 0, 16,
                                              bytes[0], [19] = which, bytes[1], [23] = bytes[2]}});
    }
    for (unsigned i = 0; action == MOVE_PACKETS && i < bytes[0]; i++) {
        transact(now, (struct usb_packet){.token = reads ? USB_IN : USB_OUT,
                                          .endpoint = which / 2 % 3,
                                          .length = bytes[1] % (USB_PACKET_MAX + 1)});
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < HEADER_SIZE) {
        return 0;
    }
    struct usb_bus_config config = USB_BUS_DEFAULTS;
    config.media[USB_FIRST_STICK] = (struct usb_medium){.size = sizeof disk, .memory = disk};
    config.referee.violation = ignore_violation;
    config.stick.quirks = get_le32(data) >> 8;
    config.stick.block_size <<= data[0] & 3;
    config.has_keyboard = data[0] & 4;
    memset(&faults, 0, sizeof faults);
    usb_bus_init(&bus, &config, &faults);
    usb_bus_reset(&bus, 0, 0);
    bus.stick->device.configured = true;
    usb_controller_init(&controller, &bus, data[0] >> 3);

    uint64_t now = SECOND;
    for (size_t at = HEADER_SIZE; at + STEP_SIZE <= size; at += STEP_SIZE) {
        enum action action = data[at] % ACTIONS;
        now += action == WAIT ? data[at + 1] * MILLISECOND / 4 : MICROSECOND;
        usb_controller_run(&controller, now);
        require(controller.next_event > now);
        act(now, action, data[at + 1], data + at + 2);
    }
    return 0;
}
