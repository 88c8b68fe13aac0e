/* storage/scsi_disk.h, one behaviour at a time. The campaign mixes them. */
#include <string.h>

#include "image/bytes.h"
#include "tests/support/unit.h"
#include "tests/unit/transport/shadow.h"
#include "tests/unit/transport/socket.h"

enum {
    AT_LUN = 13,
    AT_OPCODE = 15,
    REQUEST_SENSE = 0x03,
    INQUIRY = 0x12,
    MODE_SENSE = 0x1A,
    START_UNIT = 0x1B,
    WRITE = 0x2A,
};

static struct socket socket;
static struct shadow media;
static struct usb_bus_config config;
static struct disk *const disk = &socket.disk.disk;
static struct disk_transfer transfer;
static sector_bytes data[SHADOW_SECTORS];
static uint32_t granted;
static uint64_t seed;

static const struct stick_statistics *statistics(void)
{
    return &socket.bus.stick->statistics;
}

static void step(void)
{
    const bool is_at_work = socket_poll(&socket, socket.now);
    socket.now += is_at_work ? 25 * MICROSECOND : 500 * MICROSECOND;
}

static void rest(uint64_t span)
{
    for (const uint64_t end = socket.now + span; socket.now < end;) {
        step();
    }
}

static void await_state(enum disk_state state)
{
    const uint64_t limit = socket.now + 60 * SECOND;
    do {
        step();
        assert_true(socket.now < limit);
    } while (disk->info.state != state);
}

static void plug_in(void)
{
    socket_init(&socket, config);
    await_state(DISK_READY);
}

static uint8_t *buffer(void *context, uint32_t index)
{
    (void)context;
    assert_true(index < transfer.count);
    return index < granted ? data[index] : NULL;
}

static void begin(enum disk_operation operation, uint32_t lba, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        shadow_invent(&media, data[i], lba + i, &seed);
    }
    granted = count;
    transfer = (struct disk_transfer){.operation = operation,
                                      .medium = disk->info.medium,
                                      .lba = lba,
                                      .count = count,
                                      .buffer = buffer};
    disk->start(disk, &transfer);
}

static enum disk_result end(void)
{
    for (const uint64_t limit = socket.now + 60 * SECOND; transfer.result == DISK_PENDING; step()) {
        assert_true(socket.now < limit);
    }
    return transfer.result;
}

static enum disk_result run(enum disk_operation operation, uint32_t lba, uint32_t count)
{
    begin(operation, lba, count);
    return end();
}

static void assert_moves(enum disk_operation operation, uint32_t lba, uint32_t count)
{
    assert_int_equal(run(operation, lba, count), DISK_OK);
    assert_int_equal(transfer.moved, count);
    assert_memory_equal(data, media.real[0][lba], count * DISK_SECTOR_SIZE);
    if (operation == DISK_WRITE) {
        memcpy(media.expected[0][lba], data, count * DISK_SECTOR_SIZE);
    }
}

static void arm(enum usb_fault_kind kind, uint32_t after_packets, uint64_t length)
{
    usb_faults_arm(&socket.faults, kind, after_packets, length);
    usb_bus_run(&socket.bus, socket.now);
}

static void spoil(enum usb_fault_kind kind, uint32_t lba)
{
    usb_faults_plan(&socket.faults,
                    (struct usb_fault){.kind = kind, .trigger = USB_AT_SECTOR, .at = lba});
}

static uint32_t medium_after(enum usb_fault_kind kind)
{
    arm(kind, 0, 400 * MILLISECOND);
    rest(350 * MILLISECOND);
    assert_int_not_equal(disk->info.state, DISK_READY);
    await_state(DISK_READY);
    return disk->info.medium;
}

/* Whether this packet is the data of such a command. */
static bool answers(const struct usb_packet *packet, uint8_t opcode)
{
    return socket.command[AT_OPCODE] == opcode && packet->length != BOT_STATUS_WRAPPER_SIZE;
}

static int set_up(void **state)
{
    (void)state;
    seed = 1;
    shadow_init(&media, true, &seed);
    config = (struct usb_bus_config)USB_BUS_DEFAULTS;
    config.media[USB_FIRST_STICK] =
        (struct usb_medium){.size = sizeof media.real[0], .memory = *media.real[0]};
    config.media[USB_SPARE_STICK] =
        (struct usb_medium){.size = sizeof media.real[1], .memory = *media.real[1]};
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    assert_string_equal(socket.violation, "");
    return 0;
}

