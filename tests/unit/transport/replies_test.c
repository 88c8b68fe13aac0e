/* What a stick says about itself: SCSI replies and USB descriptors, sound and unsound. */
#include <string.h>

#include "image/bytes.h"
#include "storage/descriptors.h"
#include "storage/scsi.h"
#include "tests/support/unit.h"

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

#define HEADING                       9, 2, 0, 0, 1, 1, 0, 0x80, 50
#define INTERFACE(number, ...)        9, 4, number, 0, 2, __VA_ARGS__, 0
#define STORAGE(number)               INTERFACE(number, 0x08, 0x06, 0x50)
#define ENDPOINT(address, type, size) 7, 5, address, type, (size)&0xFF, (size) >> 8, 0
#define BULK(address)                 ENDPOINT(address, 2, 64)

static uint8_t reply[256];
static struct usb_function function;

static enum scsi_problem problem_of(uint8_t key, uint8_t code, uint8_t qualifier)
{
    const enum scsi_problem fixed =
        scsi_parse_sense(BYTES(0x70, 0, key, 0, 0, 0, 0, 10, 0, 0, 0, 0, code, qualifier)).problem;
    assert_int_equal(scsi_parse_sense(BYTES(0x72, key, code, qualifier)).problem, fixed);
    return fixed;
}

TEST(sense_is_sorted_by_what_to_do)
{
    assert_int_equal(problem_of(0, 0, 0), SCSI_NO_SENSE);
    assert_int_equal(problem_of(2, 0x04, 1), SCSI_BECOMING_READY);
    assert_int_equal(problem_of(2, 0x04, 2), SCSI_NEEDS_START);
    assert_int_equal(problem_of(2, 0x3A, 0), SCSI_NO_MEDIUM);
    assert_int_equal(problem_of(6, 0x3A, 0), SCSI_NO_MEDIUM);
    assert_int_equal(problem_of(3, 0x11, 0), SCSI_MEDIUM_ERROR);
    assert_int_equal(problem_of(4, 0x27, 0), SCSI_DATA_PROTECT);
    assert_int_equal(problem_of(5, 0x21, 0), SCSI_OUT_OF_RANGE);
    assert_int_equal(problem_of(5, 0x20, 0), SCSI_ILLEGAL_REQUEST);
    assert_int_equal(problem_of(6, 0x28, 0), SCSI_UNIT_ATTENTION);
    assert_int_equal(problem_of(7, 0x27, 0), SCSI_DATA_PROTECT);
    assert_int_equal(scsi_parse_sense(BYTES(0x12, 0, 3)).problem, SCSI_UNKNOWN);
}

static uint32_t sectors_of(uint32_t last_block, uint32_t block_size)
{
    struct scsi_capacity capacity;
    put_be32(reply, last_block);
    put_be32(reply + 4, block_size);
    return scsi_parse_capacity(reply, 8, &capacity) ? capacity.sectors : 0;
}

TEST(a_capacity_is_cut_to_32_bits_of_whole_blocks)
{
    assert_int_equal(sectors_of(999, 2048), 4000);
    assert_int_equal(sectors_of(3907029167, 512), 3907029168); /* 2 TB */
    assert_int_equal(sectors_of(UINT32_MAX, 512), UINT32_MAX);
    assert_int_equal(sectors_of(976754645, 4096), UINT32_MAX - 7); /* 4 TB */
    assert_int_equal(sectors_of(0, 512), 0);
    assert_int_equal(sectors_of(999, 520), 0);
    assert_int_equal(sectors_of(999, 8192), 0);
}

TEST(the_caching_page_is_found_among_others)
{
    const struct scsi_mode mode = scsi_parse_mode(
        BYTES(19, 0, 0x80, 8, 8, 8, 8, 8, 8, 8, 8, 8, 0x01, 2, 0, 0, 0x88, 2, 0x04, 0));
    assert_true(mode.write_protected && mode.write_cache && !mode.is_cut_short);
    assert_true(scsi_parse_mode(BYTES(19, 0, 0, 0, 0x08, 10)).is_cut_short);
    assert_false(scsi_parse_mode(BYTES(3, 0, 0, 0, 0x08, 2, 0x04, 0)).write_cache);
}

