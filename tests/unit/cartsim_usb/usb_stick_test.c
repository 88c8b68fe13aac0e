/* The stick against Bulk-Only Transport 1.0 and SCSI. */
#include <string.h>

#include "image/bytes.h"
#include "tests/unit/cartsim_usb/rig.h"

#define DISK       rig.disks[USB_FIRST_STICK]
#define INQUIRY(n) CDB(0x12, 0, 0, 0, n)

static void reads_and_writes_blocks_of_each_size(void **state)
{
    for (uint32_t size = 512; size <= 4096; size *= 2) {
        rig_set_up(state);
        rig.config.stick.block_size = size;
        rig_start();
        assert_int_equal(rig_command(CDB(0x25), USB_IN, 8), PASSED);
        assert_int_equal(get_be32(rig.data), DISK_SIZE / size - 1);
        assert_int_equal(get_be32(rig.data + 4), size);

        uint8_t expected[DISK_SIZE];
        memcpy(expected, DISK, DISK_SIZE);
        memset(expected + 3 * size, 0x5A, 2 * size);
        assert_int_equal(rig_write(3, 2, 0x5A), PASSED);
        assert_memory_equal(DISK, expected, DISK_SIZE);
        assert_int_equal(rig_read(2, 4), PASSED);
        assert_memory_equal(rig.data, expected + 2 * size, 4 * size);
        assert_int_equal(rig.bus.stick->statistics.sectors_read, 4 * size / SECTOR);
        assert_int_equal(rig.violations, 0);
    }
}

static void keeps_the_host_waiting_for_its_latencies(void **state)
{
    (void)state;
    rig_start();
    rig_send_command(READ_10(0, 1), USB_IN, SECTOR);
    uint64_t start = rig.now;
    rig_move_data(USB_IN, USB_PACKET_MAX);
    assert_in_range(rig.now - start, 1000 * MICROSECOND, 1060 * MICROSECOND);
    rig_move_data(USB_IN, SECTOR - USB_PACKET_MAX);
    assert_int_equal(rig_take_status(), PASSED);

    rig_send_command(WRITE_10(0, 1), USB_OUT, SECTOR);
    rig_move_data(USB_OUT, SECTOR);
    start = rig.now;
    assert_int_equal(rig_take_status(), PASSED);
    assert_in_range(rig.now - start, 2950 * MICROSECOND, 3020 * MICROSECOND);
}

static void follows_the_thirteen_cases(void **state)
{
    const uint8_t *none = CDB(0), *in = READ_10(0, 1), *out = WRITE_10(0, 1);
    const struct {
        const uint8_t *cdb;
        enum usb_token way;
        uint32_t length;
        enum outcome outcome;
        uint32_t residue;
    } cases[] = {
        {none, USB_OUT, 0, PASSED, 0},         {in, USB_IN, 0, PHASE_ERROR, 0},
        {out, USB_OUT, 0, PHASE_ERROR, 0},     {none, USB_IN, 512, PASSED, 512},
        {in, USB_IN, 1024, PASSED, 512},       {in, USB_IN, 512, PASSED, 0},
        {in, USB_IN, 256, PHASE_ERROR, 256},   {out, USB_IN, 512, PHASE_ERROR, 512},
        {none, USB_OUT, 512, PASSED, 512},     {in, USB_OUT, 512, PHASE_ERROR, 512},
        {out, USB_OUT, 1024, PASSED, 512},     {out, USB_OUT, 512, PASSED, 0},
        {out, USB_OUT, 256, PHASE_ERROR, 256},
    };
    for (unsigned i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        rig_set_up(state);
        rig.config.stick.quirks = i % 2 ? STICK_PADS : 0;
        rig_start();
        assert_int_equal(rig_command(cases[i / 2].cdb, cases[i / 2].way, cases[i / 2].length),
                         cases[i / 2].outcome);
        assert_int_equal(rig.residue, cases[i / 2].residue);
        if (cases[i / 2].outcome == PHASE_ERROR) {
            rig_claim_violation("usb-storage");
        }
        assert_int_equal(rig.violations, 0);
    }
}

