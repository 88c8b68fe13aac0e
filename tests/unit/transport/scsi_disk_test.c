/* Transfers and their recovery, one behaviour at a time. The campaign mixes them. */
#include <string.h>

#include "tests/unit/transport/bench.h"

TEST(a_transfer_is_one_command)
{
    plug_in();
    const uint64_t before = statistics()->commands;
    assert_moves(DISK_WRITE, 32, 256);
    assert_moves(DISK_READ, 0, 256);
    assert_int_equal(statistics()->commands - before, 2);
}

TEST(a_write_ends_only_with_its_status)
{
    config.stick.write_latency = 29 * SECOND;
    plug_in();
    begin(DISK_WRITE, 40, 2);
    rest(28900 * MILLISECOND);
    assert_int_equal(transfer.result, DISK_PENDING);
    assert_int_equal(finish(), DISK_OK);
    assert_int_equal(port.bus.resets, 1);
}

TEST(a_stick_that_pauses_at_any_packet_is_left_to_finish)
{
    plug_in();
    for (unsigned operation = DISK_READ; operation <= DISK_WRITE; operation++) {
        for (uint32_t packet = 0; packet <= 9; packet++) {
            arm(USB_FAULT_PAUSE, packet, 29900 * MILLISECOND);
            assert_moves(operation, 40, 1);
        }
    }
    assert_int_equal(port.faults.total, 20);
    assert_int_equal(port.bus.resets, 1);
    assert_int_equal(statistics()->reset_recoveries, 0);
}

TEST(a_stick_that_stays_busy_gets_a_port_reset_after_30_seconds)
{
    config.stick.quirks = STICK_IGNORES_RESET;
    plug_in();
    const uint32_t medium = disk->info.medium;
    for (uint32_t packet = 0; packet <= 9; packet += 3) {
        const uint64_t began = port.now;
        arm(packet % 2 ? USB_FAULT_HANG : USB_FAULT_NAK, packet, 0);
        assert_int_equal(run(DISK_WRITE, 40, 1), DISK_TRY_AGAIN);
        assert_in_range(port.now - began, 29999 * MILLISECOND, 31 * SECOND);
        await_state(DISK_READY);
        assert_int_equal(disk->info.medium, medium);
    }
    assert_int_equal(port.bus.resets, 5);
}

TEST(a_slow_client_is_no_time_out)
{
    plug_in();
    begin(DISK_WRITE, 40, 3);
    granted = 1;
    rest(30 * SECOND);
    assert_int_equal(transfer.moved, 1);
    granted = 3;
    assert_int_equal(finish(), DISK_OK);
}

TEST(a_cancelled_write_invents_no_data)
{
    plug_in();
    begin(DISK_WRITE, 40, 3);
    granted = 1;
    rest(10 * MILLISECOND);
    disk->cancel(disk);
    assert_int_equal(finish(), DISK_CANCELLED);
    assert_memory_equal(media.real[0][41], media.expected[0][41], 2 * DISK_SECTOR_SIZE);
    await_state(DISK_READY);
    assert_moves(DISK_WRITE, 40, 3);
}

TEST(a_cancelled_read_needs_no_reset)
{
    plug_in();
    begin(DISK_READ, 40, 200);
    granted = 1;
    rest(10 * MILLISECOND);
    disk->cancel(disk);
    assert_int_equal(finish(), DISK_CANCELLED);
    assert_int_equal(port.bus.resets, 1);
    assert_moves(DISK_READ, 0, 2);
}

TEST(large_blocks_show_as_sectors)
{
    for (config.stick.block_size = 1024; config.stick.block_size <= 4096;
         config.stick.block_size *= 2) {
        plug_in();
        assert_int_equal(disk->info.sectors, SHADOW_SECTORS);
        for (uint32_t lba = 40; lba < 48; lba++) {
            for (uint32_t count = 1; count <= 18; count++) {
                assert_moves(DISK_WRITE, lba, count);
                assert_moves(DISK_READ, lba + 1, count);
                assert_null(shadow_settle(&media));
            }
        }
    }
}

TEST(a_missed_packet_spoils_no_neighbour_and_no_mark)
{
    config.stick.block_size = 4096;
    plug_in();
    const uint32_t medium = disk->info.medium;
    for (uint32_t packet = 0; packet < 200; packet += 7) {
        arm(USB_FAULT_TOGGLE, packet, 0);
        while (run(DISK_WRITE, SHADOW_VOLUME - 2, 20) != DISK_OK) {
            await_state(DISK_READY);
            assert_int_equal(disk->info.medium, medium);
        }
        memcpy(media.expected[0][SHADOW_VOLUME - 2], data, 20 * DISK_SECTOR_SIZE);
        assert_null(shadow_settle(&media));
    }
}

TEST(no_transport_fault_passes_for_success)
{
    plug_in();
    const struct disk_info before = disk->info;
    for (unsigned kind = USB_FAULT_PHASE_ERROR; kind <= USB_FAULT_SHORT_DATA; kind++) {
        for (unsigned operation = DISK_READ; operation <= DISK_WRITE; operation++) {
            arm(kind, 3, 0);
            assert_int_equal(run(operation, 40, 2), DISK_TRY_AGAIN);
            await_state(DISK_READY);
            assert_moves(operation, 40, 2);
        }
    }
    assert_int_equal(disk->info.epoch, before.epoch);
}

