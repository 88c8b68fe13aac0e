#include "menu/disks/hard_disk.h"

#include <string.h>

#include "menu/dialogs.h"
#include "menu/disks/system_files.h"

enum {
    MB_SHIFT = 20,
    /* FatFs gives these sizes 16,384 clusters or more, and each file may waste one. */
    LEAST_CLUSTERS = 8192,
    SPARE_BYTES = 1 << 20, /* for the tables and the system files */
    MOST_PARTITIONS = 32,
    SIZE_COUNT = 4,
};

const char hard_disk_cancelled[] = "Stopped.";

/* The last is just under 2 GB, above which many tools refuse FAT16. */
static const uint16_t megabytes[SIZE_COUNT] = {32, 128, 512, 2000};
static const char *const size_names[SIZE_COUNT] = {"32 MB", "128 MB", "512 MB", "2 GB"};

static const char *explain(const struct disk_workspace *work, const char *path, FRESULT result)
{
    switch (result) {
    case FR_OK:
        return NULL;
    case TREE_CANCELLED:
        return hard_disk_cancelled;
    case TREE_TOO_LARGE:
        return "It has more than 65,536 files, or folders more than 31 deep.";
    default:
        return image_file_explain(&work->image, path, result);
    }
}

static const char *run(struct disk_workspace *work, FRESULT (*job)(struct tree_copy *copy))
{
    const FRESULT result = job(&work->copy);
    return explain(work, work->copy.failed, result);
}

static void begin_copy(struct disk_workspace *work, const char *title)
{
    memset(&work->copy, 0, sizeof work->copy);
    work->copy.menu = work->menu;
    work->copy.title = title;
    work->copy.subject = path_name(work->path);
}

static const char *ask_for_size(struct disk_workspace *work, FSIZE_t *size)
{
    const struct tree_size *total = &work->copy.total;
    int first = 0;
    for (; first < SIZE_COUNT; first++) {
        const uint64_t bytes = (uint64_t)megabytes[first] << MB_SHIFT;
        if (total->bytes + total->entries * (bytes / LEAST_CLUSTERS) + SPARE_BYTES <= bytes) {
            break;
        }
    }
    if (first == SIZE_COUNT) {
        return "It does not fit in an image of 2 GB.";
    }
    const int answer = menu_ask(work->menu, "Make a hard-disk image", path_name(work->path),
                                "How large?", size_names + first, SIZE_COUNT - first);
    if (answer == MENU_CANCELLED) {
        return hard_disk_cancelled;
    }
    *size = (FSIZE_t)megabytes[first + answer] << MB_SHIFT;
    return NULL;
}

/* In one piece if the stick has room for that. */
static FRESULT allocate(FIL *file, FSIZE_t size)
{
    FRESULT result = f_expand(file, size, 1);
    if (result == FR_DENIED) {
        result = f_lseek(file, size);
    }
    return result == FR_OK && f_size(file) != size ? FR_DENIED : result;
}

static FRESULT write_boot_sector(struct disk_workspace *work, const uint8_t *sector)
{
    struct volume *volume = &work->image.volume;
    volume->last_failure = sectors_write(&volume->sectors, 0, 1, sector);
    if (volume->last_failure == SECTORS_OK) {
        volume->last_failure = sectors_flush(&volume->sectors);
    }
    return volume->last_failure == SECTORS_OK ? FR_OK : FR_DISK_ERR;
}

/* Keeps the boot sector back, so that an image that was cut short cannot pass for a whole one. */
static const char *format(struct disk_workspace *work)
{
    struct volume *volume = &work->image.volume;
    uint8_t *buffer = work->copy.buffer;
    const char *problem =
        explain(work, VOLUME_IMAGE_ROOT, volume_format_image(volume, buffer, TREE_BUFFER_SIZE));
    problem = problem ? problem : image_file_mount(&work->image, 0);
    if (problem) {
        return problem;
    }
    volume->last_failure = sectors_read(&volume->sectors, 0, 1, work->boot_sector);
    memset(buffer, 0, DISK_SECTOR_SIZE);
    return explain(work, VOLUME_IMAGE_ROOT,
                   volume->last_failure == SECTORS_OK ? write_boot_sector(work, buffer)
                                                      : FR_DISK_ERR);
}

