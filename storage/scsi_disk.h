/*
 * A USB stick as a disk of 512-byte sectors.
 *
 *     disk.h --> scsi_disk --> mount --> link --> bot --> pipes.h
 *
 * A transfer is one SCSI command, but for two kinds of write that are done in parts. Part of a
 * large block is read, changed and written by itself. And a block that the
 * fingerprint hashes ends its command. Both have one reason: a stick that misses a packet shifts
 * the rest of the data, which spoils every block of the command but the last.
 */
#ifndef STORAGE_SCSI_DISK_H
#define STORAGE_SCSI_DISK_H

#include "storage/mount.h"

enum {
    /* Quicker than a hand can change a card. */
    SCSI_DISK_MEDIA_CHECK_MS = 250
};

struct scsi_disk {
    struct disk disk;

    /* Private. */
    uint8_t phase;
    bool is_cancelled, has_written_fingerprint;
    bool was_away;      /* since it was last ready: it may have been in another machine */
    bool expects_reset; /* we have reset its port, and it has had no time to go anywhere */
    bool has_flushed;   /* it has shown that it can */
    uint32_t sent_hash, read_back_hash; /* of a write, while its residue may need checking */
    struct disk_transfer *transfer;     /* or NULL */
    uint32_t first, next, end;          /* the sectors of the command under way */
    bool is_moving_for_client;
    uint32_t last_command_ms;
    struct link link;
    struct mount mount; /* its `examine` may be set after scsi_disk_init */
    struct fingerprint_memory memory;

    /* Replies, and the sectors of a large block that are not the client's, each at its offset in
     * the data stage. So a transport may gather the data of a one-block command here. */
    _Alignas(uint32_t) uint8_t block[SCSI_BLOCK_MAX];
};

void scsi_disk_init(struct scsi_disk *disk);

/* The pipes are the disk's until it is detached, or calls their reset_port. */
void scsi_disk_attach(struct scsi_disk *disk, struct pipes *pipes);
/* Drops the pipes, if it has any. `is_expected`: a stick may be on its way. */
void scsi_disk_detach(struct scsi_disk *disk, bool is_expected);

/* True between two polls of a stick with no medium: a good moment to try another stick. */
bool scsi_disk_is_empty(const struct scsi_disk *disk);

#endif