static void a_malformed_command_block_stalls_until_reset_recovery(void **state)
{
    (void)state;
    const struct {
        unsigned size, at;
        uint8_t value;
    } flaws[] = {{30, 4, 0},  {32, 4, 0},  {31, 3, 'S'}, {31, 12, 0x40},
                 {31, 13, 1}, {31, 14, 5}, {31, 14, 17}};
    rig_start();
    for (unsigned i = 0; i < sizeof flaws / sizeof *flaws; i++) {
        uint8_t wrapper[USB_PACKET_MAX] = {'U', 'S', 'B', 'C', [14] = 6};
        unsigned size = flaws[i].size;
        wrapper[flaws[i].at] = flaws[i].value;
        rig_packet(USB_OUT, STICK_OUT_ENDPOINT, wrapper, &size);
        rig_claim_violation("usb-storage");
        rig_clear_halt(USB_OUT);
        assert_int_equal(rig_send_command(CDB(0), USB_OUT, 0), USB_STALL);
        rig_reset_recovery();
        assert_int_equal(rig_test_unit_ready(), PASSED);
    }
}

static void a_wrong_toggle_is_a_violation(void **state)
{
    (void)state;
    rig_start();
    rig.toggles[USB_OUT][STICK_OUT_ENDPOINT] ^= true;
    assert_int_equal(rig_test_unit_ready(), BROKEN);
    rig_claim_violation("usb-toggle");

    rig.toggles[USB_IN][STICK_IN_ENDPOINT] ^= true;
    assert_int_equal(rig_test_unit_ready(), BROKEN);
    rig_claim_violation("usb-toggle");
}

static void a_command_before_the_last_status_is_a_violation(void **state)
{
    (void)state;
    rig_start();
    rig_send_command(CDB(0), USB_OUT, 0);
    assert_int_equal(rig_send_command(CDB(0), USB_OUT, 0), USB_NAK);
    rig_claim_violation("usb-storage");
}

static void an_abandoned_write_keeps_only_its_whole_blocks(void **state)
{
    (void)state;
    rig_start();
    uint8_t expected[3 * SECTOR];
    memcpy(expected, DISK, sizeof expected);
    memset(expected, 0, SECTOR);
    memset(rig.data, 0, sizeof expected);
    rig_send_command(WRITE_10(0, 3), USB_OUT, 3 * SECTOR);
    rig_move_data(USB_OUT, 2 * SECTOR - USB_PACKET_MAX);
    rig_reset_recovery();
    assert_int_equal(rig_read(0, 3), PASSED);
    assert_memory_equal(rig.data, expected, sizeof expected);
}

static void explains_each_failure_once(void **state)
{
    (void)state;
    rig_start();
    assert_int_equal(rig_sense(), 0x062900);
    assert_int_equal(rig_sense(), 0);
    assert_int_equal(rig_read(63, 2), FAILED);
    assert_int_equal(rig.residue, 2 * SECTOR);
    assert_int_equal(rig_sense(), 0x052100);
    assert_int_equal(rig_command(CDB(0x04), USB_OUT, 0), FAILED);
    assert_int_equal(rig_sense(), 0x052000);
}

static void answers_inquiry_before_it_is_ready(void **state)
{
    (void)state;
    rig.config.stick.ready_after = SECOND;
    rig_start();
    assert_int_equal(rig_sense(), 0x020401);
    assert_int_equal(rig_command(INQUIRY(64), USB_IN, 64), PASSED);
    assert_int_equal(rig.residue, 64 - 36);
    assert_memory_equal(rig.data + 8, "cartsim Simulated stick 1.00", 28);
    rig_wait(SECOND);
    assert_int_equal(rig_test_unit_ready(), FAILED);
    assert_int_equal(rig_test_unit_ready(), PASSED);
}

