#include "loadrom/collection.h"

#include <stdlib.h>
#include <string.h>

#include "loadrom/game.h"
#include "loadrom/memory.h"
#include "loadrom/nextor.h"
#include "loadrom/text.h"

static struct directory_item *add_item(struct plan *plan, enum directory_kind kind, uint16_t parent,
                                       struct span name)
{
    plan->items = memory_grow(plan->items, plan->item_count, sizeof *plan->items);
    struct directory_item *item = &plan->items[plan->item_count++];
    *item = (struct directory_item){.entry = {.kind = kind, .parent = parent}};
    text_copy_printable(item->entry.name, sizeof item->entry.name, name);
    return item;
}

static uint16_t find_or_add_folder(struct plan *plan, uint16_t parent, struct span name)
{
    const struct directory_entry *added = &add_item(plan, DIRECTORY_FOLDER, parent, name)->entry;
    for (size_t i = 0; i + 1 < plan->item_count; i++) {
        const struct directory_entry *entry = &plan->items[i].entry;
        if (entry->kind == DIRECTORY_FOLDER && entry->parent == parent &&
            strcmp(entry->name, added->name) == 0) {
            plan->item_count--;
            return (uint16_t)i;
        }
    }
    return (uint16_t)(plan->item_count - 1);
}

/* Returns the index of the path's last folder. */
static uint16_t add_folders(struct plan *plan, const char *path)
{
    uint16_t parent = DIRECTORY_TOP;
    while (*path && plan->item_count <= DIRECTORY_MOST_ENTRIES) {
        struct span name = {path, strcspn(path, "/")};
        parent = find_or_add_folder(plan, parent, name);
        path += name.length + (path[name.length] == '/');
    }
    return parent;
}

static void add_game(struct plan *plan, const struct input *rom)
{
    struct report *entry = &plan->report.entries[plan->report.entry_count++];
    *entry = report_copy(&rom->game->report);
    entry->folder = memory_copy_text(span_of(rom->folder));

    struct directory_item *item =
        add_item(plan, DIRECTORY_ROM, add_folders(plan, rom->folder), span_of(entry->name));
    item->bytes = rom->game->stored.data;
    item->entry.contents = entry->contents;
    for (size_t i = 1; i < entry->candidate_count && i <= DIRECTORY_ALTERNATIVES; i++) {
        item->entry.alternatives[i - 1] = entry->candidates[i].type->id;
    }
}

static bool add_nextor(struct plan *plan, struct nextor nextor, struct failure *failure)
{
    struct report *entry = &plan->report.entries[plan->report.entry_count];
    if (!nextor_prepare_for_menu(nextor, &plan->own_rom, entry, failure)) {
        return false;
    }
    plan->report.entry_count++;
    plan->report.source = nextor.source;
    entry->folder = memory_copy_text(span_of(""));
    sha1_of(plan->own_rom.bytes, plan->own_rom.size, entry->contents.sha1);
    struct directory_item *item =
        add_item(plan, DIRECTORY_NEXTOR, DIRECTORY_TOP, span_of(entry->name));
    item->bytes = plan->own_rom.bytes;
    item->entry.contents = entry->contents;
    return true;
}

static void add_database(struct plan *plan, struct bytes table)
{
    blob_resize(&plan->database, database_index_capacity(table));
    plan->database.size = database_make_index(table, plan->database.bytes);
    struct directory_item *item =
        add_item(plan, DIRECTORY_DATABASE, DIRECTORY_TOP, span_of("Software database"));
    item->bytes = plan->database.bytes;
    item->entry.contents.rom_size = (uint32_t)plan->database.size;
}

static void consider_nextor(struct plan *plan, struct input *input, const struct recipe *recipe)
{
    struct failure failure;
    const char *used = plan->nextor ? plan->nextor->title : recipe->nextor.source;
    if (used) {
        input_reject(input, "%s is Nextor, which the menu already has from %s.", input->title,
                     used);
    } else if (nextor_check((struct nextor){input_bytes(input), input->title}, recipe, &failure)) {
        plan->nextor = input;
    } else {
        input_reject(input, "%s", failure.message);
    }
}

/* Zero for games that nothing on the MSX could tell apart. */
static int compare_games(const struct input *a, const struct input *b)
{
    const struct image_contents *ours = &a->game->report.contents;
    const struct image_contents *theirs = &b->game->report.contents;
    int order = strcmp(a->folder, b->folder);
    order = order ? order : strcmp(a->name, b->name);
    order = order ? order : memcmp(ours->sha1, theirs->sha1, SHA1_SIZE);
    order = order ? order : ours->type - theirs->type;
    order = order ? order : (int)a->game->stored.size - (int)b->game->stored.size;
    return order ? order : memcmp(a->game->stored.data, b->game->stored.data, a->game->stored.size);
}

static int compare_for_sorting(const void *first, const void *second)
{
    const struct input *a = *(struct input *const *)first;
    const struct input *b = *(struct input *const *)second;
    int order = compare_games(a, b);
    return order ? order : (a->id > b->id) - (a->id < b->id);
}

/* Returns how many ROMs it has put into `games`. */
static size_t prepare_games(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
                            struct input **games)
{
    size_t count = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        struct input *input = inputs->items[i];
        if (recipe->show_progress) {
            recipe->show_progress(i, inputs->count);
        }
        if (nextor_is_input(input)) {
            consider_nextor(plan, input, recipe);
        } else if (input->kind == INPUT_ROM && game_prepare(input, recipe)) {
            games[count++] = input;
        }
    }
    qsort(games, count, sizeof(struct input *), compare_for_sorting);
    return count;
}

bool collection_plan(struct plan *plan, struct inputs *inputs, const struct recipe *recipe,
                     struct failure *failure)
{
    struct input **games = memory_allocate(inputs->count, sizeof(struct input *));
    size_t count = prepare_games(plan, inputs, recipe, games);
    plan->report.contents.type = IMAGE_COLLECTION;
    report_set_name(&plan->report, "Daybreak menu");
    plan->report.entries = memory_allocate(count + 1, sizeof *plan->report.entries);
    for (size_t i = 0, last = 0; i < count; i++) {
        if (i > 0 && compare_games(games[i], games[last]) == 0) {
            input_reject(games[i], "%s is listed already: %s has the same name and the same bytes.",
                         games[i]->title, games[last]->title);
        } else {
            add_game(plan, games[i]);
            last = i;
        }
    }
    free(games);

    struct nextor nextor = plan->nextor
                               ? (struct nextor){input_bytes(plan->nextor), plan->nextor->title}
                               : recipe->nextor;
    if (nextor.source && !add_nextor(plan, nextor, failure)) {
        return false;
    }
    if (recipe->database.size > 0) {
        add_database(plan, recipe->database);
    }
    return plan->item_count <= DIRECTORY_MOST_ENTRIES ||
           refuse(failure,
                  "the ROMs and their folders are more than the %d entries that an image can list. "
                  "Leave some out, or put them on a USB stick, which the menu also lists.",
                  DIRECTORY_MOST_ENTRIES);
}

void collection_lay_out(struct plan *plan)
{
    struct report *report = &plan->report;
    report->flash_used = directory_lay_out(plan->firmware.size, plan->items, plan->item_count);
    report->size = report->contents.rom_size = (uint32_t)report->flash_used;
    struct report *entry = report->entries;
    for (size_t i = 0; i < plan->item_count; i++) {
        uint8_t kind = plan->items[i].entry.kind;
        if (kind == DIRECTORY_ROM || kind == DIRECTORY_NEXTOR) {
            entry++->is_duplicate = plan->items[i].is_duplicate;
        }
    }
}
