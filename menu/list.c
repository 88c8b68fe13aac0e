#include "menu/list.h"

#include <string.h>

#include "menu/text.h"

struct menu_source *list_inside(const struct list *list)
{
    for (uint32_t i = 0; i < list->member_count; i++) {
        if (list->members[i].source->depth > 0) {
            return list->members[i].source;
        }
    }
    return NULL;
}

static bool is_shown(const struct list *list, const struct menu_source *source)
{
    const struct menu_source *inside = list_inside(list);
    return !inside || inside == source;
}

uint32_t list_first_entry(const struct list *list)
{
    return list_inside(list) && !list->search[0];
}

/* The position of a source's first entry. For NULL, that after the last source. */
static uint32_t start_of(const struct list *list, const struct menu_source *source)
{
    uint32_t position = list_first_entry(list);
    for (uint32_t i = 0; i < list->member_count && list->members[i].source != source; i++) {
        position += is_shown(list, list->members[i].source) ? list->members[i].source->count : 0;
    }
    return position;
}

uint32_t list_length(const struct list *list)
{
    return start_of(list, NULL);
}

struct list_place list_place_at(const struct list *list, uint32_t position)
{
    if (position < list_first_entry(list)) {
        return (struct list_place){LIST_WAY_UP, list_inside(list), 0};
    }
    struct list_place place = {LIST_NOTHING, NULL, position - list_first_entry(list)};
    for (uint32_t i = 0; i < list->member_count; i++) {
        struct menu_source *source = list->members[i].source;
        if (!is_shown(list, source)) {
            continue;
        }
        if (list->members[i].must_filter || source->has_changed) {
            return (struct list_place){.kind = LIST_NOT_FILTERED};
        }
        if (place.index < source->count) {
            return (struct list_place){LIST_ENTRY, source, place.index};
        }
        place.index -= source->count;
        place.kind = source->is_listing ? LIST_NOT_LISTED : place.kind;
    }
    return place;
}

const struct menu_entry *list_entry_at(const struct list *list, uint32_t position)
{
    const struct list_row *row = &list->rows[position % BODY_ROWS];
    return row->is_filled && row->position == position ? &row->entry : NULL;
}

const char *list_status(const struct list *list)
{
    for (uint32_t i = 0; i < list->member_count; i++) {
        if (list->members[i].source->status) {
            return list->members[i].source->status;
        }
    }
    return NULL;
}

static void forget_rows(struct list *list)
{
    list->generation++;
    for (int i = 0; i < BODY_ROWS; i++) {
        list->rows[i].is_filled = false;
    }
}

void list_set_search(struct list *list, const char *search)
{
    list->search[0] = '\0';
    text_add(list->search, sizeof list->search, search);
    for (uint32_t i = 0; i < list->member_count; i++) {
        list->members[i].must_filter = true;
    }
    forget_rows(list);
    list->top = 0;
    list_mark(list, list_first_entry(list));
}

void list_mark(struct list *list, uint32_t position)
{
    list->mark = position;
    list->anchor.kind = LIST_NOTHING;
}

void list_step(struct list *list, int direction)
{
    uint32_t length = list_length(list);
    if (length > 0) {
        list_mark(list, (list->mark + length + direction) % length);
    }
}

void list_turn_page(struct list *list, int direction)
{
    if (direction > 0) {
        list->top += BODY_ROWS;
        list_mark(list, list->mark + BODY_ROWS);
    } else {
        list->top = list->top > BODY_ROWS ? list->top - BODY_ROWS : 0;
        list_mark(list, list->mark > BODY_ROWS ? list->mark - BODY_ROWS : 0);
    }
}

static void show_entry(struct list *list, struct menu_source *source, uint32_t index)
{
    list_set_search(list, "");
    list->anchor = (struct list_place){LIST_ENTRY, source, index};
}

void list_open(struct list *list, struct menu *menu, struct list_place folder)
{
    uint32_t depth = folder.source->depth;
    folder.source->open(folder.source, menu, folder.index);
    if (folder.source->depth != depth) {
        list_set_search(list, "");
    } else {
        folder.source->has_changed = true;
    }
}

void list_close(struct list *list, struct menu *menu)
{
    struct menu_source *source = list_inside(list);
    show_entry(list, source, source->close(source, menu));
}

