/* A stick in memory, for host tests of all that uses files. Other people's tools format it. */
#ifndef TESTS_SUPPORT_MEMORY_STICK_H
#define TESTS_SUPPORT_MEMORY_STICK_H

#include "storage/files/volume.h"

struct memory_stick {
    struct disk disk;
    uint8_t *bytes;

    /* For a test to set. 0 is never. */
    uint32_t pull_after;  /* so many more sectors are moved, and then the stick is gone */
    uint32_t fault_every; /* one transfer in so many gives junk and DISK_TRY_AGAIN */
    uint32_t bad_sector;
    uint32_t latency; /* polls before a transfer is done */

    uint32_t transfers, sectors_read, sectors_written;

    struct disk_transfer *transfer;
    uint32_t polls;
};

/* `bytes` stay the caller's. */
void memory_stick_init(struct memory_stick *stick, uint8_t *bytes, uint32_t sectors);
void memory_stick_plug(struct memory_stick *stick, bool is_in);
/* A sectors_wait, whose context is the stick. */
bool memory_stick_wait(void *context);
enum volume_state memory_stick_mount(struct memory_stick *stick, struct volume *volume);

/*
 * Makes an empty image, and runs a shell script on it, in a folder of its own where it is named
 * `stick`: "mkfs.exfat stick", or "mkfs.fat stick && echo 1 >a && mcopy -i stick a ::".
 * The image stays in a temporary file until memory_stick_free.
 */
void memory_stick_make(struct memory_stick *stick, uint32_t megabytes, const char *script);
/* Runs another such script, such as "fsck.fat -n stick". Returns whether it succeeded. */
bool memory_stick_run(const char *script);
void memory_stick_free(struct memory_stick *stick);

#endif
