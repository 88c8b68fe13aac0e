/* The entries that loadrom packed into the image, as a source for the menu. */
#ifndef MENU_DIRECTORY_SOURCE_H
#define MENU_DIRECTORY_SOURCE_H

#include "image/directory.h"
#include "menu/platform.h"
#include "menu/source.h"

struct directory_source {
    struct menu_source source;
    struct directory directory;
    const struct menu_platform *platform;

    bool has_searched;    /* for the game that the menu opens on */
    uint16_t open_folder; /* or DIRECTORY_TOP */
    char folder_name[DIRECTORY_NAME_SIZE + 1];
    uint32_t first, end; /* its part of `order` */

    uint16_t order[DIRECTORY_MOST_ENTRIES]; /* indexes: by folder, and in each as it is shown */
    uint8_t folders[DIRECTORY_MOST_ENTRIES / 8]; /* a bit for each index */
    uint8_t matches[DIRECTORY_MOST_ENTRIES / 8]; /* a bit for each place in `order` */
};

struct sort_scratch {
    uint16_t indexes[DIRECTORY_MOST_ENTRIES / 2];
};

/* Sorts the entries. Returns false if `collection` holds no directory. */
bool directory_source_init(struct directory_source *packed, const struct menu_platform *platform,
                           const struct image_contents *collection, struct sort_scratch *scratch);

/* The first entry of this kind, if there is one and all of its bytes are as they were packed. */
bool directory_source_find_kind(const struct directory_source *packed, enum directory_kind kind,
                                struct directory_entry *entry);

#endif
