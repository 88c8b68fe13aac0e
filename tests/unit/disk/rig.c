#include "tests/unit/disk/rig.h"

#include <string.h>

enum {
    /* The Sunrise driver's poll takes 23.5 us at 3.58 MHz, and has 14 other reads. */
    FETCH_NS = 1678,
    FETCHES_PER_POLL = 14,
    LONGEST_WAIT_MS = 600000,
};

struct rig rig;

uint32_t rig_now_ms(void)
{
    return (uint32_t)(rig.now_ns / 1000000);
}

static void step_core_1(void)
{
    if (random_below(&rig.seed, 4) == 0) {
        rig.fake.disk.poll(&rig.fake.disk, rig_now_ms());
        block_server_poll(&rig.server, rig_now_ms());
    }
}

static void stall(uint32_t microseconds)
{
    assert_in_range(microseconds, 1, 60);
    rig.now_ns += microseconds * 1000;
    rig.stalled_ns += microseconds * 1000;
}

void rig_init(uint64_t seed, enum block_pace pace)
{
    static uint8_t rom[SUNRISE_PAGES][SUNRISE_PAGE_SIZE];
    for (int page = 0; page < SUNRISE_PAGES; page++) {
        memset(rom[page], page, SUNRISE_PAGE_SIZE);
    }
    memset(&rig, 0, sizeof rig);
    rig.seed = seed;
    rig.other_core = step_core_1;

    bus_map_init(&rig.map);
    bus_map_route(&rig.map, 0x4000, 0x7FFF, &rig.rom_window);
    sunrise_init(&rig.sunrise, &rig.map, &rig.rom_window, (bus_location)rom, &rig.queue);
    bridge_init(&rig.bridge, &rig.map, &rig.queue);
    rig.map.memory_writer = (struct bus_writer){sunrise_write, &rig.sunrise};
    rig.map.stall = stall;
    fake_disk_init(&rig.fake, random_next(&rig.seed));
    block_server_init(&rig.server, &rig.queue, &rig.fake.disk,
                      (struct block_ring){rig.slots,
                                          pace == BLOCK_STREAMED ? BLOCK_SLOTS : BLOCK_FEWEST_SLOTS,
                                          pace});
    bus_map_write(&rig.map, SUNRISE_CONTROL, 1);
}

void rig_fetch(void)
{
    rig.now_ns += FETCH_NS;
    bus_map_idle(&rig.map);
    rig.other_core();
}

void rig_wait_ms(uint32_t milliseconds)
{
    for (uint32_t end = rig_now_ms() + milliseconds; rig_now_ms() < end;) {
        rig_fetch();
    }
}

static uint8_t poll_while(uint8_t (*read)(void), uint8_t mask, uint8_t busy)
{
    uint32_t limit = rig_now_ms() + LONGEST_WAIT_MS;
    for (;;) {
        uint8_t status = read();
        if ((status & mask) != busy) {
            return status;
        }
        assert_true(rig_now_ms() < limit);
        for (int i = 1; i < FETCHES_PER_POLL; i++) {
            rig_fetch();
        }
    }
}

uint8_t ide_get(enum ata_register offset)
{
    rig_fetch();
    return bus_map_read(&rig.map, SUNRISE_REGISTERS + offset);
}

void ide_set(enum ata_register offset, uint8_t value)
{
    rig_fetch();
    bus_map_write(&rig.map, SUNRISE_REGISTERS + offset, value);
}

void ide_address(uint32_t lba, uint32_t count)
{
    ide_set(ATA_HEAD, ATA_HEAD_LBA | lba >> 24);
    ide_set(ATA_SECTOR, lba);
    ide_set(ATA_CYLINDER_LOW, lba >> 8);
    ide_set(ATA_CYLINDER_HIGH, lba >> 16);
    ide_set(ATA_COUNT, count);
}

uint32_t ide_get_address(void)
{
    uint32_t address = ide_get(ATA_HEAD) & ATA_HEAD_NUMBER;
    for (int offset = ATA_CYLINDER_HIGH; offset >= ATA_SECTOR; offset--) {
        address = address << 8 | ide_get(offset);
    }
    return address;
}

static uint8_t ide_status(void)
{
    return ide_get(ATA_STATUS);
}

uint8_t ide_wait(void)
{
    return poll_while(ide_status, ATA_STATUS_BSY, ATA_STATUS_BSY);
}

uint8_t ide_command(uint8_t command)
{
    ide_set(ATA_COMMAND, command);
    return ide_wait();
}

void ide_reset(void)
{
    ide_set(ATA_CONTROL, ATA_CONTROL_SRST);
    ide_set(ATA_CONTROL, 0);
}

void ide_read(uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        rig_fetch();
        bytes[i] = bus_map_read(&rig.map, SUNRISE_DATA + i);
    }
}

void ide_write(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        rig_fetch();
        bus_map_write(&rig.map, SUNRISE_DATA + i, bytes[i]);
    }
}

static uint8_t in(uint8_t port)
{
    uint8_t value = 0;
    rig_fetch();
    assert_true(bus_map_read_port(&rig.map, port, &value));
    return value;
}

static void out(uint8_t port, uint8_t value)
{
    rig_fetch();
    bus_map_write_port(&rig.map, port, value);
}

uint8_t port_status(void)
{
    return in(BRIDGE_CONTROL_PORT);
}

uint8_t port_wait(void)
{
    return poll_while(port_status, 0xFF, BRIDGE_BUSY);
}

void port_command(uint8_t command)
{
    out(BRIDGE_CONTROL_PORT, command);
}

void port_address(uint32_t lba)
{
    for (int i = 0; i < BRIDGE_ADDRESS_SIZE; i++) {
        out(BRIDGE_DATA_PORT, lba >> 8 * i);
    }
}

void port_read(uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        bytes[i] = in(BRIDGE_DATA_PORT);
    }
}

void port_write(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        out(BRIDGE_DATA_PORT, bytes[i]);
    }
}
