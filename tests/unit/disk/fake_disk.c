#include "tests/unit/disk/fake_disk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/unit.h"

enum {
    LONGEST_DELAY = 40,
    JUNK = 0xEE,
};

void sector_fill(uint8_t *sector, uint32_t lba, uint32_t version)
{
    uint64_t seed = (uint64_t)lba << 32 | version;
    uint32_t words[DISK_SECTOR_SIZE / sizeof(uint32_t)] = {version};
    for (size_t i = 1; i < sizeof words / sizeof *words; i++) {
        words[i] = random_next(&seed);
    }
    memcpy(sector, words, sizeof words);
}

bool sector_version(const uint8_t *sector, uint32_t lba, uint32_t *version)
{
    uint8_t whole[DISK_SECTOR_SIZE];
    memcpy(version, sector, sizeof *version);
    sector_fill(whole, lba, *version);
    return memcmp(sector, whole, sizeof whole) == 0;
}

/* cmocka's assertions are not for a second thread. */
static void require(bool condition, const char *rule)
{
    if (!condition) {
        fprintf(stderr, "broken: %s\n", rule);
        abort();
    }
}

static void start(struct disk *disk, struct disk_transfer *transfer)
{
    struct fake_disk *fake = (struct fake_disk *)disk;
    require(!fake->transfer, "one transfer at a time");
    require(disk->info.state == DISK_READY, "transfers start on a ready disk");
    require(transfer->medium == disk->info.medium, "transfers name the medium that is there");
    require((uint64_t)transfer->lba + transfer->count <= disk->info.sectors, "within the disk");
    fake->transfer = transfer;
    fake->delay = random_below(&fake->seed, LONGEST_DELAY);
    fake->outcome = DISK_OK;
    if (fake->faults_to_come) {
        fake->faults_to_come--;
        fake->outcome = DISK_TRY_AGAIN;
    }
    fake->transfers++;
    fake->flushes += transfer->operation == DISK_FLUSH;
    fake->longest = transfer->count > fake->longest ? transfer->count : fake->longest;
    transfer->failed_lba = transfer->lba;
}

static void finish(struct fake_disk *fake, enum disk_result result)
{
    fake->transfer->result = result;
    fake->transfer = NULL;
}

static void cancel(struct disk *disk)
{
    struct fake_disk *fake = (struct fake_disk *)disk;
    require(fake->transfer, "only a transfer can be cancelled");
    fake->outcome = DISK_CANCELLED;
}

/* Like a stick, it goes through the motions after a fault, and reports it at the end. */
static void move_sector(struct fake_disk *fake, uint8_t *sector)
{
    struct disk_transfer *transfer = fake->transfer;
    uint32_t lba = transfer->lba + transfer->moved++;
    bool is_read = transfer->operation == DISK_READ;
    if (fake->outcome == DISK_OK && lba == (is_read ? fake->bad_read : fake->bad_write)) {
        fake->outcome = DISK_MEDIUM_ERROR;
        transfer->failed_lba = fake->names_bad_sector ? lba : transfer->lba;
    }
    bool is_spoilt = fake->fault_odds && random_below(&fake->seed, fake->fault_odds) == 0;
    if (is_spoilt && fake->outcome == DISK_OK) {
        fake->outcome = DISK_TRY_AGAIN;
        fake->faults++;
    }

    uint32_t version;
    if (!is_read) {
        require(sector_version(sector, lba, &version), "a sector is written whole, in its place");
        if (fake->outcome == DISK_OK) {
            fake->versions[lba % FAKE_SECTORS] = version;
        }
    } else if (is_spoilt || fake->outcome == DISK_MEDIUM_ERROR) {
        memset(sector, JUNK, DISK_SECTOR_SIZE);
    } else {
        sector_fill(sector, lba, fake->versions[lba % FAKE_SECTORS]);
    }
}

static bool poll(struct disk *disk, uint32_t now_ms)
{
    struct fake_disk *fake = (struct fake_disk *)disk;
    struct disk_transfer *transfer = fake->transfer;
    if (!transfer || now_ms < fake->paused_until_ms) {
        return false;
    }
    if (fake->delay) {
        fake->delay--;
        return true;
    }
    if (transfer->moved == transfer->count || fake->outcome == DISK_CANCELLED) {
        finish(fake, fake->outcome);
        return true;
    }
    uint8_t *sector = transfer->buffer(transfer->context, transfer->moved);
    if (sector) {
        move_sector(fake, sector);
        fake->delay = random_below(&fake->seed, LONGEST_DELAY);
    }
    return sector != NULL;
}

void fake_disk_plug(struct fake_disk *fake, uint32_t medium)
{
    struct disk_info *info = &fake->disk.info;
    if (fake->transfer) {
        finish(fake, DISK_GONE);
    }
    info->state = medium ? DISK_READY : DISK_NO_DEVICE;
    if (medium) {
        info->medium = medium;
        info->epoch++;
    }
}

void fake_disk_init(struct fake_disk *fake, uint64_t seed)
{
    *fake = (struct fake_disk){
        .disk = {.start = start, .cancel = cancel, .poll = poll},
        .bad_read = FAKE_NO_SECTOR,
        .bad_write = FAKE_NO_SECTOR,
        .seed = seed,
    };
    fake->disk.info = (struct disk_info){
        .sectors = FAKE_SECTORS,
        .vendor_id = 0x1209,
        .vendor = "Fake    ",
        .product = "Memory disk     ",
        .revision = "1.02",
        .serial = "S123                ",
    };
    fake_disk_plug(fake, 1);
}
