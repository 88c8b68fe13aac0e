/* Standard requests, descriptors, the hub and the keyboard. */
#include <string.h>

#include "image/bytes.h"
#include "tests/unit/cartsim_usb/rig.h"

enum {
    GET_DESCRIPTOR = USB_REQUEST(0x80, 6),
    DEVICE = 0x100,
    CONFIGURATION = 0x200,
    SERIAL_NUMBER = 0x303,
};

enum {
    KEYBOARD_PORT = 1,
    STICK_PORT,
    SECOND_STICK_PORT,
};

enum {
    CONNECTED = 0x1,
    ENABLED = 0x2,
    RESETTING = 0x10,
    POWERED = 0x100,
    LOW_SPEED = 0x200,
    CONNECTION_CHANGED = 0x10000,
    RESET_ENDED = 0x100000,
};

static void is_deaf_until_it_has_recovered_from_a_reset(void **state)
{
    (void)state;
    rig_plug_in();
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 18), USB_REFUSED);
    usb_bus_reset(&rig.bus, 0, 10 * MILLISECOND);
    rig_wait(19 * MILLISECOND);
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 18), USB_REFUSED);
    rig_wait(MILLISECOND);
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 18), 18);
    assert_int_equal(rig_send_command(CDB(0), USB_OUT, 0), USB_SILENCE);
}

static void answers_only_at_its_address(void **state)
{
    (void)state;
    rig_start();
    rig.address = 0;
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 18), USB_REFUSED);
    rig_reset_bus();
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 8), 8);
}

static void describes_a_bulk_only_stick(void **state)
{
    (void)state;
    static const uint8_t expected[] = {9, 2, 32,   0, 1,  1, 0, 0x80, 50, /* configuration */
                                       9, 4, 0,    0, 2,  8, 6, 0x50, 0,  /* interface */
                                       7, 5, 0x81, 2, 64, 0, 0, 7,    5,  2, 2, 64, 0, 0};
    rig.config.stick.quirks = STICK_HAS_SMALL_EP0;
    rig_start();
    assert_int_equal(rig_request(GET_DESCRIPTOR, CONFIGURATION, 0, 255), sizeof expected);
    assert_memory_equal(rig.data, expected, sizeof expected);
    assert_int_equal(rig_request(GET_DESCRIPTOR, SERIAL_NUMBER, 0x409, 255), 2 + 2 * 12);
    assert_int_equal(rig_request(GET_DESCRIPTOR, SERIAL_NUMBER + 1, 0x409, 255), USB_REFUSED);
}

static void quirks_put_nonsense_in_descriptors(void **state)
{
    const struct {
        uint32_t quirk;
        uint16_t descriptor, at, value;
    } cases[] = {
        {STICK_CLAIMS_EMPTY_EP0, DEVICE, 6, 0},
        {STICK_HAS_NO_SERIAL, DEVICE, 16, 0x100},
        {STICK_CLAIMS_LONG_CONFIGURATION, CONFIGURATION, 2, 0xFFFF},
        {STICK_HAS_NO_ENDPOINTS, CONFIGURATION, 2, 18},
        {STICK_IS_COMPOSITE, CONFIGURATION, 4, 0x102},
        {STICK_HAS_EMPTY_DESCRIPTOR, CONFIGURATION, 18, 0x500},
        {STICK_CLAIMS_HUGE_PACKETS, CONFIGURATION, 22, 512},
        {STICK_CLAIMS_EMPTY_PACKETS, CONFIGURATION, 29, 0},
        {STICK_HAS_JUNK_STRINGS, SERIAL_NUMBER, 2, 0xFF},
    };
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        rig_set_up(state);
        rig.config.stick.quirks = cases[i].quirk;
        rig_start();
        assert_true(rig_request(GET_DESCRIPTOR, cases[i].descriptor, 0, 255) > cases[i].at);
        assert_int_equal(get_le16(rig.data + cases[i].at), cases[i].value);
    }
}

static uint32_t port_status(unsigned port)
{
    rig.address = HUB_ADDRESS;
    assert_int_equal(rig_request(USB_REQUEST(0xA3, 0), 0, port, 4), 4);
    return get_le32(rig.data);
}

static void change_feature(unsigned port, uint32_t bit, bool set)
{
    rig.address = HUB_ADDRESS;
    assert_int_equal(rig_request(USB_REQUEST(0x23, set ? 3 : 1), __builtin_ctz(bit), port, 0), 0);
}

static void start_hub(void)
{
    rig.config.has_hub = true;
    rig_plug_in();
    rig_reset_bus();
    rig_enumerate(HUB_ADDRESS);
}

static void enable_port(unsigned port)
{
    change_feature(port, POWERED, true);
    change_feature(port, RESETTING, true);
    rig_wait(30 * MILLISECOND);
    change_feature(port, CONNECTION_CHANGED, false);
    change_feature(port, RESET_ENDED, false);
}