static void find_wanted(struct list *list, struct menu *menu, struct menu_source *source)
{
    struct bookmark wanted = list->wanted;
    uint32_t index = 0;
    if (!source->find(source, menu, wanted.sha1, wanted.hint, &index)) {
        return;
    }
    if (list->wanted.is_set) {
        list->wanted.is_set = false;
        show_entry(list, source, index);
        return;
    }
    while (source->depth > 0) { /* the user has pressed a key meanwhile */
        source->close(source, menu);
    }
    source->has_changed = true;
}

static void note_changes(struct list *list)
{
    for (uint32_t i = 0; i < list->member_count; i++) {
        if (list->members[i].source->has_changed) {
            list->members[i].source->has_changed = false;
            list->members[i].must_filter = true;
            for (uint32_t j = 0; j < list->member_count; j++) {
                list->members[j].must_find = true;
            }
            forget_rows(list);
        }
    }
}

/* The user may type on while a source filters. Its result then does not count. */
static void filter(struct list *list, struct menu *menu, struct list_member *member)
{
    char search[MENU_SEARCH_SIZE];
    uint32_t generation = list->generation;
    memcpy(search, list->search, sizeof search);
    member->source->filter(member->source, menu, search);
    member->must_filter = generation != list->generation;
    forget_rows(list);
}

static void update_sources(struct list *list, struct menu *menu, bool may_block)
{
    note_changes(list);
    for (uint32_t i = 0; i < list->member_count; i++) {
        struct list_member *member = &list->members[i];
        if (list->wanted.is_set && member->must_find && (may_block || !member->source->may_block)) {
            member->must_find = false;
            find_wanted(list, menu, member->source);
        }
    }
    for (uint32_t i = 0; i < list->member_count; i++) {
        struct list_member *member = &list->members[i];
        if (member->must_filter && is_shown(list, member->source) &&
            (may_block || !member->source->may_block)) {
            filter(list, menu, member);
        }
    }
}

static void place_mark(struct list *list)
{
    if (list->anchor.kind == LIST_ENTRY && is_shown(list, list->anchor.source)) {
        list->mark = start_of(list, list->anchor.source) + list->anchor.index;
        list->top = list->mark > BODY_ROWS / 2 ? list->mark - BODY_ROWS / 2 : 0;
    }
    uint32_t length = list_length(list);
    int marked = list_place_at(list, list->mark).kind;
    if (marked == LIST_NOTHING || marked == LIST_NOT_LISTED) {
        bool awaits_first = marked == LIST_NOT_LISTED && length == list_first_entry(list);
        list->mark = length > 0 && !awaits_first ? length - 1 : length;
    }
    uint32_t last_top = length > BODY_ROWS ? length - BODY_ROWS : 0;
    list->top = list->top < last_top ? list->top : last_top;
    if (list->mark < list->top) {
        list->top = list->mark;
    } else if (list->mark >= list->top + BODY_ROWS) {
        list->top = list->mark - BODY_ROWS + 1;
    }
}

static void fill_rows(struct list *list, struct menu *menu, bool may_block)
{
    uint32_t generation = list->generation;
    for (uint32_t i = 0; i < BODY_ROWS && generation == list->generation; i++) {
        struct list_row row = {.is_filled = true, .position = list->top + i};
        struct list_place place = list_place_at(list, row.position);
        if (place.kind == LIST_ENTRY && !list_entry_at(list, row.position) &&
            (may_block || !place.source->may_block)) {
            place.source->get(place.source, menu, place.index, &row.entry);
            if (generation == list->generation) {
                list->rows[row.position % BODY_ROWS] = row;
            }
        }
    }
}

void list_refresh(struct list *list, struct menu *menu, bool may_block)
{
    update_sources(list, menu, may_block);
    place_mark(list);
    fill_rows(list, menu, may_block);
}

bool list_is_stale(const struct list *list)
{
    for (uint32_t position = list->top; position < list->top + BODY_ROWS; position++) {
        int kind = list_place_at(list, position).kind;
        if (kind == LIST_NOT_FILTERED || (kind == LIST_ENTRY && !list_entry_at(list, position))) {
            return true;
        }
    }
    return false;
}
