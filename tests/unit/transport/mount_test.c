/* How a medium is found, and how it is told from another. */
#include <string.h>

#include "image/bytes.h"
#include "tests/unit/transport/bench.h"

TEST(a_stick_tells_its_names_and_size)
{
    plug_in();
    assert_int_equal(disk->info.sectors, SHADOW_SECTORS);
    assert_memory_equal(disk->info.vendor, "cartsim ", 8);
    assert_memory_equal(disk->info.product, "Simulated stick ", 16);
    assert_memory_equal(disk->info.serial, "CA5700000001        ", 20);
}

static void garble_mode_status(struct usb_packet *packet)
{
    if (port.command[AT_OPCODE] == MODE_SENSE) {
        packet->data[0] ^= 1;
    }
}

TEST(a_stick_that_crashes_on_mode_sense_is_mounted_without)
{
    socket_init(&port, config);
    port.tamper = garble_mode_status;
    await_state(DISK_READY);
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->flushes, 0);
}

TEST(blocks_of_a_strange_size_are_no_medium)
{
    for (config.stick.quirks = STICK_CLAIMS_ODD_BLOCKS;
         config.stick.quirks <= STICK_CLAIMS_EMPTY_BLOCKS; config.stick.quirks *= 2) {
        socket_init(&port, config);
        await_state(DISK_NO_MEDIUM);
        assert_int_equal(statistics()->reads, 0);
    }
}

TEST(a_card_is_found_in_any_slot_and_at_any_time)
{
    config.stick.luns = 4;
    for (config.stick.card_lun = 0; config.stick.card_lun < 4; config.stick.card_lun++) {
        socket_init(&port, config);
        arm(USB_FAULT_EJECT, 0, 30 * SECOND);
        await_state(DISK_NO_MEDIUM);
        await_state(DISK_READY);
        assert_in_range(port.now, 30 * SECOND, 30300 * MILLISECOND);
        assert_moves(DISK_WRITE, 40, 2);
    }
}

static void pose_as_cd_rom(struct usb_packet *packet)
{
    if (answers(packet, INQUIRY) && port.command[AT_LUN] == 0) {
        packet->data[0] = 5;
    }
}

TEST(a_cd_rom_is_passed_over)
{
    socket_init(&port, config);
    port.tamper = pose_as_cd_rom;
    await_state(DISK_NO_MEDIUM);
    assert_int_equal(statistics()->reads, 0);
}

static void wait_for_start_unit(struct usb_packet *packet)
{
    if (answers(packet, REQUEST_SENSE) && packet->data[12] == 0x04) {
        packet->data[13] = 0x02;
    } else if (port.command[AT_OPCODE] == START_UNIT) {
        port.bus.stick->scsi.ready_at = 0;
    }
}

TEST(a_stopped_disk_is_started)
{
    config.stick.ready_after = 1000 * SECOND;
    socket_init(&port, config);
    port.tamper = wait_for_start_unit;
    await_state(DISK_READY);
    assert_true(port.now < SECOND);
}

TEST(a_slow_stick_is_worth_waiting_for_but_not_for_ever)
{
    config.stick.ready_after = 40 * SECOND;
    socket_init(&port, config);
    rest(29 * SECOND);
    assert_int_equal(disk->info.state, DISK_STARTING);
    await_state(DISK_NO_MEDIUM);
    await_state(DISK_READY);
}

TEST(another_medium_gets_no_write_meant_for_the_first)
{
    config.stick.quirks = STICK_HAS_NO_SERIAL;
    plug_in();
    const uint32_t first = disk->info.medium;
    assert_int_not_equal(medium_after(USB_FAULT_SWAP), first);
    begin(DISK_WRITE, 40, 1);
    transfer.medium = first;
    assert_int_equal(finish(), DISK_GONE);
    assert_int_equal(medium_after(USB_FAULT_SWAP), first);
    assert_int_not_equal(medium_after(USB_FAULT_SWAP_CARD), first);
    assert_int_equal(medium_after(USB_FAULT_SWAP_CARD), first);
    assert_null(shadow_settle(&media));
}

TEST(a_clone_is_told_by_its_serial_number)
{
    memcpy(media.real[1], media.real[0], sizeof media.real[0]);
    plug_in();
    const uint32_t first = disk->info.medium;
    assert_int_not_equal(medium_after(USB_FAULT_SWAP), first);
}

TEST(a_change_of_card_shows_even_if_its_report_is_lost)
{
    plug_in();
    const uint32_t first = disk->info.medium;
    arm(USB_FAULT_SWAP_CARD, 0, 0);
    arm(USB_FAULT_WRONG_TAG, 0, 0);
    assert_int_equal(run(DISK_WRITE, 40, 1), DISK_TRY_AGAIN);
    await_state(DISK_READY);
    assert_int_not_equal(disk->info.medium, first);
}

TEST(a_stick_that_we_format_stays_the_same)
{
    plug_in();
    const uint32_t first = disk->info.medium;
    assert_moves(DISK_WRITE, 0, 64);
    begin(DISK_WRITE, 0, 1);
    put_le32(data[0] + 0x1C6, 100);
    assert_int_equal(finish(), DISK_OK);
    assert_moves(DISK_WRITE, 100, 1);
    assert_int_equal(medium_after(USB_FAULT_UNPLUG), first);
}

TEST(one_fault_in_a_mount_does_not_change_who_the_stick_is)
{
    plug_in();
    const uint32_t first = disk->info.medium;
    for (unsigned kind = 0; kind < USB_FAULT_WRITE_ERROR; kind++) {
        for (uint32_t packet = 0; packet < 36;
             packet += 1 + (kind == USB_FAULT_NAK || kind == USB_FAULT_HANG)) {
            arm(USB_FAULT_UNPLUG, 0, MILLISECOND);
            arm(kind, packet, 10 * MILLISECOND);
            await_state(DISK_READY);
            assert_int_equal(disk->info.medium, first);
            port.faults.armed = port.faults.counting = 0;
        }
    }
}

TEST(a_medium_with_an_unreadable_mark_counts_as_another)
{
    plug_in();
    const uint32_t first = disk->info.medium;
    spoil(USB_FAULT_BAD_READ, SHADOW_VOLUME);
    assert_int_not_equal(medium_after(USB_FAULT_UNPLUG), first);
    assert_moves(DISK_READ, 40, 1);
    port.faults.planned_count = 0;
    assert_int_equal(medium_after(USB_FAULT_UNPLUG), first);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_stick_tells_its_names_and_size),
        CASE(a_stick_that_crashes_on_mode_sense_is_mounted_without),
        CASE(blocks_of_a_strange_size_are_no_medium),
        CASE(a_card_is_found_in_any_slot_and_at_any_time),
        CASE(a_cd_rom_is_passed_over),
        CASE(a_stopped_disk_is_started),
        CASE(a_slow_stick_is_worth_waiting_for_but_not_for_ever),
        CASE(another_medium_gets_no_write_meant_for_the_first),
        CASE(a_clone_is_told_by_its_serial_number),
        CASE(a_change_of_card_shows_even_if_its_report_is_lost),
        CASE(a_stick_that_we_format_stays_the_same),
        CASE(one_fault_in_a_mount_does_not_change_who_the_stick_is),
        CASE(a_medium_with_an_unreadable_mark_counts_as_another),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