static void a_hub_reports_each_step_of_a_port(void **state)
{
    (void)state;
    unsigned length;
    start_hub();
    assert_int_equal(port_status(STICK_PORT), 0);
    assert_int_equal(rig_packet(USB_IN, 1, rig.data, &length), USB_NAK);
    change_feature(STICK_PORT, POWERED, true);
    assert_int_equal(rig_packet(USB_IN, 1, rig.data, &length), USB_DATA);
    assert_int_equal(rig.data[0], 1 << STICK_PORT);
    assert_int_equal(port_status(STICK_PORT), POWERED | CONNECTED | CONNECTION_CHANGED);
    change_feature(STICK_PORT, CONNECTION_CHANGED, false);
    change_feature(STICK_PORT, RESETTING, true);
    assert_int_equal(port_status(STICK_PORT), POWERED | CONNECTED | RESETTING);
    rig_wait(20 * MILLISECOND);
    assert_int_equal(port_status(STICK_PORT), POWERED | CONNECTED | ENABLED | RESET_ENDED);
}

static void a_stick_that_comes_back_is_on_a_disabled_port(void **state)
{
    (void)state;
    start_hub();
    enable_port(STICK_PORT);
    rig_enumerate(STICK_ADDRESS);
    usb_faults_arm(&rig.faults, USB_FAULT_UNPLUG, 0, SECOND);
    assert_int_equal(rig_send_command(CDB(0), USB_OUT, 0), USB_SILENCE);
    assert_int_equal(port_status(STICK_PORT), POWERED | CONNECTION_CHANGED);
    rig_wait(SECOND);
    assert_int_equal(port_status(STICK_PORT), POWERED | CONNECTED | CONNECTION_CHANGED);
    assert_int_equal(rig.bus.connections, 1);
}

static void two_sticks_at_one_address_are_a_violation(void **state)
{
    (void)state;
    rig_add_disk(USB_SECOND_STICK);
    start_hub();
    enable_port(STICK_PORT);
    enable_port(SECOND_STICK_PORT);
    rig.address = 0;
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 8), USB_REFUSED);
    rig_claim_violation("usb-protocol");
}

static void each_stick_has_its_own_disk(void **state)
{
    (void)state;
    rig_add_disk(USB_SECOND_STICK);
    start_hub();
    for (unsigned role = USB_FIRST_STICK; role <= USB_SECOND_STICK; role++) {
        enable_port(STICK_PORT + role);
        rig_enumerate(STICK_ADDRESS + role);
        rig_test_unit_ready();
        assert_int_equal(rig_read(0, 1), PASSED);
        assert_memory_equal(rig.data, rig.disks[role], SECTOR);
    }
}

static void the_keyboard_hears_only_low_speed(void **state)
{
    (void)state;
    rig.config.has_keyboard = true;
    start_hub();
    enable_port(KEYBOARD_PORT);
    assert_int_equal(port_status(KEYBOARD_PORT), POWERED | CONNECTED | ENABLED | LOW_SPEED);
    rig.address = 0;
    assert_int_equal(rig_request(GET_DESCRIPTOR, DEVICE, 0, 18), USB_REFUSED);
    rig.low_speed = true;
    assert_int_equal(rig_request(GET_DESCRIPTOR, CONFIGURATION, 0, 255), 34);
    assert_memory_equal(rig.data + 14, "\3\1\1", 3);
}

static void stuffed_bits_lengthen_a_packet(void **state)
{
    (void)state;
    struct usb_packet packet = {.token = USB_OUT, .length = USB_PACKET_MAX};
    uint64_t plain = usb_transaction_time(&packet, USB_ACK, false);
    /* The USB specification's own table fits 19 of these in a frame. */
    assert_int_equal((MILLISECOND - usb_start_of_frame_time()) / plain, 19);
    memset(packet.data, 0xFF, USB_PACKET_MAX);
    uint64_t stuffed = usb_transaction_time(&packet, USB_ACK, false);
    assert_int_equal(((stuffed - plain) * 12 + MICROSECOND / 2) / MICROSECOND, 512 / 6);
    assert_true(stuffed <= usb_longest_transaction(false));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(is_deaf_until_it_has_recovered_from_a_reset),
        RIG_TEST(answers_only_at_its_address),
        RIG_TEST(describes_a_bulk_only_stick),
        RIG_TEST(quirks_put_nonsense_in_descriptors),
        RIG_TEST(a_hub_reports_each_step_of_a_port),
        RIG_TEST(a_stick_that_comes_back_is_on_a_disabled_port),
        RIG_TEST(two_sticks_at_one_address_are_a_violation),
        RIG_TEST(each_stick_has_its_own_disk),
        RIG_TEST(the_keyboard_hears_only_low_speed),
        RIG_TEST(stuffed_bits_lengthen_a_packet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
