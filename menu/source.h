/*
 * A source of entries: the image's directory, or a stick.
 *
 * A source has one open folder, which it sorts and filters itself; the menu only pages through it.
 * The top list is the top folders of all sources, one after the other. Inside a folder, the list
 * is that folder alone.
 *
 * The calls of a source that `may_block` are made from menu_work only, one at a time. Whenever such
 * a call waits or computes for more than about 10 ms, it calls menu_poll, which answers the keys.
 * It may also use dialogs.h. While the progress bar is up, menu_poll leaves the flash alone.
 */
#ifndef MENU_SOURCE_H
#define MENU_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "image/image.h"

enum {
    MENU_NAME_SIZE = 128,
    MENU_SEARCH_SIZE = 26,
    MENU_MOST_CANDIDATES = 5,
};

enum menu_entry_kind {
    MENU_FOLDER,
    MENU_ROM,
    MENU_FLOPPY,
    MENU_HARD_DISK,
    MENU_NEXTOR,
};

struct menu_entry {
    char name[MENU_NAME_SIZE]; /* from menu_plain_name, without extension and tags */
    enum menu_entry_kind kind;
    uint32_t size;    /* in bytes; 0 shows nothing */
    uint8_t type;     /* enum image_type, or 0 if it is not known yet */
    bool has_sha1;    /* then the list can show the game's settings */
    uint8_t sha1[20]; /* as in menu_game */
    const char *note; /* NULL, or a few words that last, shown in place of the type */
};

/* One way to serve a ROM. */
struct menu_candidate {
    uint8_t type; /* enum image_type */
    bool mirrored;
    uint16_t plain_start;
    uint32_t size;
};

/* An entry that is ready to start: its ROM is in flash, and has been checked. */
struct menu_game {
    /* Its sha1 is the key to the game's settings, and is what `find` is asked for. For a disk image
     * it is any hash that tells one from another. */
    struct image_contents contents;
    uint32_t hint; /* the source's own; comes back in `find` */

    /* The likeliest first. The mapper choice offers these, and then all other types. */
    struct menu_candidate candidates[MENU_MOST_CANDIDATES];
    uint8_t candidate_count;
};

struct menu;

struct menu_source {
    bool may_block;

    /* The source keeps these up to date. */
    uint32_t count;     /* of the open folder's entries that match the search */
    uint32_t depth;     /* 0: the top folder is open */
    const char *folder; /* the open folder's name, in UTF-8, if depth is not 0 */
    const char *status; /* NULL, or up to two lines of 30 under the list: "Reading the stick" */
    bool is_listing;    /* more entries are about to come: Return on an empty list waits for them */
    bool is_busy;       /* `work` has more to do, so core 1 is not to sleep */
    bool has_changed;   /* set it when the list changes by itself. The menu clears it, and calls
                           `filter` again. */

    /* Optional: runs in every menu_work. */
    void (*work)(struct menu_source *source, struct menu *menu);

    /* Keeps the entries for which menu_name_contains is true, folders first, in the order of
     * menu_compare_names. Follows every `open`, `close` and `has_changed`. */
    void (*filter)(struct menu_source *source, struct menu *menu, const char *search);

    /* Fills in an entry that is all zeroes. It is asked for the rows on the screen, in order. */
    void (*get)(struct menu_source *source, struct menu *menu, uint32_t index,
                struct menu_entry *entry);

    /* Opens the folder at `index`. If it cannot, it leaves `depth` alone and says why. */
    void (*open)(struct menu_source *source, struct menu *menu, uint32_t index);

    /* Goes up one folder. Returns the index there, with no search, of the one that it left. */
    uint32_t (*close)(struct menu_source *source, struct menu *menu);

    /* Fills in a game that is all zeroes. Returns false if the user cancelled, or after saying with
     * menu_tell why it cannot be started. Its options screen also needs this first. */
    bool (*prepare)(struct menu_source *source, struct menu *menu, uint32_t index,
                    struct menu_game *game);

    /* Opens the folder that holds a game, and gives its index with no search. If it has no such
     * game, it returns false and changes nothing; it is then asked again after each `has_changed`,
     * until the user presses a key. */
    bool (*find)(struct menu_source *source, struct menu *menu, const uint8_t *sha1, uint32_t hint,
                 uint32_t *index);
};

void menu_add_source(struct menu *menu, struct menu_source *source);

#endif
