#include "storage/files/volume.h"

#include <assert.h>
#include <fatfs/diskio.h>
#include <string.h>

/* The volumes that FatFs's callbacks serve. FatFs keeps a pointer to its own part for ever. */
static struct volume *current[VOLUME_DRIVES];
static FATFS mounts[VOLUME_DRIVES];

static void init(struct volume *volume, enum volume_drive drive, struct disk *disk,
                 sectors_wait *wait, void *context)
{
    current[drive] = NULL;
    memset(volume, 0, sizeof *volume);
    volume->drive = drive;
    sectors_init(&volume->sectors, disk, wait, context);
}

void volume_init(struct volume *volume, struct disk *disk, sectors_wait *wait, void *context)
{
    init(volume, VOLUME_STICK, disk, wait, context);
}

void volume_init_image(struct volume *volume, struct disk *disk, sectors_wait *wait, void *context)
{
    init(volume, VOLUME_IMAGE, disk, wait, context);
}

FRESULT volume_format_image(struct volume *volume, void *work, uint32_t work_size)
{
    assert(volume->drive == VOLUME_IMAGE);
    sectors_attach(&volume->sectors);
    volume->partition = (struct partition){.boot.sectors = volume->sectors.disk->info.sectors};
    current[VOLUME_IMAGE] = volume;
    const MKFS_PARM layout = {.fmt = FM_FAT | FM_SFD, .n_fat = 2, .align = 1};
    const FRESULT result = f_mkfs(VOLUME_IMAGE_ROOT, &layout, work, work_size);
    current[VOLUME_IMAGE] = NULL;
    return result;
}

static enum volume_state state_after(enum sectors_result failure)
{
    return failure == SECTORS_FAILED ? VOLUME_UNREADABLE : VOLUME_ABSENT;
}

static enum volume_state mount(struct volume *volume)
{
    sectors_attach(&volume->sectors);
    if (!sectors_are_attached(&volume->sectors)) {
        volume->last_failure = SECTORS_GONE;
        return VOLUME_ABSENT;
    }
    volume->last_failure =
        partition_find(&volume->sectors, volume->partition_index, &volume->partition);
    const struct boot_sector *boot = &volume->partition.boot;
    if (volume->last_failure != SECTORS_OK) {
        return state_after(volume->last_failure);
    }
    if (boot->file_system == FILE_SYSTEM_NONE) {
        return VOLUME_UNFORMATTED;
    }
    if (!boot->is_usable) {
        return file_system_is_supported(boot->file_system) ? VOLUME_DAMAGED : VOLUME_UNSUPPORTED;
    }
    current[volume->drive] = volume;
    FATFS *fatfs = &mounts[volume->drive];
    const FRESULT result =
        f_mount(fatfs, volume->drive == VOLUME_IMAGE ? VOLUME_IMAGE_ROOT : "", 1);
    if (volume->last_failure != SECTORS_OK) {
        return state_after(volume->last_failure);
    }
    /* FatFs looks for a partition table in a boot sector that it dislikes. */
    if (result != FR_OK || fatfs->volbase != 0) {
        return VOLUME_DAMAGED;
    }
    volume->sectors.data_start = volume->partition.start + fatfs->database;
    volume->sectors.cluster_sectors = fatfs->csize;
    return VOLUME_MOUNTED;
}

enum volume_state volume_mount(struct volume *volume)
{
    volume->state = mount(volume);
    if (volume->state != VOLUME_MOUNTED) {
        current[volume->drive] = NULL;
    }
    return volume->state;
}

bool volume_is_mounted(const struct volume *volume)
{
    return volume->state == VOLUME_MOUNTED && sectors_are_attached(&volume->sectors);
}

FRESULT volume_pieces(const struct volume *volume, FIL *file, struct file_piece *pieces,
                      uint32_t room, uint32_t *count)
{
    const FRESULT result = fatfs_pieces(file, pieces, room, count);
    for (uint32_t i = 0; i < *count && i < room; i++) {
        pieces[i].lba += volume->partition.start;
    }
    return result;
}

const char *volume_explain(const struct volume *volume, FRESULT result)
{
    if (!volume_is_mounted(volume) ||
        (result == FR_DISK_ERR && volume->last_failure == SECTORS_GONE)) {
        return "The stick was pulled out.";
    }
    if (result == FR_WRITE_PROTECTED ||
        (result == FR_DISK_ERR && volume->last_failure == SECTORS_PROTECTED)) {
        return "The stick is write-protected.";
    }
    switch (result) {
    case FR_DISK_ERR:
        return "The stick reported an error. Try again, or try another stick.";
    case FR_NO_FILE:
    case FR_NO_PATH:
        return "The file is not on the stick.";
    case FR_INVALID_NAME:
        return "A file on the stick cannot have that name.";
    case FR_EXIST:
        return "The stick already has a file of that name.";
    case FR_DENIED:
        return "The stick is full, or the file is read-only.";
    default:
        return "The stick's file system is damaged. Check it on a PC.";
    }
}

/* FatFs's callbacks. */

DSTATUS disk_status(BYTE pdrv)
{
    const struct volume *volume = current[pdrv];
    if (!volume || !sectors_are_attached(&volume->sectors)) {
        return STA_NOINIT;
    }
    return volume->sectors.disk->info.write_protected ? STA_PROTECT : 0;
}

DSTATUS disk_initialize(BYTE pdrv)
{
    return disk_status(pdrv);
}

static bool is_inside(const struct volume *volume, LBA_t sector, UINT count)
{
    return volume && (uint64_t)sector + count <= volume->partition.boot.sectors;
}

static DRESULT report(struct volume *volume, enum sectors_result result)
{
    if (result != SECTORS_OK) {
        volume->last_failure = result;
    }
    return result == SECTORS_OK ? RES_OK : RES_ERROR;
}

DRESULT disk_read(BYTE pdrv, BYTE *buff, LBA_t sector, UINT count)
{
    struct volume *volume = current[pdrv];
    if (!is_inside(volume, sector, count)) {
        return RES_PARERR;
    }
    const uint32_t lba = volume->partition.start + sector;
    return report(volume, sectors_read(&volume->sectors, lba, count, buff));
}

DRESULT disk_write(BYTE pdrv, const BYTE *buff, LBA_t sector, UINT count)
{
    struct volume *volume = current[pdrv];
    if (!is_inside(volume, sector, count)) {
        return RES_PARERR;
    }
    const uint32_t lba = volume->partition.start + sector;
    return report(volume, sectors_write(&volume->sectors, lba, count, buff));
}

DRESULT disk_ioctl(BYTE pdrv, BYTE cmd, void *buff)
{
    struct volume *volume = current[pdrv];
    if (volume && cmd == GET_SECTOR_COUNT) {
        *(LBA_t *)buff = volume->partition.boot.sectors;
        return RES_OK;
    }
    return volume && cmd == CTRL_SYNC ? report(volume, sectors_flush(&volume->sectors))
                                      : RES_PARERR;
}
