#include "menu/directory_source.h"

#include <string.h>

#include "menu/dialogs.h"
#include "menu/mappers.h"
#include "menu/names.h"

enum {
    NOT_LISTED = 0xFFFF,
};

static struct directory_source *packed_of(struct menu_source *source)
{
    return (struct directory_source *)source;
}

static void read_flash(void *flash, uint32_t offset, void *to, size_t size)
{
    struct flash_device *device = flash;
    flash_finish(device);
    device->read(device, offset, to, size);
}

/* A folder has two groups: its folders, and then the rest. The top folder's are 0 and 1. */
static uint16_t first_group_of(uint16_t folder)
{
    return (uint16_t)(2 * (uint16_t)(folder + 1));
}

static uint16_t parent_of(const struct directory_source *packed, uint32_t index)
{
    return (uint16_t)(packed->groups[index] / 2 - 1);
}

/* Damage can change a row's kind or parent. It is then still listed, to be refused by name. */
static uint16_t find_group(const struct directory_source *packed, uint32_t index)
{
    struct directory_entry entry;
    directory_read_name(&packed->directory, index, &entry);
    bool is_listed = entry.kind == DIRECTORY_ROM || entry.kind == DIRECTORY_FOLDER ||
                     entry.kind == DIRECTORY_NEXTOR ||
                     !directory_read(&packed->directory, index, &entry);
    bool is_in_a_folder = entry.parent != DIRECTORY_TOP && packed->groups[entry.parent] % 2 == 0;
    uint16_t group = first_group_of(is_in_a_folder ? entry.parent : DIRECTORY_TOP);
    return is_listed ? group + (entry.kind != DIRECTORY_FOLDER) : NOT_LISTED;
}

/* The rest of a sorted run, with the name of its first entry. */
struct run {
    const uint16_t *next, *end;
    bool has_name;
    struct directory_entry first;
};

static const char *first_name(const struct directory_source *packed, struct run *run)
{
    if (!run->has_name) {
        directory_read_name(&packed->directory, *run->next, &run->first);
        run->has_name = true;
    }
    return run->first.name;
}

static struct run *earlier(const struct directory_source *packed, struct run *left,
                           struct run *right)
{
    if (left->next == left->end || right->next == right->end) {
        return left->next == left->end ? right : left;
    }
    int order = packed->groups[*left->next] - packed->groups[*right->next];
    if (order == 0) {
        order = menu_compare_names(first_name(packed, left), first_name(packed, right));
    }
    return order <= 0 ? left : right;
}

/* A merge sort reads one name from flash for each comparison, where others would read two. */
static void merge(struct directory_source *packed, uint32_t start, uint32_t middle, uint32_t end)
{
    uint16_t *from = packed->matches;
    memcpy(from + start, packed->order + start, (end - start) * sizeof *from);
    struct run left, right;
    left.next = from + start;
    left.end = right.next = from + middle;
    right.end = from + end;
    left.has_name = right.has_name = false;
    for (uint32_t i = start; i < end; i++) {
        struct run *run = earlier(packed, &left, &right);
        packed->order[i] = *run->next++;
        run->has_name = false;
    }
}

static void sort(struct directory_source *packed)
{
    uint32_t count = packed->directory.count;
    for (uint32_t index = 0; index < count; index++) {
        packed->groups[index] = find_group(packed, index);
        packed->order[index] = (uint16_t)index;
    }
    for (uint32_t width = 1; width < count; width *= 2) {
        for (uint32_t start = 0; start + width < count; start += 2 * width) {
            merge(packed, start, start + width,
                  start + 2 * width < count ? start + 2 * width : count);
        }
    }
}

static uint32_t start_of_group(const struct directory_source *packed, uint32_t group)
{
    uint32_t place = 0;
    while (place < packed->directory.count && packed->groups[packed->order[place]] < group) {
        place++;
    }
    return place;
}

static void enter(struct directory_source *packed, uint16_t folder)
{
    packed->open_folder = folder;
    packed->first = start_of_group(packed, first_group_of(folder));
    packed->end = start_of_group(packed, first_group_of(folder) + 2);
    packed->source.depth = 0;
    for (uint16_t above = folder; above != DIRECTORY_TOP; above = parent_of(packed, above)) {
        packed->source.depth++;
    }
    if (folder != DIRECTORY_TOP) {
        struct directory_entry entry;
        directory_read_name(&packed->directory, folder, &entry);
        memcpy(packed->folder_name, entry.name, sizeof packed->folder_name);
    }
}

/* Opens the folder that holds an entry, and returns its place there. */
static uint32_t go_to(struct directory_source *packed, uint32_t index)
{
    enter(packed, parent_of(packed, index));
    uint32_t place = packed->first;
    while (packed->order[place] != index) {
        place++;
    }
    return place - packed->first;
}

static void filter(struct menu_source *source, struct menu *menu, const char *search)
{
    (void)menu;
    struct directory_source *packed = packed_of(source);
    struct directory_entry entry;
    source->count = 0;
    for (uint32_t place = packed->first; place < packed->end; place++) {
        if (*search) {
            directory_read_name(&packed->directory, packed->order[place], &entry);
        }
        if (!*search || menu_name_contains(entry.name, search)) {
            packed->matches[source->count++] = packed->order[place];
        }
    }
}

