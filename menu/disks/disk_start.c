#include "menu/disks/disk_start.h"

#include <string.h>

#include "menu/dialogs.h"
#include "menu/disks/hard_disk.h"
#include "menu/disks/system_files.h"
#include "menu/text.h"

static const char cannot_start[] = "This cannot be started";

static enum disk_start refuse(const struct disk_workspace *work, const char *path,
                              const char *problem)
{
    menu_tell(work->menu, cannot_start, *path ? path_name(path) : NULL, problem);
    return DISK_START_NOT;
}

static bool confirm(const struct disk_workspace *work, const char *title, const char *path,
                    const char *text, const char *answer)
{
    const char *const answers[] = {answer, "Go back"};
    return menu_ask(work->menu, title, *path ? path_name(path) : NULL, text, answers, 2) == 0;
}

enum disk_start disk_start_floppy(struct disk_workspace *work)
{
    struct floppy_set *set = &work->floppies;
    const char *problem = floppy_set_map(set, &work->image, work->path, true);
    if (problem && strcmp(set->path, work->path) != 0 && volume_is_mounted(work->image.stick)) {
        if (!confirm(work, "Another disk is unusable", set->path, problem,
                     "Start this one alone")) {
            return DISK_START_NOT;
        }
        problem = floppy_set_map(set, &work->image, work->path, false);
    }
    return problem ? refuse(work, work->path, problem) : DISK_START_MAPPED;
}

static bool accept_system_files(const struct disk_workspace *work, const char *root)
{
    const char *missing = system_files_missing(root);
    return !missing ||
           confirm(work, "System files are missing", work->path, missing, "Start BASIC");
}

static bool nextor_finds(const struct partition *partition)
{
    return partition->table == PARTITION_TABLE_NONE || partition->table == PARTITION_TABLE_MBR;
}

static bool nextor_reads(enum file_system format)
{
    return format == FILE_SYSTEM_FAT12 || format == FILE_SYSTEM_FAT16;
}

enum disk_start disk_start_hard_disk(struct disk_workspace *work)
{
    const char *problem = image_file_open(&work->image, work->path);
    if (problem) {
        return refuse(work, work->path, problem);
    }
    /* Nextor's FDISK can still partition it. */
    problem = image_file_mount(&work->image, 0);
    const struct partition *partition = &work->image.volume.partition;
    if (!problem && !nextor_reads(partition->boot.file_system)) {
        problem = "Nextor reads only FAT12 and FAT16. Unpack this image, and make a new one.";
    }
    const bool is_accepted =
        problem ? confirm(work, "DOS cannot start", work->path, problem, "Start BASIC")
                : accept_system_files(work, VOLUME_IMAGE_ROOT);
    if (!problem && !nextor_finds(partition)) {
        disk_map_narrow(&work->image.map, partition->start, partition->boot.sectors);
    }
    return is_accepted ? DISK_START_MAPPED : DISK_START_NOT;
}

/* Keeps the first few that the top folder has. */
static FRESULT find_hard_disks(struct hard_disk_list *list)
{
    list->count = 0;
    FRESULT result = f_opendir(&list->folder, "");
    while (result == FR_OK && list->count < MOST_LISTED_HARD_DISKS) {
        FILINFO *file = &list->files[list->count];
        result = f_readdir(&list->folder, file);
        enum menu_entry_kind kind;
        if (result != FR_OK || !file->fname[0]) {
            break;
        }
        list->count += stick_lists(file, &kind) && kind == MENU_HARD_DISK;
    }
    return result;
}

static enum disk_start offer_to_make_an_image(struct disk_workspace *work)
{
    static const char *const answers[] = {"Make an image", "Start without one"};
    const struct partition *partition = &work->image.stick->partition;
    char text[MENU_TEXT_SIZE] = "Nextor cannot read this stick's ";
    text_add(text, sizeof text,
             nextor_finds(partition) ? file_system_name(partition->boot.file_system)
                                     : "partition table");
    text_add(text, sizeof text,
             ". A hard-disk image is a file on the stick that Nextor uses as its disk.");
    const int answer = menu_ask(work->menu, "Nextor needs a disk", NULL, text, answers, 2);
    if (answer != 0) {
        return answer == MENU_CANCELLED ? DISK_START_NOT : DISK_START_WHOLE_STICK;
    }
    path_set(work->path, "/Nextor");
    const char *problem = hard_disk_make(work, false);
    if (problem) {
        return problem == hard_disk_cancelled ? DISK_START_NOT : refuse(work, work->path, problem);
    }
    return disk_start_hard_disk(work);
}

enum disk_start disk_start_nextor(struct disk_workspace *work)
{
    const struct partition *partition = &work->image.stick->partition;
    if (nextor_finds(partition) && nextor_reads(partition->boot.file_system)) {
        return accept_system_files(work, "") ? DISK_START_WHOLE_STICK : DISK_START_NOT;
    }
    struct hard_disk_list *list = &work->hard_disks;
    const FRESULT result = find_hard_disks(list);
    if (result != FR_OK) {
        return refuse(work, "", volume_explain(work->image.stick, result));
    }
    if (list->count == 0) {
        return offer_to_make_an_image(work);
    }
    const char *names[MOST_LISTED_HARD_DISKS];
    for (int i = 0; i < list->count; i++) {
        names[i] = list->files[i].fname;
    }
    const int chosen = list->count == 1
                           ? 0
                           : menu_ask(work->menu, "Which hard-disk image?", NULL,
                                      "Any can also be started from the list.", names, list->count);
    if (chosen == MENU_CANCELLED) {
        return DISK_START_NOT;
    }
    path_enter(work->path, names[chosen]);
    return disk_start_hard_disk(work);
}
