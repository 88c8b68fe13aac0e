#include "tests/unit/disk/traffic.h"

enum {
    BUSY_SECTORS = 600, /* few, so that commands overlap */
    NEVER = 0x7FFFFFFF,
};

struct run {
    bool is_write;
    uint32_t lba, count;
    uint32_t give_up_at; /* a number of bytes */
};

struct device {
    bool (*is_ready_for_data)(void);
    bool (*has_succeeded)(void);
    void (*read)(uint8_t *bytes, size_t length);
    void (*write)(const uint8_t *bytes, size_t length);
};

static uint32_t below(struct traffic *traffic, uint32_t limit)
{
    return (uint32_t)((uint64_t)random_next(&traffic->seed) * limit >> 32);
}

static struct run choose_run(struct traffic *traffic, uint32_t longest)
{
    struct run run = {.is_write = below(traffic, 3) == 0};
    uint32_t usual = below(traffic, 4) ? 4 : 40;
    run.count = below(traffic, 60) ? 1 + below(traffic, usual) : BLOCK_LONGEST_RUN;
    run.count = run.count < longest ? run.count : longest;
    /* At or near the last command's end is where read-ahead lies. */
    run.lba = below(traffic, 3) ? traffic->position : below(traffic, BUSY_SECTORS);
    run.lba += below(traffic, 3) ? 0 : below(traffic, 12) - 4;
    run.lba %= BUSY_SECTORS;
    run.give_up_at = below(traffic, 5) ? NEVER : below(traffic, run.count * DISK_SECTOR_SIZE);
    if (run.give_up_at != NEVER && below(traffic, 2)) {
        run.give_up_at = below(traffic, run.count + 1) * DISK_SECTOR_SIZE;
    }
    traffic->position = below(traffic, 4) ? run.lba + run.count : run.lba;
    for (uint32_t pause = below(traffic, 4) ? 0 : below(traffic, 1000); pause; pause--) {
        rig_fetch();
    }
    return run;
}

static void accept_read(struct traffic *traffic, uint32_t lba, const uint8_t *sector)
{
    uint32_t version;
    assert_true(sector_version(sector, lba, &version));
    assert_in_range(version, traffic->oldest[lba], traffic->newest[lba]);
    traffic->oldest[lba] = version;
}

static void count_failure(struct traffic *traffic)
{
    assert_true(traffic->may_fail);
    traffic->failed++;
}

/* Returns true if the command ran to a good end. */
static bool move_data(struct traffic *traffic, const struct device *device, struct run run)
{
    static uint8_t sectors[BLOCK_LONGEST_RUN][DISK_SECTOR_SIZE];
    uint32_t left = run.give_up_at;
    for (uint32_t i = 0; i < run.count && left; i++) {
        if (!device->is_ready_for_data()) {
            count_failure(traffic);
            return false;
        }
        uint32_t length = left < DISK_SECTOR_SIZE ? left : DISK_SECTOR_SIZE;
        left -= length;
        if (run.is_write) {
            /* A version that was not sent whole must never show. */
            uint32_t *newest = &traffic->newest[run.lba + i];
            sector_fill(sectors[i], run.lba + i, length == DISK_SECTOR_SIZE ? ++*newest : NEVER);
            device->write(sectors[i], length);
        } else {
            device->read(sectors[i], length);
        }
    }
    if (!left) {
        traffic->abandoned++;
        return false;
    }
    if (!device->has_succeeded()) {
        count_failure(traffic);
        return false;
    }
    for (uint32_t lba = run.lba; lba < run.lba + run.count; lba++) {
        if (run.is_write) {
            traffic->oldest[lba] = traffic->newest[lba];
        } else {
            accept_read(traffic, lba, sectors[lba - run.lba]);
        }
    }
    traffic->completed++;
    return true;
}

static bool ide_is_ready_for_data(void)
{
    return ide_wait() == READY_FOR_DATA;
}

static bool ide_has_succeeded(void)
{
    return ide_wait() == ATA_STATUS_READY;
}

