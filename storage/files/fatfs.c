/* FatFs is compiled as a part of this file, which needs some of its static functions. */
#include "storage/files/fatfs.h"

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include <fatfs/ff.c>
#include <fatfs/ffunicode.c>
/* NOLINTEND(bugprone-suspicious-include) */

#define CLUSTER_READ_ERROR 0xFFFFFFFFu

static FRESULT check_cluster(const FATFS *volume, uint32_t cluster)
{
    if (cluster == CLUSTER_READ_ERROR) {
        return FR_DISK_ERR;
    }
    return cluster >= 2 && cluster < volume->n_fatent ? FR_OK : FR_INT_ERR;
}

FRESULT fatfs_seek_directory(DIR *directory, uint32_t offset)
{
    FATFS *volume;
    const FRESULT result = validate(&directory->obj, &volume);
    return result == FR_OK ? dir_sdi(directory, offset) : result;
}

FRESULT fatfs_open_next(DIR *directory, FIL *file)
{
    FATFS *volume;
    memset(file, 0, sizeof *file);
    FRESULT result = validate(&directory->obj, &volume);
    if (result == FR_OK) {
        result = DIR_READ_FILE(directory);
    }
    if (result != FR_OK || directory->obj.attr & AM_DIR) {
        return result == FR_OK ? FR_NO_FILE : result;
    }
    if (volume->fs_type == FS_EXFAT) {
        init_alloc_info(volume, &file->obj);
    } else {
        file->obj.sclust = ld_clust(volume, directory->dir);
        file->obj.objsize = ld_dword(directory->dir + DIR_FileSize);
    }
    file->obj.fs = volume;
    file->obj.id = volume->id;
    file->flag = FA_READ;
    return FR_OK;
}

FRESULT fatfs_pieces(FIL *file, struct file_piece *pieces, uint32_t room, uint32_t *count)
{
    FATFS *volume;
    *count = 0;
    FRESULT result = validate(&file->obj, &volume);
    if (result != FR_OK || f_size(file) == 0) {
        return result;
    }
    if ((f_size(file) - 1) / FF_MAX_SS >= (uint64_t)(volume->n_fatent - 2) * volume->csize) {
        return FR_INT_ERR;
    }
    /* Of an exFAT file that has just grown, FatFs has not yet stored the chain's end. */
    if (volume->fs_type == FS_EXFAT && file->flag & FA_MODIFIED) {
        result = fill_first_frag(&file->obj);
        result = result == FR_OK ? fill_last_frag(&file->obj, file->clust, UINT32_MAX) : result;
    }
    if (result != FR_OK) {
        return result;
    }
    uint32_t cluster = file->obj.sclust;
    struct file_piece piece = {0};
    for (uint32_t left = (uint32_t)((f_size(file) - 1) / FF_MAX_SS) + 1; left;) {
        result = check_cluster(volume, cluster);
        if (result != FR_OK) {
            return result;
        }
        const uint32_t lba = clst2sect(volume, cluster);
        if (lba != piece.lba + piece.count) {
            piece = (struct file_piece){.lba = lba};
            ++*count;
        }
        const uint32_t step = left < volume->csize ? left : volume->csize;
        piece.count += step;
        left -= step;
        if (*count <= room) {
            pieces[*count - 1] = piece;
        }
        cluster = get_fat(&file->obj, cluster);
    }
    if (cluster == CLUSTER_READ_ERROR) {
        return FR_DISK_ERR;
    }
    return cluster >= volume->n_fatent ? FR_OK : FR_INT_ERR;
}
