#include "menu/directory_source.h"

#include <string.h>

#include "menu/dialogs.h"
#include "menu/mappers.h"
#include "menu/names.h"

enum {
    NOT_LISTED = 0xFFFF,
    NAME_WORDS = (DIRECTORY_NAME_SIZE + 1) / sizeof(uint32_t) + 1,
};

static struct directory_source *packed_of(struct menu_source *source)
{
    return (struct directory_source *)source;
}

/* Each load from flash costs the same, so this copies the whole words that hold up to
 * DIRECTORY_NAME_SIZE bytes. Returns where the first of those is among them. */
static char *copy_words(const struct directory_source *packed, struct flash_region bytes,
                        uint32_t words[NAME_WORDS])
{
    const uint32_t *from = packed->platform->flash_words + bytes.offset / sizeof *from;
    uint32_t skipped = bytes.offset % sizeof *from;
    flash_finish(packed->platform->flash);
    for (uint32_t i = 0; i * sizeof *from < skipped + bytes.size; i++) {
        words[i] = from[i];
    }
    return (char *)words + skipped;
}

/* The directory reads nothing that is longer than a name. */
static void read_flash(void *packed, uint32_t offset, void *to, size_t size)
{
    uint32_t words[NAME_WORDS];
    memcpy(to, copy_words(packed, (struct flash_region){offset, size}, words), size);
}

/* A folder has two groups: its folders, and then the rest. The top folder's are 0 and 1. */
static uint16_t first_group_of(uint16_t folder)
{
    return (uint16_t)(2 * (uint16_t)(folder + 1));
}

static bool get_bit(const uint8_t *bits, uint32_t number)
{
    return bits[number / 8] >> number % 8 & 1;
}

static void put_bit(uint8_t *bits, uint32_t number, bool value)
{
    bits[number / 8] = (uint8_t)((bits[number / 8] & ~(1 << number % 8)) | value << number % 8);
}

/* What an entry is sorted by: its group, and then its name. */
struct sort_key {
    uint16_t group;
    struct directory_entry entry;
};

/* Damage can change a row's kind or parent. It is then still listed, to be refused by name. */
static void read_key(const struct directory_source *packed, uint32_t index, struct sort_key *key)
{
    struct directory_entry *entry = &key->entry;
    directory_read_name(&packed->directory, index, entry);
    bool is_listed = entry->kind == DIRECTORY_ROM || entry->kind == DIRECTORY_FOLDER ||
                     entry->kind == DIRECTORY_NEXTOR ||
                     !directory_read(&packed->directory, index, entry);
    if (entry->parent != DIRECTORY_TOP && !get_bit(packed->folders, entry->parent)) {
        entry->parent = DIRECTORY_TOP;
    }
    key->group =
        is_listed ? first_group_of(entry->parent) + (entry->kind != DIRECTORY_FOLDER) : NOT_LISTED;
}

static uint16_t parent_of(const struct directory_source *packed, uint32_t index)
{
    struct sort_key key;
    read_key(packed, index, &key);
    return key.entry.parent;
}

static bool is_in_order(const struct sort_key *one, const struct sort_key *other)
{
    return one->group != other->group ? one->group < other->group
                                      : menu_compare_names(one->entry.name, other->entry.name) <= 0;
}

/* A merge sort reads one name from flash for each comparison, where others would read two. */
static void merge(struct directory_source *packed, uint16_t *left, uint32_t start, uint32_t middle,
                  uint32_t end)
{
    uint16_t *order = packed->order;
    struct sort_key left_key, right_key;
    read_key(packed, order[middle - 1], &left_key);
    read_key(packed, order[middle], &right_key);
    if (is_in_order(&left_key, &right_key)) {
        return;
    }
    uint32_t taken = 0, right = middle;
    memcpy(left, order + start, (middle - start) * sizeof *left);
    read_key(packed, left[0], &left_key);
    for (uint32_t to = start; to < right; to++) {
        if (right == end || is_in_order(&left_key, &right_key)) {
            order[to] = left[taken++];
            if (start + taken < middle && right < end) {
                read_key(packed, left[taken], &left_key);
            }
        } else {
            order[to] = order[right++];
            if (right < end) {
                read_key(packed, order[right], &right_key);
            }
        }
    }
}

static void sort(struct directory_source *packed, struct sort_scratch *scratch)
{
    uint32_t count = packed->directory.count;
    for (uint32_t index = 0; index < count; index++) {
        struct directory_entry entry;
        directory_read_name(&packed->directory, index, &entry);
        put_bit(packed->folders, index, entry.kind == DIRECTORY_FOLDER);
        packed->order[index] = (uint16_t)index;
    }
    for (uint32_t width = 1; width < count; width *= 2) {
        for (uint32_t start = 0; start + width < count; start += 2 * width) {
            uint32_t end = start + 2 * width;
            merge(packed, scratch->indexes, start, start + width, end < count ? end : count);
        }
    }
}

static uint32_t start_of_group(const struct directory_source *packed, uint32_t group)
{
    uint32_t low = 0, high = packed->directory.count;
    while (low < high) {
        struct sort_key key;
        uint32_t middle = (low + high) / 2;
        read_key(packed, packed->order[middle], &key);
        if (key.group < group) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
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

static bool name_contains(const struct directory_source *packed, uint32_t index, const char *search)
{
    uint32_t words[NAME_WORDS];
    struct flash_region region = directory_find_name(&packed->directory, index);
    char *name = copy_words(packed, region, words);
    name[region.size] = '\0';
    return menu_name_contains(name, search);
}

static void filter(struct menu_source *source, struct menu *menu, const char *search)
{
    (void)menu;
    struct directory_source *packed = packed_of(source);
    source->count = 0;
    for (uint32_t place = packed->first; place < packed->end; place++) {
        bool is_match = !*search || name_contains(packed, packed->order[place], search);
        put_bit(packed->matches, place, is_match);
        source->count += is_match;
    }
}

/* The index in the directory of one of the matches. */
static uint16_t index_of_match(const struct directory_source *packed, uint32_t match)
{
    if (packed->source.count == packed->end - packed->first) {
        return packed->order[packed->first + match];
    }
    uint32_t place = packed->first;
    while (!get_bit(packed->matches, place) || match-- > 0) {
        place++;
    }
    return packed->order[place];
}

static void get(struct menu_source *source, struct menu *menu, uint32_t index,
                struct menu_entry *entry)
{
    struct directory_source *packed = packed_of(source);
    struct directory_entry stored;
    bool is_intact = directory_read(&packed->directory, index_of_match(packed, index), &stored);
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
    enter(packed_of(source), index_of_match(packed_of(source), index));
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
    game->hint = index_of_match(packed, index);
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
    return index < packed->directory.count && directory_read(&packed->directory, index, &entry) &&
           (entry.kind == DIRECTORY_ROM || entry.kind == DIRECTORY_NEXTOR) &&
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
                           const struct image_contents *collection, struct sort_scratch *scratch)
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
    bool is_directory = directory_open(&packed->directory, collection, read_flash, packed);
    sort(packed, scratch);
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