static void ide_address_by_chs(uint32_t lba, uint32_t count)
{
    uint32_t track = lba / ATA_DEFAULT_TRACK_SECTORS;
    ide_set(ATA_HEAD, track % ATA_DEFAULT_HEADS);
    ide_set(ATA_SECTOR, lba % ATA_DEFAULT_TRACK_SECTORS + 1);
    ide_set(ATA_CYLINDER_LOW, track / ATA_DEFAULT_HEADS);
    ide_set(ATA_CYLINDER_HIGH, 0);
    ide_set(ATA_COUNT, count);
}

void traffic_send_ata_command(struct traffic *traffic)
{
    static const struct device ide = {ide_is_ready_for_data, ide_has_succeeded, ide_read,
                                      ide_write};
    static const uint8_t reads[] = {0x20, 0x21, 0xC4}, writes[] = {0x30, 0x31, 0xC5};
    static const uint8_t others[] = {0x08, 0x10, 0x40, 0x70, 0xE5, 0xE7, 0xEC, 0xF8, 0xFF};

    struct run run = choose_run(traffic, BLOCK_LONGEST_RUN);
    if (below(traffic, 4) == 0) {
        ide_reset();
    }
    ide_wait();
    (below(traffic, 4) ? ide_address : ide_address_by_chs)(run.lba, run.count);
    if (below(traffic, 8) == 0) {
        ide_set(ATA_COMMAND, others[below(traffic, sizeof others)]);
        return;
    }
    ide_set(ATA_COMMAND, (run.is_write ? writes : reads)[below(traffic, sizeof reads)]);
    move_data(traffic, &ide, run);
}

static bool port_is_ready(void)
{
    return port_wait() == BRIDGE_READY;
}

static bool at_once(void)
{
    return true;
}

static const struct device polled_ports = {port_is_ready, port_is_ready, port_read, port_write};

static void send_many(struct traffic *traffic)
{
    struct run run = choose_run(traffic, BLOCK_LONGEST_RUN);
    const uint8_t count = (uint8_t)run.count;
    port_command(run.is_write ? BRIDGE_WRITE_MANY : BRIDGE_READ_MANY);
    port_address(run.lba);
    port_write(&count, 1);
    move_data(traffic, &polled_ports, run);
}

static void send_singles(struct traffic *traffic)
{
    static const struct device eager_ports = {at_once, port_is_ready, port_read, port_write};
    struct run run = choose_run(traffic, 1);
    const struct device *device = run.is_write ? &eager_ports : &polled_ports;
    uint8_t command = run.is_write ? BRIDGE_WRITE : BRIDGE_READ;
    /* A client that cannot be told from a good one: docs/programming/bridge.md has the case. */
    if (run.give_up_at == DISK_SECTOR_SIZE - BRIDGE_ADDRESS_SIZE) {
        run.give_up_at--;
    }
    port_command(command);
    port_address(run.lba);
    if (below(traffic, 3) == 0) {
        port_command(command);
    }
    bool is_good = move_data(traffic, device, run);
    for (uint32_t more = below(traffic, 4); is_good && more; more--) {
        run.lba++;
        run.give_up_at = below(traffic, 8) ? NEVER : below(traffic, DISK_SECTOR_SIZE);
        port_command(command + 1);
        is_good = move_data(traffic, device, run);
    }
    /* While a sector is on its way to the disk, the next single write is refused. */
    if (run.is_write && run.give_up_at == DISK_SECTOR_SIZE) {
        port_command(BRIDGE_START);
        assert_int_equal(port_wait(), BRIDGE_READY);
    }
}

void traffic_send_bridge_command(struct traffic *traffic)
{
    uint8_t bytes[BRIDGE_ADDRESS_SIZE - 1] = {1, 0, 0};
    uint32_t kind = below(traffic, 8);
    if (kind < 3) {
        send_many(traffic);
    } else if (kind < 7) {
        send_singles(traffic);
    } else {
        /* Any command at all, with too few operands to do anything. */
        port_command(below(traffic, BRIDGE_COMMANDS + 2));
        port_write(bytes, below(traffic, sizeof bytes + 1));
        port_read(bytes, below(traffic, sizeof bytes + 1));
    }
}

void traffic_check_disk(const struct traffic *traffic)
{
    for (uint32_t lba = 0; lba < FAKE_SECTORS; lba++) {
        assert_in_range(rig.fake.versions[lba], traffic->oldest[lba], traffic->newest[lba]);
    }
}