static void a_reader_has_its_card_in_one_lun(void **state)
{
    (void)state;
    rig.config.stick.luns = 4;
    rig.config.stick.card_lun = 2;
    rig_start();
    assert_int_equal(rig_sense(), 0x023A00);
    assert_int_equal(rig_request(USB_REQUEST(0xA1, 0xFE), 0, 0, 1), 1);
    assert_int_equal(rig.data[0], 3);
    rig.lun = 2;
    assert_int_equal(rig_test_unit_ready(), FAILED);
    assert_int_equal(rig_read(0, 1), PASSED);
}

static void a_huge_stick_needs_the_long_read_capacity(void **state)
{
    (void)state;
    rig.config.media[USB_FIRST_STICK].size = UINT64_C(3) << 40;
    rig_start();
    assert_int_equal(rig_command(CDB(0x25), USB_IN, 8), PASSED);
    assert_int_equal(get_be32(rig.data), UINT32_MAX);
    assert_int_equal(rig_command(CDB(0x9E, 0x10, [13] = 32), USB_IN, 32), PASSED);
    assert_int_equal(get_be32(rig.data), 1);
    assert_int_equal(get_be32(rig.data + 4), 0x7FFFFFFF);
}

static void quirks_change_its_answers(void **state)
{
    (void)state;
    rig.config.stick.quirks = STICK_STALLS_MAX_LUN | STICK_PADS | STICK_HAS_NO_FLUSH |
                              STICK_HAS_NO_MODE_SENSE | STICK_HAS_SHORT_INQUIRY |
                              STICK_CLAIMS_ODD_BLOCKS;
    rig_start();
    assert_int_equal(rig_request(USB_REQUEST(0xA1, 0xFE), 0, 0, 1), USB_REFUSED);
    assert_int_equal(rig_read(64, 1), FAILED);
    assert_int_equal(rig.moved, SECTOR);
    assert_int_equal(rig_command(CDB(0x35), USB_OUT, 0), FAILED);
    assert_int_equal(rig_command(CDB(0x1A, 0, 0x3F, 0, 4), USB_IN, 4), FAILED);
    assert_int_equal(rig_command(INQUIRY(36), USB_IN, 36), PASSED);
    assert_int_equal(rig.moved, 8);
    assert_int_equal(rig_command(CDB(0x25), USB_IN, 8), PASSED);
    assert_int_equal(get_be32(rig.data + 4), 520);
}

static void quirks_change_the_end_of_the_data(void **state)
{
    (void)state;
    rig.config.stick.quirks = STICK_SKIPS_STALL | STICK_ADDS_EMPTY_PACKET;
    rig_start();
    rig_send_command(READ_10(64, 1), USB_IN, SECTOR);
    assert_int_equal(rig_take_status(), FAILED);

    rig_send_command(READ_10(0, 1), USB_IN, SECTOR);
    assert_int_equal(rig_move_data(USB_IN, 2 * SECTOR), USB_DATA);
    assert_int_equal(rig.moved, SECTOR);
    assert_int_equal(rig_take_status(), PASSED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(reads_and_writes_blocks_of_each_size),
        RIG_TEST(keeps_the_host_waiting_for_its_latencies),
        RIG_TEST(follows_the_thirteen_cases),
        RIG_TEST(a_malformed_command_block_stalls_until_reset_recovery),
        RIG_TEST(a_wrong_toggle_is_a_violation),
        RIG_TEST(a_command_before_the_last_status_is_a_violation),
        RIG_TEST(an_abandoned_write_keeps_only_its_whole_blocks),
        RIG_TEST(explains_each_failure_once),
        RIG_TEST(answers_inquiry_before_it_is_ready),
        RIG_TEST(a_reader_has_its_card_in_one_lun),
        RIG_TEST(a_huge_stick_needs_the_long_read_capacity),
        RIG_TEST(quirks_change_its_answers),
        RIG_TEST(quirks_change_the_end_of_the_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
