#include "tests/unit/cartsim_usb/rig.h"

#include <string.h>

#include "image/bytes.h"

#define PATIENCE (20 * MILLISECOND)

struct rig rig;

static void note_violation(void *context, uint64_t time, const char *rule, const char *detail)
{
    (void)context;
    print_message("%.6f s, %s: %s\n", in_seconds(time), rule, detail);
    rig.violations++;
    rig.rule = rule;
}

int rig_set_up(void **state)
{
    (void)state;
    memset(&rig, 0, sizeof rig);
    rig.config = (struct usb_bus_config)USB_BUS_DEFAULTS;
    rig.config.referee.violation = note_violation;
    rig_add_disk(USB_FIRST_STICK);
    return 0;
}

int rig_tear_down(void **state)
{
    (void)state;
    return rig.violations != 0;
}

void rig_claim_violation(const char *rule)
{
    assert_int_not_equal(rig.violations, 0);
    assert_string_equal(rig.rule, rule);
    rig.violations = 0;
}

void rig_add_disk(enum usb_stick_role role)
{
    uint64_t seed = role;
    for (size_t i = 0; i < DISK_SIZE; i++) {
        rig.disks[role][i] = random_next(&seed);
    }
    rig.config.media[role] = (struct usb_medium){.size = DISK_SIZE, .memory = rig.disks[role]};
}

void rig_plug_in(void)
{
    usb_bus_init(&rig.bus, &rig.config, &rig.faults);
}

void rig_wait(uint64_t span)
{
    rig.now += span;
    while (rig.bus.next_event <= rig.now) {
        usb_bus_run(&rig.bus, rig.bus.next_event);
    }
}

void rig_reset_bus(void)
{
    usb_bus_reset(&rig.bus, rig.now, rig.now + 10 * MILLISECOND);
    rig_wait(20 * MILLISECOND);
    rig.address = 0;
}

void rig_enumerate(uint8_t address)
{
    rig.address = 0;
    assert_int_equal(rig_request(USB_REQUEST(0, 5), address, 0, 0), 0);
    rig_wait(2 * MILLISECOND);
    rig.address = address;
    assert_int_equal(rig_request(USB_REQUEST(0, 9), 1, 0, 0), 0);
    memset(rig.toggles, 0, sizeof rig.toggles);
}

void rig_start(void)
{
    rig_plug_in();
    rig_reset_bus();
    rig_enumerate(STICK_ADDRESS);
    assert_int_equal(rig_test_unit_ready(), FAILED);
}

enum usb_reply rig_packet(enum usb_token token, uint8_t endpoint, uint8_t *data, unsigned *length)
{
    bool *toggle = &rig.toggles[token][endpoint];
    struct usb_packet packet = {.token = token,
                                .address = rig.address,
                                .endpoint = endpoint,
                                .low_speed = rig.low_speed,
                                .data1 = token != USB_SETUP && *toggle};
    if (token != USB_IN) {
        packet.length = *length;
        memcpy(packet.data, data, *length);
    }
    enum usb_reply reply = USB_NAK;
    for (uint64_t end = rig.now + PATIENCE; reply == USB_NAK && rig.now < end;) {
        reply = usb_bus_transact(&rig.bus, rig.now, &packet);
        rig_wait(usb_transaction_time(&packet, reply, false));
    }
    if (reply == USB_DATA) {
        usb_bus_acknowledge(&rig.bus, rig.now, &packet);
        if (packet.data1 != *toggle) {
            return USB_SILENCE; /* a repeat, which a host drops */
        }
        memcpy(data, packet.data, *length = packet.length);
    }
    *toggle ^= reply == USB_DATA || reply == USB_ACK;
    return reply;
}

