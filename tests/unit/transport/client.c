#include "tests/unit/transport/client.h"

#include "tests/unit/disk/rig.h"

/* Returns false if the client has walked away. */
static bool move(const struct client_command *command, uint32_t index)
{
    const uint32_t offset = index * DISK_SECTOR_SIZE, left = command->leave_after - offset;
    const size_t size = left < DISK_SECTOR_SIZE ? left : DISK_SECTOR_SIZE;
    if (command->is_write) {
        (command->kind == CLIENT_ATA ? ide_write : port_write)(command->data + offset, size);
    } else {
        (command->kind == CLIENT_ATA ? ide_read : port_read)(command->data + offset, size);
    }
    return left > DISK_SECTOR_SIZE;
}

static uint32_t run_ata(const struct client_command *command)
{
    if (ide_get(ATA_STATUS) & (ATA_STATUS_BSY | ATA_STATUS_DRQ)) {
        ide_reset();
        ide_wait();
    }
    ide_address(command->lba, command->count % BLOCK_LONGEST_RUN);
    uint8_t status = ide_command(command->is_write ? WRITE_SECTORS : READ_SECTORS);
    uint32_t moved = 0;
    for (; moved < command->count && status == READY_FOR_DATA; moved++) {
        if (!move(command, moved)) {
            return 0;
        }
        status = ide_wait();
    }
    if (status == ATA_STATUS_READY) {
        assert_int_equal(moved, command->count);
        return moved;
    }
    assert_int_equal(status, READY_WITH_ERROR);
    assert_int_not_equal(ide_get(ATA_ERROR), 0);
    if (ide_get(ATA_ERROR) == ATA_ERROR_IDNF) {
        return 0; /* the address is where the disk ends */
    }
    const uint32_t good = ide_get_address() - command->lba;
    assert_in_range(good, 0, moved < command->count ? moved : moved - 1);
    return good;
}

static uint32_t run_bridge(const struct client_command *command)
{
    port_command(command->is_write ? BRIDGE_WRITE_MANY : BRIDGE_READ_MANY);
    port_address(command->lba);
    port_write((uint8_t[]){command->count % BLOCK_LONGEST_RUN}, 1);
    uint8_t status = port_wait();
    uint32_t moved = 0;
    for (; moved < command->count && status == BRIDGE_READY; moved++) {
        if (!move(command, moved)) {
            return 0;
        }
        status = port_wait();
    }
    if (status == BRIDGE_READY) {
        return moved;
    }
    uint8_t state[3];
    port_command(BRIDGE_GET_STATE);
    port_read(state, sizeof state);
    assert_int_not_equal(state[1], BRIDGE_NO_FAILURE);
    assert_in_range(state[2], 0, moved < command->count ? moved : moved - 1);
    return state[2];
}

static uint32_t run_bridge_by_sector(const struct client_command *command)
{
    for (uint32_t index = 0; index < command->count; index++) {
        port_command((command->is_write ? BRIDGE_WRITE : BRIDGE_READ) + (index > 0));
        if (index == 0) {
            port_address(command->lba);
        }
        if ((!command->is_write && port_wait() != BRIDGE_READY) || !move(command, index) ||
            (command->is_write && port_wait() != BRIDGE_READY)) {
            return index;
        }
    }
    return command->count;
}

void client_start(void)
{
    ide_command(ATA_EXECUTE_DIAGNOSTIC);
}

uint32_t client_run(const struct client_command *command)
{
    switch (command->kind) {
    case CLIENT_ATA:
        return run_ata(command);
    case CLIENT_BRIDGE:
        return run_bridge(command);
    default:
        return run_bridge_by_sector(command);
    }
}
