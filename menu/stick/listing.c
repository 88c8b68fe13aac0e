#include "menu/stick/listing.h"

#include <assert.h>
#include <string.h>

#include "menu/names.h"

enum {
    DROPPED = 0xFFFF,
    ORDER_SHARE = 16, /* `order` gets a sixteenth of the memory */
};

struct record {
    uint32_t position, size, stamp;
    uint16_t rank; /* in `order`, while the records are being moved */
    uint8_t kind;
    bool is_hidden;
    char name[];
};

static uint32_t words_for(const char *name)
{
    return (uint32_t)((sizeof(struct record) + strlen(name)) / sizeof(uint32_t) + 1);
}

static struct record *record_at(const struct listing *listing, uint32_t rank)
{
    return (struct record *)(listing->memory + listing->order[rank]);
}

static struct list_item item_at(const struct listing *listing, uint32_t rank)
{
    const struct record *record = record_at(listing, rank);
    return (struct list_item){record->name, record->kind, record->position, record->size,
                              record->stamp};
}

static bool comes_before(const struct record *record, const struct list_item *item)
{
    if ((record->kind == MENU_FOLDER) != (item->kind == MENU_FOLDER)) {
        return record->kind == MENU_FOLDER;
    }
    const int order = menu_compare_names(record->name, item->name);
    return order ? order < 0 : record->position < item->position;
}

/* How many of the window's items come before this one. */
static uint32_t rank_of(const struct listing *listing, const struct list_item *item)
{
    uint32_t low = 0;
    uint32_t high = listing->held;
    /* Folders are mostly copied in order, and most of a large one lies past the window. */
    for (uint32_t middle = high - 1; low < high; middle = (low + high) / 2) {
        if (comes_before(record_at(listing, middle), item)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static uint32_t rank_of_pivot(const struct listing *listing)
{
    const struct list_pivot *pivot = &listing->pivot;
    if (pivot->at != PIVOT_ITEM) {
        return pivot->at == PIVOT_START ? 0 : listing->held;
    }
    return rank_of(
        listing,
        &(struct list_item){.name = pivot->name, .kind = pivot->kind, .position = pivot->position});
}

/* Keeps the items from rank `first` up to `end`, and closes the gaps between their records. */
static void keep(struct listing *listing, uint32_t first, uint32_t end)
{
    for (uint32_t rank = 0; rank < listing->held; rank++) {
        record_at(listing, rank)->rank = rank >= first && rank < end ? rank - first : DROPPED;
    }
    uint32_t to = 0;
    for (uint32_t from = 0, words; from < listing->words_used; from += words) {
        const struct record *record = (struct record *)(listing->memory + from);
        words = words_for(record->name);
        if (record->rank != DROPPED) {
            listing->order[record->rank] = (uint16_t)to;
            memmove(listing->memory + to, record, words * sizeof(uint32_t));
            to += words;
        }
    }
    listing->words_used = to;
    listing->before += first;
    listing->after += listing->held - end;
    listing->held = end - first;
}

static void drop_the_farthest(struct listing *listing)
{
    const uint32_t pivot = rank_of_pivot(listing);
    uint32_t first = 0;
    uint32_t end = listing->held;
    for (uint32_t count = listing->held / 4; count; count--) {
        if (pivot - first > end - pivot) {
            first++;
        } else {
            end--;
        }
    }
    keep(listing, first, end);
}

void list_pivot_set(struct list_pivot *pivot, const struct list_item *item)
{
    pivot->at = PIVOT_ITEM;
    pivot->kind = item->kind;
    pivot->position = item->position;
    memcpy(pivot->name, item->name, strlen(item->name) + 1);
}

void listing_init(struct listing *listing, void *memory, uint32_t size)
{
    assert(size >= LISTING_LEAST_MEMORY && size <= LISTING_MOST_MEMORY);
    const uint32_t order_words = size / sizeof(uint32_t) / ORDER_SHARE;
    listing->order = memory;
    listing->most_items = order_words * (sizeof(uint32_t) / sizeof *listing->order);
    listing->memory = (uint32_t *)memory + order_words;
    listing->words = size / sizeof(uint32_t) - order_words;
    listing_begin(listing, &(struct list_pivot){.at = PIVOT_START});
}

void listing_begin(struct listing *listing, const struct list_pivot *pivot)
{
    listing->pivot = *pivot;
    listing->words_used = listing->before = listing->held = listing->after = listing->hidden = 0;
}

void listing_add(struct listing *listing, const struct list_item *item)
{
    const uint32_t words = words_for(item->name);
    while (listing->held == listing->most_items || listing->words_used + words > listing->words) {
        drop_the_farthest(listing);
    }
    const uint32_t rank = rank_of(listing, item);
    if (rank == 0 && listing->before) {
        listing->before++;
    } else if (rank == listing->held && listing->after) {
        listing->after++;
    } else {
        memmove(listing->order + rank + 1, listing->order + rank,
                (listing->held++ - rank) * sizeof *listing->order);
        listing->order[rank] = (uint16_t)listing->words_used;
        listing->words_used += words;
        struct record *record = record_at(listing, rank);
        *record = (struct record){item->position, item->size, item->stamp, .kind = item->kind};
        memcpy(record->name, item->name, strlen(item->name) + 1);
    }
}

bool listing_get(const struct listing *listing, uint32_t index, struct list_item *item)
{
    if (index < listing->before) {
        return false;
    }
    uint32_t left = index - listing->before;
    for (uint32_t rank = 0; rank < listing->held; rank++) {
        if (!record_at(listing, rank)->is_hidden && left-- == 0) {
            *item = item_at(listing, rank);
            return true;
        }
    }
    return false;
}

bool listing_find(const struct listing *listing, uint32_t position, uint32_t *index)
{
    for (uint32_t rank = 0, shown = 0; rank < listing->held; rank++) {
        const struct record *record = record_at(listing, rank);
        if (!record->is_hidden && record->position == position) {
            *index = listing->before + shown;
            return true;
        }
        shown += !record->is_hidden;
    }
    return false;
}

void listing_pivot_towards(const struct listing *listing, uint32_t index, struct list_pivot *pivot)
{
    assert(listing->held && index < listing_count(listing));
    const bool is_before = index < listing->before;
    const uint32_t edge = is_before ? 0 : listing->held - 1;
    const struct list_item item = item_at(listing, edge);
    list_pivot_set(pivot, &item);
    if (is_before && index < listing->before - index) {
        pivot->at = PIVOT_START;
    } else if (!is_before && listing_count(listing) - index <= index - listing->before - edge) {
        pivot->at = PIVOT_END;
    }
}

void listing_narrow(struct listing *listing, const char *search)
{
    assert(listing_is_whole(listing));
    listing->hidden = 0;
    for (uint32_t rank = 0; rank < listing->held; rank++) {
        struct record *record = record_at(listing, rank);
        record->is_hidden = !menu_name_contains(record->name, search);
        listing->hidden += record->is_hidden;
    }
}
