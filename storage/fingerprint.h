/*
 * Tells the medium that was here before from another one.
 *
 * Serial numbers are missing, or shared by a whole batch, or belong to the reader and not to the
 * card. So a medium is known by its hardware (IDs, serial number, names, size) and by hashes of
 * sector 0 and of the first partition's boot sector, which hold the disk's and the volume's random
 * IDs. Our own writes to those sectors update the hashes.
 *
 * A medium that cannot be shown to be the same counts as another. Clones on hardware with the same
 * serial number are not told apart.
 */
#ifndef STORAGE_FINGERPRINT_H
#define STORAGE_FINGERPRINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum fingerprint_sector {
    FINGERPRINT_DISK,
    FINGERPRINT_VOLUME,
    FINGERPRINT_SECTORS
};

/* What one mount found. It starts as all zeroes. */
struct fingerprint {
    uint32_t hardware;
    uint32_t hashes[FINGERPRINT_SECTORS]; /* 0: unreadable, or there is none */
    uint32_t volume_lba;                  /* 0: no partition table */
};

struct fingerprint_record {
    uint32_t medium; /* 0: an empty record */
    struct fingerprint seen;
    uint32_t written[FINGERPRINT_SECTORS]; /* what we have sent since, confirmed or not; or 0 */
};

/* The first medium is never forgotten: it is the one that the MSX booted from. */
struct fingerprint_memory {
    struct fingerprint_record first, other;
    bool other_is_current;
};

/* Adds bytes to a running hash, which starts at 0. */
uint32_t fingerprint_hash(uint32_t sum, const void *bytes, size_t size);

void fingerprint_add_hardware(struct fingerprint *print, const void *fact, size_t size);
/* Takes in sector 0, or the sector at `volume_lba`, of a medium of `sectors`. */
void fingerprint_add_sector(struct fingerprint *print, enum fingerprint_sector which,
                            const uint8_t *sector, uint32_t sectors);

/* Returns the medium's number, which is never 0, and makes it the current one. */
uint32_t fingerprint_recognise(struct fingerprint_memory *memory, const struct fingerprint *print);

/* How many sectors there are from `lba` to the next sector that is hashed; UINT32_MAX if none. */
uint32_t fingerprint_distance(const struct fingerprint_memory *memory, uint32_t lba);

/* To be called with every sector before it is written. Returns true if it is hashed: the
 * medium must then be recognised again before that sector is written once more. */
bool fingerprint_note_write(struct fingerprint_memory *memory, uint32_t lba, const uint8_t *sector);

#endif
