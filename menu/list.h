/*
 * The list: the sources' open folders as one row of positions, with a search and a mark.
 *
 * It keeps the entries that are on the screen, since a source that may block cannot be asked for
 * them while the screen is drawn.
 */
#ifndef MENU_LIST_H
#define MENU_LIST_H

#include "menu/screens/canvas.h"
#include "menu/settings.h"
#include "menu/source.h"

enum {
    LIST_MOST_SOURCES = 4
};

struct list_member {
    struct menu_source *source;
    bool must_filter, must_find;
};

/* What is at a position. */
struct list_place {
    enum {
        LIST_NOTHING,
        LIST_WAY_UP, /* the row that leaves a folder */
        LIST_ENTRY,
        LIST_NOT_FILTERED, /* there is no telling until list_refresh has been allowed to block */
        LIST_NOT_LISTED,   /* nothing yet, but entries are coming */
    } kind;
    struct menu_source *source;
    uint32_t index;
};

struct list_row {
    bool is_filled;
    uint32_t position;
    struct menu_entry entry;
};

struct list {
    struct list_member members[LIST_MOST_SOURCES];
    uint32_t member_count;

    char search[MENU_SEARCH_SIZE];
    uint32_t mark, top;       /* positions */
    struct list_place anchor; /* if it is an entry, the mark follows it */
    struct bookmark wanted;   /* a game to mark, as soon as a source has it */

    struct list_row rows[BODY_ROWS];
    uint32_t generation; /* changes whenever positions do */
};

/* Brings the list up to date, as far as it can without the sources that it may not call. */
void list_refresh(struct list *list, struct menu *menu, bool may_block);

/* Whether list_refresh has left something undone. */
bool list_is_stale(const struct list *list);

/* The source whose folder is open, or NULL at the top. */
struct menu_source *list_inside(const struct list *list);

/* The number of positions, and the first that has an entry: 1 if the way up is shown. */
uint32_t list_length(const struct list *list);
uint32_t list_first_entry(const struct list *list);

struct list_place list_place_at(const struct list *list, uint32_t position);

/* NULL unless the position is on the screen and its entry is known. */
const struct menu_entry *list_entry_at(const struct list *list, uint32_t position);

/* The first status of a source, or NULL. */
const char *list_status(const struct list *list);

void list_set_search(struct list *list, const char *search);
void list_mark(struct list *list, uint32_t position);

/* Up or down a row, from one end round to the other; and by a screen, as far as the ends. */
void list_step(struct list *list, int direction);
void list_turn_page(struct list *list, int direction);

/* These two call the source, so they may block if it may. */
void list_open(struct list *list, struct menu *menu, struct list_place folder);
void list_close(struct list *list, struct menu *menu);

#endif
