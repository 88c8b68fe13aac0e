#include "tests/unit/transport/bench.h"

#include <string.h>

struct socket port;
struct shadow media;
struct usb_bus_config config;
struct disk *const disk = &port.disk.disk;
struct disk_transfer transfer;
sector_bytes data[SHADOW_SECTORS];
uint32_t granted;
static uint64_t seed;

const struct stick_statistics *statistics(void)
{
    return &port.bus.stick->statistics;
}

static void step(void)
{
    const bool is_at_work = socket_poll(&port, port.now);
    port.now += is_at_work ? 25 * MICROSECOND : 500 * MICROSECOND;
}

void rest(uint64_t span)
{
    for (const uint64_t end = port.now + span; port.now < end;) {
        step();
    }
}

void await_state(enum disk_state state)
{
    const uint64_t limit = port.now + 60 * SECOND;
    do {
        step();
        assert_true(port.now < limit);
    } while (disk->info.state != state);
}

void plug_in(void)
{
    socket_init(&port, config);
    await_state(DISK_READY);
}

static uint8_t *buffer(void *context, uint32_t index)
{
    (void)context;
    assert_true(index < transfer.count);
    return index < granted ? data[index] : NULL;
}

void begin(enum disk_operation operation, uint32_t lba, uint32_t count)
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

enum disk_result finish(void)
{
    for (const uint64_t limit = port.now + 60 * SECOND; transfer.result == DISK_PENDING; step()) {
        assert_true(port.now < limit);
    }
    return transfer.result;
}

enum disk_result run(enum disk_operation operation, uint32_t lba, uint32_t count)
{
    begin(operation, lba, count);
    return finish();
}

void assert_moves(enum disk_operation operation, uint32_t lba, uint32_t count)
{
    assert_int_equal(run(operation, lba, count), DISK_OK);
    assert_int_equal(transfer.moved, count);
    assert_memory_equal(data, media.real[0][lba], count * DISK_SECTOR_SIZE);
    if (operation == DISK_WRITE) {
        memcpy(media.expected[0][lba], data, count * DISK_SECTOR_SIZE);
    }
}

void arm(enum usb_fault_kind kind, uint32_t after_packets, uint64_t length)
{
    usb_faults_arm(&port.faults, kind, after_packets, length);
    usb_bus_run(&port.bus, port.now);
}

void spoil(enum usb_fault_kind kind, uint32_t lba)
{
    usb_faults_plan(&port.faults,
                    (struct usb_fault){.kind = kind, .trigger = USB_AT_SECTOR, .at = lba});
}

uint32_t medium_after(enum usb_fault_kind kind)
{
    arm(kind, 0, 400 * MILLISECOND);
    rest(350 * MILLISECOND);
    assert_int_not_equal(disk->info.state, DISK_READY);
    await_state(DISK_READY);
    return disk->info.medium;
}

bool answers(const struct usb_packet *packet, uint8_t opcode)
{
    return port.command[AT_OPCODE] == opcode && packet->length != BOT_CSW_SIZE;
}

int set_up(void **state)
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

int tear_down(void **state)
{
    (void)state;
    assert_string_equal(port.violation, "");
    return 0;
}
