/* Each fault does what its name says, and ends by the cure that is meant for it. */
#include <string.h>

#include "cartsim/usb/scan.h"
#include "image/bytes.h"
#include "tests/unit/cartsim_usb/rig.h"

#define DISK rig.disks[USB_FIRST_STICK]

static void plan(const char *spec)
{
    struct usb_fault fault;
    assert_null(scan_fault(spec, &fault));
    assert_true(usb_faults_plan(&rig.faults, fault));
}

static void start_with(const char *spec)
{
    plan(spec);
    rig_start();
}

static void assert_reads_well(void)
{
    assert_int_equal(rig_read(4, 2), PASSED);
    assert_memory_equal(rig.data, DISK + 4 * SECTOR, 2 * SECTOR);
}

static void reset_recovery_cures_the_faults_of_transport(void **state)
{
    const struct {
        const char *spec;
        enum outcome outcome;
    } cases[] = {
        {"stall@command2", BROKEN},          {"stall@command2+3", FAILED},
        {"stall-command@command2", BROKEN},  {"stall-data@command2", FAILED},
        {"stall-status@command2", BROKEN},   {"phase-error@command2", PHASE_ERROR},
        {"wrong-tag@command2", BROKEN},      {"wrong-signature@command2", BROKEN},
        {"short-status@command2", BROKEN},   {"nak@command2+3", BROKEN},
        {"crc@command2+3", BROKEN},          {"lost-ack@command2+3", BROKEN},
        {"unit-attention@command2", FAILED}, {"toggle@command2", BROKEN},
    };
    for (unsigned i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        rig_set_up(state);
        start_with(cases[i / 2].spec);
        assert_int_equal(i % 2 ? rig_write(0, 2, 0) : rig_read(0, 2), cases[i / 2].outcome);
        rig_reset_recovery();
        assert_reads_well();
        assert_int_equal(rig.faults.total, 1);
        assert_int_equal(rig.violations, 0);
    }
}

/* Otherwise a host that ignores the status would never be caught. */
static void a_spoiled_status_comes_with_spoiled_data(void **state)
{
    (void)state;
    plan("wrong-tag@write1");
    start_with("wrong-tag@read1");
    rig_read(0, 1);
    assert_memory_not_equal(rig.data, DISK, SECTOR);
    rig_write(0, 1, 0);
    assert_memory_not_equal(rig.data, DISK, SECTOR);
}

static void short_data_shows_only_in_the_residue(void **state)
{
    (void)state;
    plan("short-data@write1+11");
    start_with("short-data@read1+3");
    assert_int_equal(rig_read(0, 2), PASSED);
    assert_int_equal(rig.moved, 2 * 64 + 32);
    assert_int_equal(rig.residue, 2 * SECTOR - rig.moved);
    assert_int_equal(rig_write(0, 2, 0), PASSED);
    assert_int_equal(rig.residue, SECTOR);
    assert_memory_equal(DISK, rig.data, SECTOR);
    assert_memory_not_equal(DISK + SECTOR, rig.data, SECTOR);
}

static void a_packet_is_sent_again_after_a_bad_crc_or_a_lost_handshake(void **state)
{
    (void)state;
    plan("lost-ack@read1+2");
    start_with("crc@read1+1");
    rig_send_command(READ_10(0, 1), USB_IN, SECTOR);
    assert_int_equal(rig_move_data(USB_IN, SECTOR), USB_GARBLED);
    assert_int_equal(rig_move_data(USB_IN, SECTOR), USB_SILENCE);
    assert_int_equal(rig.moved, 2 * 64);
    assert_memory_equal(rig.data, DISK, 2 * 64);
    assert_int_equal(rig_move_data(USB_IN, SECTOR - 2 * 64), USB_DATA);
    assert_memory_equal(rig.data, DISK + 2 * 64, SECTOR - 2 * 64);
    assert_int_equal(rig_take_status(), PASSED);
}

static void only_a_port_reset_cures_a_hang(void **state)
{
    (void)state;
    start_with("hang@read1+2");
    assert_int_equal(rig_read(0, 1), BROKEN);
    assert_int_equal(rig_request(USB_REQUEST(0x21, 0xFF), 0, 0, 0), USB_REFUSED);
    rig_reset_bus();
    rig_enumerate(STICK_ADDRESS);
    rig_test_unit_ready();
    assert_reads_well();
}

static void a_pause_lasts_its_length(void **state)
{
    (void)state;
    start_with("pause@write1+9:2");
    assert_int_equal(rig_write(0, 1, 0), BROKEN);
    rig_wait(1950 * MILLISECOND);
    assert_int_equal(rig_take_status(), BROKEN);
    assert_int_equal(rig_take_status(), PASSED);
}

