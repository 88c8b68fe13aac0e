#include "menu/disks/image_file.h"

#include <string.h>

#include "image/bytes.h"

enum {
    /* In an exFAT file's directory entries, as FatFs holds them just after f_open. */
    EXFAT_VALID_LENGTH = 40,
};

_Static_assert(DISK_MAP_MOST_PIECES == 1300, "the message names the limit");
static const char too_many_pieces[] =
    "It is in more than 1,300 pieces on the stick. Make room there on a PC, and copy it again.";

void image_file_init(struct image_file *image, struct volume *stick)
{
    image->stick = stick;
    memset(&image->map, 0, sizeof image->map);
    image->map.fingerprint = stick->sectors.disk->info.fingerprint;
}

/* A PC reads zeroes past the valid length, so what the MSX wrote there would be lost. */
static bool has_unwritten_part(const FIL *file)
{
    const FATFS *volume = file->obj.fs;
    if (volume->fs_type != FS_EXFAT) {
        return false;
    }
    const uint8_t *length = volume->dirbuf + EXFAT_VALID_LENGTH;
    return (get_le32(length) | (uint64_t)get_le32(length + 4) << 32) < f_size(file);
}

static const char *add_pieces(struct image_file *image, FIL *file)
{
    uint32_t count;
    const FRESULT result =
        volume_pieces(image->stick, file, image->pieces, DISK_MAP_MOST_PIECES, &count);
    if (result != FR_OK) {
        return volume_explain(image->stick, result);
    }
    bool fits = count <= DISK_MAP_MOST_PIECES;
    for (uint32_t i = 0; fits && i < count; i++) {
        fits = disk_map_add_piece(&image->map, image->pieces[i].lba, image->pieces[i].count);
    }
    return fits ? NULL : too_many_pieces;
}

static const char *add_file(struct image_file *image, const char *path, bool *is_read_only)
{
    FIL *file = &image->file;
    FRESULT result = f_open(file, path, FA_READ | FA_WRITE);
    *is_read_only = result == FR_DENIED || result == FR_WRITE_PROTECTED;
    if (*is_read_only) {
        result = f_open(file, path, FA_READ);
    }
    if (result != FR_OK) {
        return volume_explain(image->stick, result);
    }
    if (f_size(file) == 0 || f_size(file) % DISK_SECTOR_SIZE) {
        return "It is not a disk image, or it is cut off: it does not consist of whole 512-byte "
               "sectors.";
    }
    if (has_unwritten_part(file)) {
        return "Part of it has never been written. Copy it to the stick again, on a PC.";
    }
    return add_pieces(image, file);
}

const char *image_file_add_floppy(struct image_file *image, const char *path)
{
    const uint32_t before = image->map.sectors;
    bool is_read_only;
    const char *problem = add_file(image, path, &is_read_only);
    const uint32_t sectors = image->map.sectors - before;
    if (!problem && sectors > UINT16_MAX) {
        return "It is too large for a floppy.";
    }
    if (!problem) {
        disk_map_add_floppy(&image->map, (uint16_t)sectors, is_read_only);
    }
    return problem;
}

static bool wait_for_image(void *context)
{
    struct image_file *image = context;
    const struct sectors *stick = &image->stick->sectors;
    stick->wait(stick->context);
    /* Time stands still for it: any absence unmounts the stick's own volume, which ends the job. */
    while (image->disk.disk.poll(&image->disk.disk, 0)) {
    }
    return true;
}

static void attach(struct image_file *image)
{
    mapped_disk_init(&image->disk, image->stick->sectors.disk, &image->map, 0);
    volume_init_image(&image->volume, &image->disk.disk, wait_for_image, image);
}

const char *image_file_open(struct image_file *image, const char *path)
{
    image_file_init(image, image->stick);
    bool is_read_only;
    const char *problem = add_file(image, path, &is_read_only);
    image->map.read_only = is_read_only;
    attach(image);
    return problem;
}

const char *image_file_adopt(struct image_file *image, FIL *file)
{
    image_file_init(image, image->stick);
    const char *problem = add_pieces(image, file);
    attach(image);
    return problem;
}

const char *image_file_mount(struct image_file *image, uint32_t partition_index)
{
    image->volume.partition_index = partition_index;
    switch (volume_mount(&image->volume)) {
    case VOLUME_MOUNTED:
        return NULL;
    case VOLUME_UNFORMATTED:
    case VOLUME_UNSUPPORTED:
        return "The image has no FAT file system.";
    case VOLUME_DAMAGED:
        return image_file_explain(image, VOLUME_IMAGE_ROOT, FR_INT_ERR);
    default:
        return image_file_explain(image, VOLUME_IMAGE_ROOT, FR_DISK_ERR);
    }
}

const char *image_file_explain(const struct image_file *image, const char *path, FRESULT result)
{
    const bool is_in_image = strncmp(path, VOLUME_IMAGE_ROOT, strlen(VOLUME_IMAGE_ROOT)) == 0;
    if (!is_in_image || !volume_is_mounted(image->stick)) {
        return volume_explain(image->stick, result);
    }
    if (result == FR_DISK_ERR && image->volume.last_failure != SECTORS_OK) {
        return volume_explain(image->stick, result);
    }
    return result == FR_DENIED ? "The image is full, or its top folder has too many names."
                               : "The image's file system is damaged.";
}