int rig_request(uint16_t code, uint16_t value, uint16_t index, uint16_t length)
{
    uint8_t setup[USB_PACKET_MAX];
    unsigned size = USB_SETUP_SIZE;
    put_be16(setup, code);
    put_le16(setup + 2, value);
    put_le16(setup + 4, index);
    put_le16(setup + 6, length);
    if (rig_packet(USB_SETUP, 0, setup, &size) != USB_ACK) {
        return USB_REFUSED;
    }
    rig.toggles[USB_IN][0] = rig.toggles[USB_OUT][0] = true;
    unsigned full = rig.low_speed || (rig.config.stick.quirks & STICK_HAS_SMALL_EP0) ? 8 : 64;
    unsigned moved = 0;
    do {
        if (rig_packet(USB_IN, 0, rig.data + moved, &size) != USB_DATA) {
            return USB_REFUSED;
        }
        moved += size;
    } while (size == full && moved < length);
    size = 0;
    return length == 0 || rig_packet(USB_OUT, 0, setup, &size) == USB_ACK ? (int)moved
                                                                          : USB_REFUSED;
}

static uint8_t bulk_endpoint(enum usb_token token)
{
    return token == USB_IN ? STICK_IN_ENDPOINT : STICK_OUT_ENDPOINT;
}

void rig_clear_halt(enum usb_token token)
{
    uint16_t endpoint = bulk_endpoint(token) | (token == USB_IN ? 0x80 : 0);
    assert_int_equal(rig_request(USB_REQUEST(2, 1), 0, endpoint, 0), 0);
    rig.toggles[token][bulk_endpoint(token)] = false;
}

void rig_reset_recovery(void)
{
    assert_int_equal(rig_request(USB_REQUEST(0x21, 0xFF), 0, 0, 0), 0);
    rig_clear_halt(USB_IN);
    rig_clear_halt(USB_OUT);
}

enum usb_reply rig_send_command(const uint8_t cdb[static 16], enum usb_token way, uint32_t length)
{
    uint8_t wrapper[31] = "USBC";
    unsigned size = sizeof wrapper;
    put_le32(wrapper + 4, ++rig.tag);
    put_le32(wrapper + 8, length);
    wrapper[12] = way == USB_IN ? 0x80 : 0;
    wrapper[13] = rig.lun;
    wrapper[14] = 16;
    memcpy(wrapper + 15, cdb, 16);
    return rig_packet(USB_OUT, STICK_OUT_ENDPOINT, wrapper, &size);
}

enum usb_reply rig_move_data(enum usb_token way, uint32_t length)
{
    enum usb_reply reply = USB_ACK;
    unsigned size = USB_PACKET_MAX;
    for (rig.moved = 0; rig.moved < length && size == USB_PACKET_MAX; rig.moved += size) {
        size = length - rig.moved < size ? length - rig.moved : size;
        reply = rig_packet(way, bulk_endpoint(way), rig.data + rig.moved, &size);
        if (reply != USB_ACK && reply != USB_DATA) {
            break;
        }
    }
    return reply;
}

enum outcome rig_take_status(void)
{
    uint8_t wrapper[USB_PACKET_MAX];
    unsigned size = 0;
    if (rig_packet(USB_IN, STICK_IN_ENDPOINT, wrapper, &size) != USB_DATA || size != 13 ||
        memcmp(wrapper, "USBS", 4) != 0 || get_le32(wrapper + 4) != rig.tag) {
        return BROKEN;
    }
    rig.residue = get_le32(wrapper + 8);
    return wrapper[12];
}

enum outcome rig_command(const uint8_t cdb[static 16], enum usb_token way, uint32_t length)
{
    if (rig_send_command(cdb, way, length) != USB_ACK) {
        return BROKEN;
    }
    enum usb_reply reply = rig_move_data(way, length);
    if (reply == USB_STALL) {
        rig_clear_halt(way);
    } else if (reply != USB_ACK && reply != USB_DATA) {
        return BROKEN;
    }
    return rig_take_status();
}

enum outcome rig_test_unit_ready(void)
{
    return rig_command(CDB(0), USB_OUT, 0);
}

enum outcome rig_read(uint8_t block, uint8_t count)
{
    return rig_command(READ_10(block, count), USB_IN, count * rig.config.stick.block_size);
}

enum outcome rig_write(uint8_t block, uint8_t count, uint8_t value)
{
    memset(rig.data, value, sizeof rig.data);
    return rig_command(WRITE_10(block, count), USB_OUT, count * rig.config.stick.block_size);
}

uint32_t rig_sense(void)
{
    assert_int_equal(rig_command(CDB(0x03, 0, 0, 0, 18), USB_IN, 18), PASSED);
    return (uint32_t)rig.data[2] << 16 | get_be16(rig.data + 12);
}