static void get(struct menu_source *source, struct menu *menu, uint32_t index,
                struct menu_entry *entry)
{
    struct directory_source *packed = packed_of(source);
    struct directory_entry stored;
    bool is_intact = directory_read(&packed->directory, packed->matches[index], &stored);
    menu_plain_name(entry->name, sizeof entry->name, stored.name);
    if (stored.kind == DIRECTORY_FOLDER) {
        entry->kind = MENU_FOLDER;
        return;
    }
    entry->kind = stored.kind == DIRECTORY_NEXTOR ? MENU_NEXTOR : MENU_ROM;
    if (!is_intact) {
        entry->note = "Damaged";
        return;
    }
    entry->size = stored.contents.rom_size;
    entry->type = entry->kind == MENU_NEXTOR ? mappers_for_nextor(menu) : stored.contents.type;
    entry->has_sha1 = true;
    memcpy(entry->sha1, stored.contents.sha1, sizeof entry->sha1);
}

static void open_folder(struct menu_source *source, struct menu *menu, uint32_t index)
{
    (void)menu;
    enter(packed_of(source), packed_of(source)->matches[index]);
}

static uint32_t close_folder(struct menu_source *source, struct menu *menu)
{
    (void)menu;
    return go_to(packed_of(source), packed_of(source)->open_folder);
}

static bool read_checked(const struct directory_source *packed, uint32_t index,
                         struct directory_entry *entry)
{
    const struct menu_platform *platform = packed->platform;
    const struct image_contents *contents = &entry->contents;
    return directory_read(&packed->directory, index, entry) &&
           contents->rom_offset + contents->rom_size + contents->save_size <=
               platform->flash->size &&
           platform->crc(contents->rom_offset, contents->rom_size) == contents->rom_crc &&
           (contents->save_size == 0 ||
            platform->crc(image_save_offset(contents), contents->save_size) == contents->save_crc);
}

static bool prepare(struct menu_source *source, struct menu *menu, uint32_t index,
                    struct menu_game *game)
{
    struct directory_source *packed = packed_of(source);
    struct directory_entry entry;
    game->hint = packed->matches[index];
    if (!read_checked(packed, game->hint, &entry)) {
        menu_tell(
            menu, "This entry is damaged", entry.name,
            "The UF2 file was not copied to the end, or the flash chip has lost a part of it. "
            "Flash it again.\n\nThe other entries may still be good.");
        return false;
    }
    game->contents = entry.contents;
    menu_plain_name(game->contents.name, sizeof game->contents.name, entry.name);
    if (entry.kind == DIRECTORY_NEXTOR) {
        game->contents.type = mappers_for_nextor(menu);
        return true;
    }
    struct menu_candidate candidate = mappers_in_use(&game->contents);
    game->candidates[game->candidate_count++] = candidate;
    for (int i = 0; i < DIRECTORY_ALTERNATIVES && entry.alternatives[i]; i++) {
        candidate.type = entry.alternatives[i];
        game->candidates[game->candidate_count++] = candidate;
    }
    return true;
}

static bool holds(const struct directory_source *packed, uint32_t index, const uint8_t *sha1)
{
    struct directory_entry entry;
    return index < packed->directory.count && packed->groups[index] != NOT_LISTED &&
           directory_read(&packed->directory, index, &entry) && entry.kind != DIRECTORY_FOLDER &&
           memcmp(entry.contents.sha1, sha1, IMAGE_SHA1_SIZE) == 0;
}

static bool find(struct menu_source *source, struct menu *menu, const uint8_t *sha1, uint32_t hint,
                 uint32_t *index)
{
    (void)menu;
    struct directory_source *packed = packed_of(source);
    if (packed->has_searched) { /* it would be in vain again, and takes a while */
        return false;
    }
    packed->has_searched = true;
    uint32_t found = holds(packed, hint, sha1) ? hint : 0;
    while (found < packed->directory.count && !holds(packed, found, sha1)) {
        found++;
    }
    if (found < packed->directory.count) {
        *index = go_to(packed, found);
    }
    return found < packed->directory.count;
}

bool directory_source_init(struct directory_source *packed, const struct menu_platform *platform,
                           const struct image_contents *collection)
{
    packed->source = (struct menu_source){
        .folder = packed->folder_name,
        .filter = filter,
        .get = get,
        .open = open_folder,
        .close = close_folder,
        .prepare = prepare,
        .find = find,
    };
    packed->platform = platform;
    packed->has_searched = false;
    bool is_directory = directory_open(&packed->directory, collection, read_flash, platform->flash);
    sort(packed);
    enter(packed, DIRECTORY_TOP);
    return is_directory;
}

bool directory_source_find_kind(const struct directory_source *packed, enum directory_kind kind,
                                struct directory_entry *entry)
{
    for (uint32_t index = 0; index < packed->directory.count; index++) {
        directory_read_name(&packed->directory, index, entry);
        if (entry->kind == kind) {
            return read_checked(packed, index, entry);
        }
    }
    return false;
}
