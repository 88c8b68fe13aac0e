/*
 * A disk in memory that is as slow and as unreliable as storage/disk.h allows.
 *
 * A sector's bytes follow from its address and a version number, so a sector that is torn, shifted
 * or misplaced can be told from a good one. The disk aborts if it is ever sent one.
 */
#ifndef TESTS_UNIT_DISK_FAKE_DISK_H
#define TESTS_UNIT_DISK_FAKE_DISK_H

#include "storage/disk.h"

enum {
    FAKE_SECTORS = 4096, /* a larger disk repeats its versions */
    FAKE_NO_SECTOR = 0x7FFFFFFF,
};

struct fake_disk {
    struct disk disk;
    uint32_t versions[FAKE_SECTORS];

    /* For a test to set. */
    uint32_t bad_read, bad_write; /* addresses */
    uint32_t fault_odds;          /* 1 sector in so many spoils its transfer; 0 is none */
    uint32_t faults_to_come;      /* so many transfers fail, with their data intact */
    uint32_t paused_until_ms;
    bool names_bad_sector;

    uint32_t transfers, longest, flushes, faults;

    struct disk_transfer *transfer;
    enum disk_result outcome;
    uint32_t delay; /* in polls */
    uint64_t seed;
};

void fake_disk_init(struct fake_disk *fake, uint64_t seed);
/* Plugs in `medium`, or pulls the disk out if that is 0. */
void fake_disk_plug(struct fake_disk *fake, uint32_t medium);

void sector_fill(uint8_t *sector, uint32_t lba, uint32_t version);
/* Returns false unless sector_fill made all of it, for this address. */
bool sector_version(const uint8_t *sector, uint32_t lba, uint32_t *version);

#endif