#define TEST(name) static void name(void **state __attribute__((unused)))

TEST(a_stick_tells_its_names_and_size)
{
    plug_in();
    assert_int_equal(disk->info.sectors, SHADOW_SECTORS);
    assert_memory_equal(disk->info.vendor, "cartsim ", 8);
    assert_memory_equal(disk->info.product, "Simulated stick ", 16);
    assert_memory_equal(disk->info.serial, "CA5700000001        ", 20);
}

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
    config.stick.write_latency = 5 * SECOND;
    plug_in();
    begin(DISK_WRITE, 40, 2);
    rest(4900 * MILLISECOND);
    assert_int_equal(transfer.result, DISK_PENDING);
    assert_int_equal(end(), DISK_OK);
    assert_int_equal(statistics()->reset_recoveries, 0);
}

TEST(a_first_attempt_outlasts_two_seconds_and_a_second_five)
{
    plug_in();
    assert_moves(DISK_READ, 40, 1);
    socket.bus.stick->config.write_latency = 2 * SECOND;
    assert_moves(DISK_WRITE, 40, 1);
    socket.bus.stick->config.write_latency = 5 * SECOND;
    const uint64_t began = socket.now;
    assert_int_equal(run(DISK_WRITE, 40, 1), DISK_TRY_AGAIN);
    assert_true(socket.now - began < 2300 * MILLISECOND);
    await_state(DISK_READY);
    assert_moves(DISK_WRITE, 40, 1);
}

TEST(a_slow_client_is_no_time_out)
{
    plug_in();
    begin(DISK_WRITE, 40, 3);
    granted = 1;
    rest(30 * SECOND);
    assert_int_equal(transfer.moved, 1);
    granted = 3;
    assert_int_equal(end(), DISK_OK);
}

TEST(a_cancelled_write_invents_no_data)
{
    plug_in();
    begin(DISK_WRITE, 40, 3);
    granted = 1;
    rest(10 * MILLISECOND);
    disk->cancel(disk);
    assert_int_equal(end(), DISK_CANCELLED);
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
    assert_int_equal(end(), DISK_CANCELLED);
    assert_int_equal(statistics()->reset_recoveries, 0);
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
    for (unsigned kind = USB_FAULT_PHASE_ERROR; kind <= USB_FAULT_NAK; kind++) {
        for (unsigned operation = DISK_READ; operation <= DISK_WRITE; operation++) {
            arm(kind, 3, 0);
            assert_int_equal(run(operation, 40, 2), DISK_TRY_AGAIN);
            await_state(DISK_READY);
            assert_moves(operation, 40, 2);
        }
    }
    assert_int_equal(socket.bus.resets, 1);
    assert_int_equal(disk->info.epoch, before.epoch);
}

TEST(a_stalled_status_is_asked_for_again)
{
    plug_in();
    arm(USB_FAULT_STALL_STATUS, 0, 0);
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(socket.faults.total, 1);
    assert_int_equal(statistics()->reset_recoveries, 0);
}

TEST(a_lost_handshake_for_a_status_costs_one_second)
{
    plug_in();
    arm(USB_FAULT_LOST_ACK, 9, 0);
    assert_moves(DISK_READ, 40, 1);
    const uint64_t began = socket.now;
    assert_int_equal(run(DISK_READ, 40, 1), DISK_TRY_AGAIN);
    await_state(DISK_READY);
    assert_in_range(socket.now - began, SECOND, 1100 * MILLISECOND);
}

TEST(a_hung_stick_gets_a_port_reset)
{
    plug_in();
    const uint32_t medium = disk->info.medium;
    arm(USB_FAULT_HANG, 3, 0);
    assert_int_equal(run(DISK_WRITE, 40, 2), DISK_TRY_AGAIN);
    await_state(DISK_READY);
    assert_int_equal(socket.bus.resets, 2);
    assert_int_equal(disk->info.medium, medium);
}

static void overstate_residue(struct usb_packet *packet)
{
    if (socket.command[AT_OPCODE] == WRITE && packet->length == BOT_STATUS_WRAPPER_SIZE) {
        put_le32(packet->data + 8, UINT32_MAX);
    }
}