TEST(a_stalled_status_is_asked_for_again)
{
    plug_in();
    arm(USB_FAULT_STALL_STATUS, 0, 0);
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(port.faults.total, 1);
    assert_int_equal(port.bus.resets, 1);
}

TEST(a_lost_handshake_for_a_status_costs_one_second)
{
    plug_in();
    arm(USB_FAULT_LOST_ACK, 9, 0);
    assert_moves(DISK_READ, 40, 1);
    const uint64_t began = port.now;
    assert_int_equal(run(DISK_READ, 40, 1), DISK_TRY_AGAIN);
    assert_in_range(port.now - began, SECOND, 1100 * MILLISECOND);
}

static void withhold_address(struct usb_packet *packet)
{
    if (answers(packet, REQUEST_SENSE)) {
        packet->data[0] &= 0x7F;
    }
}

TEST(a_medium_error_names_its_sector)
{
    plug_in();
    spoil(USB_FAULT_BAD_READ, 45);
    spoil(USB_FAULT_BAD_WRITE, 46);
    assert_int_equal(run(DISK_READ, 41, 9), DISK_MEDIUM_ERROR);
    assert_int_equal(transfer.failed_lba, 45);
    assert_int_equal(run(DISK_WRITE, 41, 9), DISK_MEDIUM_ERROR);
    assert_int_equal(transfer.failed_lba, 46);
    port.tamper = withhold_address;
    assert_int_equal(run(DISK_READ, 41, 9), DISK_MEDIUM_ERROR);
    assert_int_equal(transfer.failed_lba, 41);

    config.stick.block_size = 2048;
    plug_in();
    spoil(USB_FAULT_BAD_READ, 46);
    assert_int_equal(run(DISK_READ, 41, 9), DISK_MEDIUM_ERROR);
    assert_int_equal(transfer.failed_lba, 44);
    assert_int_equal(run(DISK_WRITE, 47, 1), DISK_MEDIUM_ERROR);
    assert_int_equal(transfer.failed_lba, 47);
}

TEST(write_protection_shows_with_or_without_mode_sense)
{
    config.media[USB_FIRST_STICK].read_only = true;
    plug_in();
    assert_true(disk->info.write_protected);
    config.stick.quirks = STICK_HAS_NO_MODE_SENSE;
    plug_in();
    assert_int_equal(run(DISK_WRITE, 40, 1), DISK_WRITE_PROTECTED);
}

TEST(an_address_past_the_end_is_not_sent)
{
    plug_in();
    const uint64_t before = statistics()->commands;
    assert_int_equal(run(DISK_WRITE, SHADOW_SECTORS - 1, 2), DISK_OUT_OF_RANGE);
    assert_int_equal(run(DISK_READ, UINT32_MAX, 2), DISK_OUT_OF_RANGE);
    assert_int_equal(statistics()->commands, before);
}

TEST(unplugging_at_any_packet_ends_the_transfer)
{
    plug_in();
    const uint32_t medium = disk->info.medium;
    for (uint32_t packet = 1; packet <= 17; packet++) {
        const uint32_t epoch = disk->info.epoch;
        arm(USB_FAULT_UNPLUG, packet, 100 * MILLISECOND);
        assert_int_equal(run(DISK_WRITE, 0, 2), DISK_GONE);
        await_state(DISK_READY);
        assert_int_equal(disk->info.medium, medium);
        assert_int_not_equal(disk->info.epoch, epoch);
    }
}

TEST(a_stick_left_in_mid_write_by_a_reset_takes_no_command_for_data)
{
    plug_in();
    begin(DISK_WRITE, 40, 3);
    granted = 1;
    rest(10 * MILLISECOND);
    socket_reboot(&port);
    await_state(DISK_READY);
    assert_memory_equal(media.real[0][41], media.expected[0][41], 2 * DISK_SECTOR_SIZE);
    assert_moves(DISK_WRITE, 40, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_transfer_is_one_command),
        CASE(a_write_ends_only_with_its_status),
        CASE(a_stick_that_pauses_at_any_packet_is_left_to_finish),
        CASE(a_stick_that_stays_busy_gets_a_port_reset_after_30_seconds),
        CASE(a_slow_client_is_no_time_out),
        CASE(a_cancelled_write_invents_no_data),
        CASE(a_cancelled_read_needs_no_reset),
        CASE(large_blocks_show_as_sectors),
        CASE(a_missed_packet_spoils_no_neighbour_and_no_mark),
        CASE(no_transport_fault_passes_for_success),
        CASE(a_stalled_status_is_asked_for_again),
        CASE(a_lost_handshake_for_a_status_costs_one_second),
        CASE(a_medium_error_names_its_sector),
        CASE(write_protection_shows_with_or_without_mode_sense),
        CASE(an_address_past_the_end_is_not_sent),
        CASE(unplugging_at_any_packet_ends_the_transfer),
        CASE(a_stick_left_in_mid_write_by_a_reset_takes_no_command_for_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
