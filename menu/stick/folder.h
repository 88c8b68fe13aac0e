/*
 * The stick's open folder, as a sorted list. Files are known by their position in the directory,
 * since a search by name reads all of it. Nothing here writes to the stick.
 */
#ifndef MENU_STICK_FOLDER_H
#define MENU_STICK_FOLDER_H

#include "menu/stick/listing.h"
#include "menu/stick/stick.h"

#define FOLDER_NOWHERE UINT32_MAX

enum {
    FOLDER_PATH_SIZE = STICK_PATH_SIZE - FF_LFN_BUF - 1, /* leaves room for any name */
    FOLDER_PATCH_BITS = 2048,
};

enum folder_state {
    FOLDER_LISTED,
    FOLDER_READING, /* here and in the next, folder_read_some has more to do */
    FOLDER_FORGOTTEN,
};

struct folder {
    struct volume *volume;
    char path[FOLDER_PATH_SIZE]; /* empty for the top folder */
    DIR directory;               /* as far as the pass has come */
    FILINFO file;                /* the latest that was read */

    enum folder_state state;
    bool has_changed; /* on the stick, so that it must be opened again */
    FRESULT result;   /* of the latest pass. After a failure the list has what came before it */
    char search[MENU_SEARCH_SIZE + 1];
    char listed_search[MENU_SEARCH_SIZE + 1]; /* that of the pass; `search` may narrow it */
    struct list_pivot latest;                 /* the item that was last asked for */
    struct listing listing;

    const char *wanted; /* a name whose position the pass is to note, or NULL */
    uint32_t wanted_position;
    uint8_t patch_bits[FOLDER_PATCH_BITS / 8]; /* a Bloom filter of the patches' stems */
};

void folder_init(struct folder *folder, struct volume *volume, void *memory, uint32_t size);

/* Begins a pass. `path` is shorter than FOLDER_PATH_SIZE. A failure changes nothing. */
FRESULT folder_open(struct folder *folder, const char *path);

/* May begin a pass. Returns false if the search is the same as before. */
bool folder_search(struct folder *folder, const char *search);

/* Reads a few entries. Returns false if the volume's `wait` gave up: call it again later. */
bool folder_read_some(struct folder *folder);

/* Frees the list's memory, until the folder is next read. */
void folder_forget(struct folder *folder);

/* These read as much as they need to. */
bool folder_get(struct folder *folder, uint32_t index, struct list_item *item);
/* Returns 0 if there is no such file. */
uint32_t folder_index_of(struct folder *folder, const char *name, enum menu_entry_kind kind);

bool folder_may_have_patch(const struct folder *folder, const char *rom_name);

/* The rest works on any directory, and leaves `directory` as it is. */

FRESULT folder_stat_at(const DIR *directory, uint32_t position, FILINFO *file);
FRESULT folder_open_at(const DIR *directory, uint32_t position, FIL *file);

struct rom_positions {
    uint32_t rom, patch; /* or FOLDER_NOWHERE */
};

/* Of two patches it takes the .bps, which can tell whether it fits. `file` is scratch memory. */
FRESULT folder_find_rom(const DIR *directory, const char *name, FILINFO *file,
                        struct rom_positions *found);

#endif