TEST(faults_that_recovery_does_not_cure_get_a_port_reset)
{
    plug_in();
    socket.tamper = overstate_residue;
    for (unsigned i = 0; i < LINK_BREAKS_BEFORE_PORT_RESET; i++) {
        assert_int_equal(socket.bus.resets, 1);
        assert_int_equal(run(DISK_WRITE, 40, 1), DISK_TRY_AGAIN);
        await_state(DISK_READY);
    }
    assert_int_equal(socket.bus.resets, 2);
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
    socket.tamper = withhold_address;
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

static void claim_write_cache(struct usb_packet *packet)
{
    if (answers(packet, MODE_SENSE)) {
        memcpy(packet->data, (uint8_t[]){7, 0, 0, 0, 0x08, 2, 0x04, 0}, 8);
        packet->length = 8;
    } else if (socket.command[AT_OPCODE] == MODE_SENSE) {
        put_le32(packet->data + 8, get_le32(packet->data + 8) - 4);
    }
}

TEST(a_write_cache_is_flushed_before_a_write_ends)
{
    plug_in();
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->flushes, 0);

    socket.tamper = claim_write_cache;
    medium_after(USB_FAULT_UNPLUG);
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->flushes, 1);
    arm(USB_FAULT_WRONG_TAG, 19, 0);
    assert_int_equal(run(DISK_WRITE, 40, 2), DISK_TRY_AGAIN);
    assert_int_equal(statistics()->flushes, 2);
}

TEST(a_stick_that_cannot_flush_has_nothing_to_flush)
{
    config.stick.quirks = STICK_HAS_NO_FLUSH;
    plug_in();
    assert_int_equal(run(DISK_FLUSH, 0, 0), DISK_OK);
    assert_int_equal(statistics()->flushes, 1);
}

static void garble_mode_status(struct usb_packet *packet)
{
    if (socket.command[AT_OPCODE] == MODE_SENSE) {
        packet->data[0] ^= 1;
    }
}

TEST(a_stick_that_crashes_on_mode_sense_is_mounted_without)
{
    socket_init(&socket, config);
    socket.tamper = garble_mode_status;
    await_state(DISK_READY);
    assert_moves(DISK_WRITE, 40, 2);
    assert_int_equal(statistics()->flushes, 0);
}

TEST(odd_sticks_work)
{
    for (config.stick.quirks = 1; config.stick.quirks < STICK_HAS_EMPTY_DESCRIPTOR;
         config.stick.quirks *= 2) {
        plug_in();
        assert_moves(DISK_WRITE, 40, 2);
        const uint32_t medium = disk->info.medium;
        assert_int_equal(medium_after(USB_FAULT_UNPLUG), medium);
        assert_string_equal(socket.violation, "");
    }
}

TEST(blocks_of_a_strange_size_are_no_medium)
{
    for (config.stick.quirks = STICK_CLAIMS_ODD_BLOCKS;
         config.stick.quirks <= STICK_CLAIMS_EMPTY_BLOCKS; config.stick.quirks *= 2) {
        socket_init(&socket, config);
        await_state(DISK_NO_MEDIUM);
        assert_int_equal(statistics()->reads, 0);
    }
}

TEST(a_card_is_found_in_any_slot_and_at_any_time)
{
    config.stick.luns = 4;
    for (config.stick.card_lun = 0; config.stick.card_lun < 4; config.stick.card_lun++) {
        socket_init(&socket, config);
        arm(USB_FAULT_EJECT, 0, 30 * SECOND);
        await_state(DISK_NO_MEDIUM);
        await_state(DISK_READY);
        assert_in_range(socket.now, 30 * SECOND, 30300 * MILLISECOND);
        assert_moves(DISK_WRITE, 40, 2);
    }
}

static void pose_as_cd_rom(struct usb_packet *packet)
{
    if (answers(packet, INQUIRY) && socket.command[AT_LUN] == 0) {
        packet->data[0] = 5;
    }
}

TEST(a_cd_rom_is_passed_over)
{
    socket_init(&socket, config);
    socket.tamper = pose_as_cd_rom;
    await_state(DISK_NO_MEDIUM);
    assert_int_equal(statistics()->reads, 0);
}