TEST(names_are_printable_whatever_was_sent)
{
    struct disk_info info;
    scsi_parse_inquiry(BYTES(0, 0x80, 0, 0, 0, 0, 0, 0, 'A', 0, 0x1B, 0xFF, 'b'), &info);
    assert_memory_equal(info.vendor, "A   b   ", 8);
    assert_memory_equal(info.revision, "    ", 4);
    assert_int_equal(scsi_parse_serial(BYTES(255, 3, '1', 0, '2', 0x30, '3', 0, '4'), &info), 9);
    assert_memory_equal(info.serial, "1 3                 ", 20);
}

static enum usb_function_kind take(enum usb_function_kind wanted, const uint8_t *bytes, size_t size)
{
    memset(reply, 0xEE, sizeof reply);
    memcpy(reply, bytes, size);
    descriptors_take_configuration(reply, size, sizeof reply, wanted, &function);
    return function.kind;
}

TEST(only_the_storage_interface_is_left)
{
    /* A keyboard's interface, UAS as an alternative, and a companion descriptor. */
    assert_int_equal(take(USB_FUNCTION_STICK,
                          BYTES(HEADING, INTERFACE(0, 3, 1, 1), ENDPOINT(0x83, 3, 8), STORAGE(1),
                                ENDPOINT(0x02, 2, 512), 6, 0x30, 0, 0, 0, 0, ENDPOINT(0x81, 2, 32),
                                INTERFACE(1, 0x08, 0x06, 0x62), BULK(0x84))),
                     USB_FUNCTION_STICK);
    const uint8_t expected[] = {STORAGE(1), ENDPOINT(0x81, 2, 32), BULK(0x02), 0};
    assert_int_equal(get_le16(reply + 2), DESCRIPTORS_REDUCED_MAX);
    assert_memory_equal(reply + 9, expected, sizeof expected);
}

static void assert_nothing_left(enum usb_function_kind wanted, const uint8_t *bytes, size_t size)
{
    assert_int_equal(take(wanted, bytes, size), USB_FUNCTION_NONE);
    assert_int_equal(get_le16(reply + 2), 9);
}

TEST(nonsense_leaves_no_interface)
{
    const enum usb_function_kind stick = USB_FUNCTION_STICK;
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), BULK(0x81)));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), BULK(0x81), BULK(0x82)));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), BULK(0x80), BULK(0x02)));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), BULK(0x81), BULK(0x72)));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(200), BULK(0x81), BULK(0x02)));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), 0, BULK(0x81), BULK(0x02)));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), BULK(0x81), 200, 5, 2, 2, 64, 0, 0));
    assert_nothing_left(stick, BYTES(HEADING, STORAGE(0), BULK(0x81), STORAGE(1), BULK(0x02)));
    /* TinyUSB would index its table of hubs with the address of a device that is none. */
    assert_nothing_left(stick, BYTES(HEADING, INTERFACE(0, 9, 0, 0), ENDPOINT(0x81, 3, 1)));
}

TEST(a_hub_keeps_its_status_endpoint)
{
    assert_int_equal(
        take(USB_FUNCTION_HUB, BYTES(HEADING, INTERFACE(0, 9, 0, 1), ENDPOINT(0x81, 3, 1))),
        USB_FUNCTION_HUB);
    assert_int_equal(get_le16(reply + 2), 25);
    assert_int_equal(function.endpoints[PIPE_IN], 0x81);
}

TEST(sizes_are_brought_within_bounds)
{
    memcpy(reply, BYTES(9, 2, 0xFF, 0xFF));
    descriptors_take_heading(reply, 4, sizeof reply);
    assert_int_equal(get_le16(reply + 2), sizeof reply);
    memcpy(reply, BYTES(18, 1, 0, 2, 0, 0, 0, 0));
    descriptors_take_device(reply, 8, sizeof reply, &function);
    assert_int_equal(reply[7], 64);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sense_is_sorted_by_what_to_do),
        cmocka_unit_test(a_capacity_is_cut_to_32_bits_of_whole_blocks),
        cmocka_unit_test(the_caching_page_is_found_among_others),
        cmocka_unit_test(names_are_printable_whatever_was_sent),
        cmocka_unit_test(only_the_storage_interface_is_left),
        cmocka_unit_test(nonsense_leaves_no_interface),
        cmocka_unit_test(a_hub_keeps_its_status_endpoint),
        cmocka_unit_test(sizes_are_brought_within_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
