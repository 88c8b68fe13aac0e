/*
 * A sorted list that may be much longer than the RAM can hold.
 *
 * A pass is shown every item once, in any order. It keeps a window of the items that sort nearest
 * to a pivot, and only counts the others. So the first screen of any folder costs one pass, and a
 * folder whose names all fit needs no second one.
 *
 *   | `before` items | the window: ... pivot ... | `after` items |
 */
#ifndef MENU_STICK_LISTING_H
#define MENU_STICK_LISTING_H

#include "menu/source.h"

enum {
    LISTING_LEAST_MEMORY = 2 << 10,
    LISTING_MOST_MEMORY = 256 << 10,
};

/* Folders come first, then the order is menu_compare_names's, and then that of `position`. */
struct list_item {
    const char *name; /* shorter than MENU_NAME_SIZE */
    enum menu_entry_kind kind;
    uint32_t position; /* no two items share one */
    uint32_t size, stamp;
};

struct list_pivot {
    enum {
        PIVOT_START,
        PIVOT_ITEM,
        PIVOT_END
    } at;
    enum menu_entry_kind kind;
    uint32_t position;
    char name[MENU_NAME_SIZE];
};

struct listing {
    uint16_t *order; /* each item's first word in `memory` */
    uint32_t *memory;
    uint32_t most_items, words, words_used;

    struct list_pivot pivot;
    uint32_t before, held, after;
    uint32_t hidden; /* of those held, by listing_narrow */
};

void list_pivot_set(struct list_pivot *pivot, const struct list_item *item);

/* `memory` is aligned for words. */
void listing_init(struct listing *listing, void *memory, uint32_t size);

void listing_begin(struct listing *listing, const struct list_pivot *pivot);
void listing_add(struct listing *listing, const struct list_item *item);

static inline uint32_t listing_count(const struct listing *listing)
{
    return listing->before + listing->held - listing->hidden + listing->after;
}

static inline bool listing_is_whole(const struct listing *listing)
{
    return listing->before == 0 && listing->after == 0;
}

/* Both return false if the item is outside the window. Its name lasts until the next pass. */
bool listing_get(const struct listing *listing, uint32_t index, struct list_item *item);
bool listing_find(const struct listing *listing, uint32_t position, uint32_t *index);

/* The pivot whose pass comes nearest to an index that is outside the window. */
void listing_pivot_towards(const struct listing *listing, uint32_t index, struct list_pivot *pivot);

/* In a list that is whole, hides the items that do not contain `search`, and shows the others. */
void listing_narrow(struct listing *listing, const char *search);

#endif