static void wait_for_start_unit(struct usb_packet *packet)
{
    if (answers(packet, REQUEST_SENSE) && packet->data[12] == 0x04) {
        packet->data[13] = 0x02;
    } else if (socket.command[AT_OPCODE] == START_UNIT) {
        socket.bus.stick->scsi.ready_at = 0;
    }
}

TEST(a_stopped_disk_is_started)
{
    config.stick.ready_after = 1000 * SECOND;
    socket_init(&socket, config);
    socket.tamper = wait_for_start_unit;
    await_state(DISK_READY);
    assert_true(socket.now < SECOND);
}

TEST(a_slow_stick_is_worth_waiting_for_but_not_for_ever)
{
    config.stick.ready_after = 40 * SECOND;
    socket_init(&socket, config);
    rest(19 * SECOND);
    assert_int_equal(disk->info.state, DISK_STARTING);
    await_state(DISK_NO_MEDIUM);
    await_state(DISK_READY);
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

TEST(another_medium_gets_no_write_meant_for_the_first)
{
    config.stick.quirks = STICK_HAS_NO_SERIAL;
    plug_in();
    const uint32_t first = disk->info.medium;
    assert_int_not_equal(medium_after(USB_FAULT_SWAP), first);
    begin(DISK_WRITE, 40, 1);
    transfer.medium = first;
    assert_int_equal(end(), DISK_GONE);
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
    assert_int_equal(end(), DISK_OK);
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
            socket.faults.armed = socket.faults.counting = 0;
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
    socket.faults.planned_count = 0;
    assert_int_equal(medium_after(USB_FAULT_UNPLUG), first);
}

TEST(a_stick_left_in_mid_write_by_a_reset_takes_no_command_for_data)
{
    plug_in();
    begin(DISK_WRITE, 40, 3);
    granted = 1;
    rest(10 * MILLISECOND);
    socket_reboot(&socket);
    await_state(DISK_READY);
    assert_memory_equal(media.real[0][41], media.expected[0][41], 2 * DISK_SECTOR_SIZE);
    assert_moves(DISK_WRITE, 40, 3);
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
    const struct CMUnitTest tests[] = {
        CASE(a_stick_tells_its_names_and_size),
        CASE(a_transfer_is_one_command),
        CASE(a_write_ends_only_with_its_status),
        CASE(a_first_attempt_outlasts_two_seconds_and_a_second_five),
        CASE(a_slow_client_is_no_time_out),
        CASE(a_cancelled_write_invents_no_data),
        CASE(a_cancelled_read_needs_no_reset),
        CASE(large_blocks_show_as_sectors),
        CASE(a_missed_packet_spoils_no_neighbour_and_no_mark),
        CASE(no_transport_fault_passes_for_success),
        CASE(a_stalled_status_is_asked_for_again),
        CASE(a_lost_handshake_for_a_status_costs_one_second),
        CASE(a_hung_stick_gets_a_port_reset),
        CASE(faults_that_recovery_does_not_cure_get_a_port_reset),
        CASE(a_medium_error_names_its_sector),
        CASE(write_protection_shows_with_or_without_mode_sense),
        CASE(an_address_past_the_end_is_not_sent),
        CASE(a_write_cache_is_flushed_before_a_write_ends),
        CASE(a_stick_that_cannot_flush_has_nothing_to_flush),
        CASE(a_stick_that_crashes_on_mode_sense_is_mounted_without),
        CASE(odd_sticks_work),
        CASE(blocks_of_a_strange_size_are_no_medium),
        CASE(a_card_is_found_in_any_slot_and_at_any_time),
        CASE(a_cd_rom_is_passed_over),
        CASE(a_stopped_disk_is_started),
        CASE(a_slow_stick_is_worth_waiting_for_but_not_for_ever),
        CASE(unplugging_at_any_packet_ends_the_transfer),
        CASE(another_medium_gets_no_write_meant_for_the_first),
        CASE(a_clone_is_told_by_its_serial_number),
        CASE(a_change_of_card_shows_even_if_its_report_is_lost),
        CASE(a_stick_that_we_format_stays_the_same),
        CASE(one_fault_in_a_mount_does_not_change_who_the_stick_is),
        CASE(a_medium_with_an_unreadable_mark_counts_as_another),
        CASE(a_stick_left_in_mid_write_by_a_reset_takes_no_command_for_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
