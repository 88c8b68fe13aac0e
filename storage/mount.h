/*
 * Finds a stick's medium, and identifies it.
 *
 *     GET MAX LUN --> INQUIRY --> TEST UNIT READY --> serial number --> READ CAPACITY
 *                        ^             | no medium                          |
 *                        +- next LUN <-+          found <-- hashes <--- MODE SENSE
 *
 * A medium can change between any two commands, and the one report of that can be lost in a fault.
 * So anything unexpected starts the sequence again at INQUIRY.
 */
#ifndef STORAGE_MOUNT_H
#define STORAGE_MOUNT_H

#include "storage/fingerprint.h"
#include "storage/link.h"

enum mount_step {
    MOUNT_MAX_LUN,
    MOUNT_INQUIRY,
    MOUNT_READY,
    MOUNT_LANGUAGES,
    MOUNT_SERIAL,
    MOUNT_CAPACITY, /* first, since it shows whether the stick's residues can be believed */
    MOUNT_MODE,
    MOUNT_SECTOR_0,
    MOUNT_BOOT_SECTOR,
    MOUNT_START_UNIT,
    MOUNT_WAITING, /* between two rounds of the LUNs */
    MOUNT_FOUND,
};

struct mount {
    enum mount_step step;
    /* DISK_READY until a step fails; then DISK_STARTING or DISK_NO_MEDIUM. */
    enum disk_state disk_state;

    /* The owner's, or NULL. It sees each sector that the fingerprint hashes, as that is read. */
    void (*examine)(enum fingerprint_sector which, const uint8_t *sector);

    /* With MOUNT_FOUND. `info` lacks the state, the medium and the epoch. */
    struct disk_info info;
    struct fingerprint print;
    uint8_t lun, shift;
    bool is_removable, has_write_cache;

    /* Private. */
    struct link *link;
    uint8_t *block;
    uint16_t product_id, language;
    uint8_t last_lun, luns_left, restarts, doubtful_residues;
    bool knows_luns, knows_serial, keeps_lun, is_becoming_ready, is_timing;
    uint8_t failures[MOUNT_BOOT_SECTOR + 1];
    uint32_t serial_hash, began_ms, round_ended_ms;
};

/* For a stick that has just been enumerated. `block` is scratch space of SCSI_BLOCK_MAX bytes. */
void mount_begin(struct mount *mount, struct link *link, uint8_t *block);
/* Identifies the medium again, at the same LUN. */
void mount_again(struct mount *mount);
/* To be called while the link is not busy. Returns true if it did something. */
bool mount_poll(struct mount *mount, uint32_t now_ms);

#endif
