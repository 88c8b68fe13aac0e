/* FatFs, and what its interface lacks: going back to a directory entry, and a file's sectors. */
#ifndef STORAGE_FILES_FATFS_H
#define STORAGE_FILES_FATFS_H

#include <stdbool.h>
#include <stdint.h>

#include <fatfs/ff.h>

/* A run of a file's sectors. */
struct file_piece {
    uint32_t lba, count;
};

/* Goes back to where the directory's `dptr` was `offset`. */
FRESULT fatfs_seek_directory(DIR *directory, uint32_t offset);

/* Opens the directory's next file for reading. f_open would search the whole directory for it. */
FRESULT fatfs_open_next(DIR *directory, FIL *file);

/*
 * Follows the file's clusters, and counts its pieces. The first `room` go to `pieces`, with sectors
 * counted from the volume's start. A chain that loops, or is not as long as the file, is
 * FR_INT_ERR. (FatFs's own CREATE_LINKMAP never returns from a chain that loops.)
 */
FRESULT fatfs_pieces(FIL *file, struct file_piece *pieces, uint32_t room, uint32_t *count);

#endif