static FRESULT copy_system_files(struct tree_copy *copy)
{
    path_set(copy->from, "");
    for (int i = 0; i < SYSTEM_FILE_COUNT; i++) {
        const FRESULT result = tree_copy_file(copy, system_files[i]);
        if (result != FR_OK && result != FR_NO_FILE && result != FR_EXIST) {
            return result;
        }
    }
    return FR_OK;
}

static const char *fill(struct disk_workspace *work, FSIZE_t size, bool has_folder)
{
    /* Until it is closed, the file is empty to anyone else. */
    FIL *file = &work->copy.target;
    const char *problem = explain(work, work->path, allocate(file, size));
    problem = problem ? problem : image_file_adopt(&work->image, file);
    problem = problem ? problem : format(work);
    const FRESULT closing = f_close(file);
    problem = problem ? problem : explain(work, work->path, closing);
    if (!problem && has_folder) {
        problem = run(work, tree_copy);
    }
    problem = problem ? problem : run(work, copy_system_files);
    return problem ? problem
                   : explain(work, VOLUME_IMAGE_ROOT, write_boot_sector(work, work->boot_sector));
}

const char *hard_disk_make(struct disk_workspace *work, bool has_folder)
{
    struct tree_copy *copy = &work->copy;
    begin_copy(work, "Making an image");
    path_set(copy->from, work->path);
    path_set(copy->to, VOLUME_IMAGE_ROOT);
    FSIZE_t size;
    const char *problem = has_folder ? run(work, tree_measure) : NULL;
    problem = problem ? problem : explain(work, work->path, path_make_unused(work->path, ".dsk"));
    problem = problem ? problem : ask_for_size(work, &size);
    if (problem) {
        return problem;
    }
    menu_progress(work->menu, copy->title, copy->subject, 0, 1);
    problem =
        explain(work, work->path, f_open(&copy->target, work->path, FA_WRITE | FA_CREATE_NEW));
    if (problem) {
        return problem;
    }
    problem = fill(work, size, has_folder);
    if (problem) {
        f_unlink(work->path);
    }
    return problem;
}

static const char *unpack_volume(struct disk_workspace *work, uint32_t index, bool is_alone)
{
    struct tree_copy *copy = &work->copy;
    path_set(copy->from, VOLUME_IMAGE_ROOT);
    path_set(copy->to, work->folder);
    const char *problem = image_file_mount(&work->image, index);
    problem = problem ? problem : run(work, tree_measure);
    if (!problem && copy->total.bytes > (uint64_t)work->image.map.sectors * DISK_SECTOR_SIZE) {
        problem = explain(work, VOLUME_IMAGE_ROOT, FR_INT_ERR);
    }
    if (!problem && index == 0) {
        problem = explain(work, copy->to, f_mkdir(copy->to));
    }
    if (!problem && !is_alone) {
        const bool fits =
            path_enter(copy->to, "Partition ") && path_append_number(copy->to, index + 1);
        problem = explain(work, copy->to, fits ? f_mkdir(copy->to) : FR_INVALID_NAME);
    }
    return problem ? problem : run(work, tree_copy);
}

const char *hard_disk_unpack(struct disk_workspace *work)
{
    begin_copy(work, "Unpacking");
    path_set(work->folder, work->path);
    path_cut_extension(work->folder);
    const char *problem = image_file_open(&work->image, work->path);
    problem = problem ? problem : explain(work, work->folder, path_make_unused(work->folder, ""));
    uint32_t count = 1;
    while (!problem && count < MOST_PARTITIONS && !image_file_mount(&work->image, count)) {
        count++;
    }
    if (!problem && work->image.volume.last_failure != SECTORS_OK) {
        problem = explain(work, VOLUME_IMAGE_ROOT, FR_DISK_ERR);
    }
    for (uint32_t index = 0; !problem && index < count; index++) {
        problem = unpack_volume(work, index, count == 1);
    }
    return problem;
}
