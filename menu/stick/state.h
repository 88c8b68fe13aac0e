/* The whole of `struct stick`, for its owner and for the files of this folder. */
#ifndef MENU_STICK_STATE_H
#define MENU_STICK_STATE_H

#include "menu/stick/folder.h"
#include "menu/stick/rom_cache.h"
#include "recognise/patch.h"
#include "recognise/recognise.h"
#include "storage/archive/archive.h"

enum {
    STICK_STATUS_SIZE = 2 * 31,
};

/* The hardware. */
struct stick_board {
    struct disk *disk;
    void (*poll_usb)(void);
    void (*sleep)(void); /* until there is cause to poll again */

    struct flash_device *flash;
    const uint8_t *flash_bytes;                            /* all of it, while it is not busy */
    uint32_t (*flash_crc)(uint32_t offset, uint32_t size); /* as crc32_add, but faster */
    /* recognise_rom, whose workspace starts the scratch. It may use the rest of that too. */
    bool (*recognise)(const struct recognition_query *query,
                      struct recognition_workspace *workspace, struct recognition *result);
    uint32_t image_end;
    struct bytes database; /* the image's index of known dumps; may be empty */
    uint32_t database_crc;
};

struct open_file {
    FIL file;
    FRESULT result; /* of the latest read */
};

/* A ROM on its way from a file to the flash. */
struct rom_job {
    const char *path;
    struct open_file rom_file, patch_file;
    bool has_patch;
    char patch_name[MENU_NAME_SIZE];
    struct archive archive;
    struct archive_member member;
    struct patch patch;
};

struct stick {
    _Alignas(max_align_t) uint8_t memory[STICK_SCRATCH_SIZE]; /* the list's, unless borrowed */

    struct stick_board board;
    struct menu *menu;
    struct stick_disk_hook *disk_hook;
    struct volume volume;
    bool is_in_background; /* reads give way to what the user asks for */
    struct {
        const char *title, *subject; /* no title: no bar */
        uint32_t done, total;
        bool is_cancelled;
    } progress;

    struct menu_source files;
    struct folder folder;
    bool is_open; /* `folder` is of the volume that is mounted */
    char status[STICK_STATUS_SIZE];
    char path[STICK_PATH_SIZE];
    uint32_t path_index; /* the entry that `path` is of, or FOLDER_NOWHERE */

    struct menu_source kept;
    struct rom_cache cache;
    uint8_t kept_slots[ROM_CACHE_SLOTS]; /* those that are listed, in order */
    uint32_t kept_revision;
    char kept_search[MENU_SEARCH_SIZE + 1];

    struct rom_job *job;
    struct cache_record record; /* the job's, or the latest that was read */
};

/* Adds the two sources to the menu. `job` is apart, so that it can go in another bank of RAM. */
void stick_init(struct stick *stick, struct rom_job *job, struct menu *menu,
                const struct stick_board *board);

/* Answers the keys while something takes time. Returns false if it is to be given up. */
bool stick_poll_menu(struct stick *stick);
/* The same, and it keeps USB going and may sleep: a sectors_wait, whose context is the stick. */
bool stick_wait(void *context);

/* files_source.c */

void files_source_init(struct stick *stick);
/* Whether a stick is being started or mounted, so that it is too early to say what it holds. */
bool files_are_coming(const struct stick *stick);
/* Mounts a stick that has come, and forgets one that has gone. */
void files_follow_the_stick(struct stick *stick);
/* Puts the path of an entry in stick->path. */
FRESULT files_find_path(struct stick *stick, uint32_t index);
/* Whether the stick has the file that a record came from. Then stick->path is its path. */
bool files_have_original(struct stick *stick, uint32_t slot);

/* kept_source.c */

void kept_source_init(struct stick *stick);

#endif
