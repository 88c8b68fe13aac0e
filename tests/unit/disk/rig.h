/* A cartridge with both devices on a fake disk, and what a Z80 would do with them. */
#ifndef TESTS_UNIT_DISK_RIG_H
#define TESTS_UNIT_DISK_RIG_H

#include "cart/bridge/bridge.h"
#include "cart/ide/sunrise.h"
#include "storage/block_server.h"
#include "tests/support/unit.h"
#include "tests/unit/disk/fake_disk.h"

enum {
    READ_SECTORS = 0x20,
    WRITE_SECTORS = 0x30,
    FLUSH_CACHE = 0xE7,
    IDENTIFY_DEVICE = 0xEC,
    READY_FOR_DATA = ATA_STATUS_READY | ATA_STATUS_DRQ,
    READY_WITH_ERROR = ATA_STATUS_READY | ATA_STATUS_ERR,
};

struct rig {
    struct bus_map map;
    struct bus_window rom_window;
    struct sunrise sunrise;
    struct bridge bridge;
    struct block_queue queue;
    struct block_server server;
    block_slot slots[BLOCK_SLOTS];
    struct fake_disk fake;

    void (*other_core)(void); /* runs beside each fetch */
    uint64_t now_ns, stalled_ns;
    uint64_t seed;
};

/* One, because bus_map's stall takes no context. */
extern struct rig rig;

/* Every byte of ROM page n is n. The overlay is on. */
void rig_init(uint64_t seed, enum block_pace pace);
/* An opcode fetch from another slot. */
void rig_fetch(void);
void rig_wait_ms(uint32_t milliseconds);
uint32_t rig_now_ms(void);

uint8_t ide_get(enum ata_register offset);
void ide_set(enum ata_register offset, uint8_t value);
void ide_address(uint32_t lba, uint32_t count);
uint32_t ide_get_address(void);
/* These two poll until BSY clears, and return the status. */
uint8_t ide_wait(void);
uint8_t ide_command(uint8_t command);
void ide_reset(void);
void ide_read(uint8_t *bytes, size_t length);
void ide_write(const uint8_t *bytes, size_t length);

uint8_t port_status(void);
/* Polls until the status is not BRIDGE_BUSY, and returns it. */
uint8_t port_wait(void);
void port_command(uint8_t command);
void port_address(uint32_t lba);
void port_read(uint8_t *bytes, size_t length);
void port_write(const uint8_t *bytes, size_t length);

#endif
