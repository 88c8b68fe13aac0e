#include "tests/support/memory_stick.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static char folder[512];

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "memory stick: %s\n", what);
        abort();
    }
}

static void start(struct disk *disk, struct disk_transfer *transfer)
{
    struct memory_stick *stick = (struct memory_stick *)disk;
    require(!stick->transfer, "two transfers at once");
    require((uint64_t)transfer->lba + transfer->count <= disk->info.sectors, "past the end");
    transfer->result = DISK_PENDING;
    transfer->moved = 0;
    stick->transfer = transfer;
    stick->polls = 0;
    stick->transfers++;
}

static void cancel(struct disk *disk)
{
    (void)disk;
}

static enum disk_result move(struct memory_stick *stick, struct disk_transfer *transfer)
{
    const bool is_spoilt = stick->fault_every && stick->transfers % stick->fault_every == 0;
    if (stick->disk.info.state != DISK_READY || transfer->medium != stick->disk.info.medium) {
        return DISK_GONE;
    }
    if (transfer->operation == DISK_WRITE && stick->disk.info.write_protected) {
        return DISK_WRITE_PROTECTED;
    }
    for (; transfer->moved < transfer->count; transfer->moved++) {
        const uint32_t lba = transfer->lba + transfer->moved;
        uint8_t *buffer = transfer->buffer(transfer->context, transfer->moved);
        uint8_t *sector = stick->bytes + (size_t)lba * DISK_SECTOR_SIZE;
        if (!buffer) {
            return DISK_PENDING;
        }
        require((uintptr_t)buffer % 4 == 0, "a buffer is not aligned");
        if (stick->bad_sector && lba == stick->bad_sector) {
            transfer->failed_lba = lba;
            return DISK_MEDIUM_ERROR;
        }
        if (transfer->operation == DISK_READ) {
            memcpy(buffer, sector, DISK_SECTOR_SIZE);
            buffer[0] ^= is_spoilt;
            stick->sectors_read++;
        } else if (!is_spoilt) {
            memcpy(sector, buffer, DISK_SECTOR_SIZE);
            stick->sectors_written++;
        }
        if (stick->pull_after && --stick->pull_after == 0) {
            memory_stick_plug(stick, false);
            return DISK_GONE;
        }
    }
    return is_spoilt ? DISK_TRY_AGAIN : DISK_OK;
}

static bool poll_stick(struct disk *disk, uint32_t now_ms)
{
    (void)now_ms;
    struct memory_stick *stick = (struct memory_stick *)disk;
    if (!stick->transfer || stick->polls++ < stick->latency) {
        return false;
    }
    stick->transfer->result = move(stick, stick->transfer);
    if (stick->transfer->result != DISK_PENDING) {
        stick->transfer = NULL;
    }
    return true;
}

void memory_stick_init(struct memory_stick *stick, uint8_t *bytes, uint32_t sectors)
{
    *stick = (struct memory_stick){
        .disk = {.info = {.state = DISK_READY, .medium = 1, .sectors = sectors},
                 .start = start,
                 .cancel = cancel,
                 .poll = poll_stick},
        .bytes = bytes,
    };
}

void memory_stick_plug(struct memory_stick *stick, bool is_in)
{
    stick->disk.info.state = is_in ? DISK_READY : DISK_NO_DEVICE;
    stick->disk.info.epoch++;
}

bool memory_stick_wait(void *context)
{
    poll_stick(context, 0);
    return true;
}

enum volume_state memory_stick_mount(struct memory_stick *stick, struct volume *volume)
{
    volume_init(volume, &stick->disk, memory_stick_wait, stick);
    return volume_mount(volume);
}

bool memory_stick_run(const char *script)
{
    char command[4096];
    const int length =
        snprintf(command, sizeof command,
                 "cd '%s' && export PATH=$PATH:/usr/sbin:/sbin MTOOLS_SKIP_CHECK=1 LC_ALL=C.UTF-8"
                 " && { (%s) >log 2>&1 || { cat log; false; }; }",
                 folder, script);
    require(length < (int)sizeof command, "the script is too long");
    return system(command) == 0;
}

void memory_stick_make(struct memory_stick *stick, uint32_t megabytes, const char *script)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/stick-XXXXXX", temporary ? temporary : "/tmp");
    require(mkdtemp(folder), "no temporary folder");
    char path[sizeof folder + sizeof "/stick"];
    snprintf(path, sizeof path, "%s/stick", folder);
    const size_t size = (size_t)megabytes << 20;
    const int file = open(path, O_RDWR | O_CREAT, 0600);
    require(file >= 0 && ftruncate(file, (off_t)size) == 0, path);
    require(memory_stick_run(script), script);
    uint8_t *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    require(bytes != MAP_FAILED, path);
    close(file);
    memory_stick_init(stick, bytes, (uint32_t)(size / DISK_SECTOR_SIZE));
}

void memory_stick_free(struct memory_stick *stick)
{
    munmap(stick->bytes, (size_t)stick->disk.info.sectors * DISK_SECTOR_SIZE);
    require(memory_stick_run("rm -rf ./*") && rmdir(folder) == 0, folder);
}