static void a_bad_sector_fails_each_time_and_is_named(void **state)
{
    (void)state;
    plan("bad-write@9");
    start_with("bad-read@2");
    for (unsigned i = 0; i < 2; i++) {
        assert_int_equal(rig_read(0, 4), FAILED);
        assert_int_equal(rig.residue, 2 * SECTOR);
        assert_int_equal(rig_sense(), 0x031100);
        assert_int_equal(get_be32(rig.data + 3), 2);
    }
    assert_int_equal(rig_write(8, 3, 0), FAILED);
    assert_int_equal(rig_sense(), 0x030C00);
    assert_int_equal(get_be32(rig.data + 3), 9);
    assert_int_equal(rig.bus.stick->statistics.sectors_written, 1);
    assert_int_equal(rig_read(8, 3), PASSED);
}

static void write_protection_shows_in_mode_sense_too(void **state)
{
    (void)state;
    start_with("write-protect");
    assert_int_equal(rig_write(4, 1, 0), FAILED);
    assert_int_equal(rig_sense(), 0x072700);
    assert_int_equal(rig_command(CDB(0x1A, 0, 0x3F, 0, 4), USB_IN, 4), PASSED);
    assert_int_equal(rig.data[2], 0x80);
    assert_int_equal(rig.bus.stick->statistics.sectors_written, 0);
    assert_reads_well();
}

static void a_swap_brings_another_stick(void **state)
{
    (void)state;
    rig_add_disk(USB_SPARE_STICK);
    start_with("swap@1:0.5");
    rig_wait(SECOND);
    assert_int_equal(usb_bus_speed(&rig.bus), USB_DISCONNECTED);
    rig_wait(SECOND / 2);
    rig_reset_bus();
    rig_enumerate(STICK_ADDRESS);
    rig_test_unit_ready();
    assert_int_equal(rig_read(0, 1), PASSED);
    assert_memory_equal(rig.data, rig.disks[USB_SPARE_STICK], SECTOR);
    assert_string_not_equal(rig.bus.stick->serial, rig.bus.sticks[USB_FIRST_STICK].serial);
}

static void a_swapped_card_raises_unit_attention(void **state)
{
    (void)state;
    rig_add_disk(USB_SPARE_STICK);
    start_with("swap-card@write1+10:1");
    assert_int_equal(rig_write(0, 2, 0), FAILED);
    assert_int_equal(rig_sense(), 0x023A00);
    rig_wait(SECOND);
    assert_int_equal(rig_read(1, 1), FAILED);
    assert_int_equal(rig_sense(), 0x062800);
    assert_int_equal(rig_read(1, 1), PASSED);
    assert_memory_equal(rig.data, rig.disks[USB_SPARE_STICK] + SECTOR, SECTOR);
    assert_int_equal(rig.bus.stick->statistics.sectors_written, 1);
}

static void an_unplug_can_meet_any_packet(void **state)
{
    for (unsigned packet = 0; packet <= 9; packet++) {
        rig_set_up(state);
        rig_start();
        usb_faults_arm(&rig.faults, USB_FAULT_UNPLUG, packet, 0);
        assert_int_equal(rig_read(0, 1), BROKEN);
        assert_int_equal(rig.bus.stick->statistics.bytes_in, packet ? 64 * (packet - 1) : 0);
    }
}

static void random_faults_follow_their_seed_and_rate(void **state)
{
    uint64_t ends[3];
    for (unsigned run = 0; run < 3; run++) {
        rig_set_up(state);
        rig.faults.random.seed = run / 2;
        rig.faults.random.period = 4;
        rig.faults.random.kinds = USB_FAULT_BIT(USB_FAULT_STALL) | USB_FAULT_BIT(USB_FAULT_NAK);
        rig_start();
        for (unsigned i = 0; i < 200; i++) {
            if (rig_read(0, 1) != PASSED) {
                rig_reset_recovery();
            }
        }
        assert_in_range(rig.faults.injected[USB_FAULT_STALL], 10, 40);
        assert_in_range(rig.faults.injected[USB_FAULT_NAK], 10, 40);
        ends[run] = rig.now;
    }
    assert_int_equal(ends[0], ends[1]);
    assert_int_not_equal(ends[0], ends[2]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(reset_recovery_cures_the_faults_of_transport),
        RIG_TEST(a_spoiled_status_comes_with_spoiled_data),
        RIG_TEST(short_data_shows_only_in_the_residue),
        RIG_TEST(a_packet_is_sent_again_after_a_bad_crc_or_a_lost_handshake),
        RIG_TEST(only_a_port_reset_cures_a_hang),
        RIG_TEST(a_pause_lasts_its_length),
        RIG_TEST(a_bad_sector_fails_each_time_and_is_named),
        RIG_TEST(write_protection_shows_in_mode_sense_too),
        RIG_TEST(a_swap_brings_another_stick),
        RIG_TEST(a_swapped_card_raises_unit_attention),
        RIG_TEST(an_unplug_can_meet_any_packet),
        RIG_TEST(random_faults_follow_their_seed_and_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
