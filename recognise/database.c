#include "recognise/database.h"

#include <string.h>

#include "image/bytes.h"
#include "image/image.h"
#include "recognise/header.h"
#include "recognise/types.h"

/* Its last byte is the version. */
static const uint8_t index_magic[] = {'D', 'B', 'X', 1};

enum {
    INDEX_HEADER_SIZE = 8,
    INDEX_KEY_SIZE = 6,
    INDEX_TYPE = INDEX_KEY_SIZE,
    INDEX_DETAILS,
    INDEX_ROW_SIZE,

    /* The details. */
    START_PAGE_MASK = 3,
    HAS_START = 1 << 2,
    MIRRORING_SHIFT = 3,
    KIND_SHIFT = 5,
    FIELD_MASK = 3,
};

static const char *after(const char *text)
{
    return text + strlen(text) + 1;
}

/* Takes the row at the start of `table` off it, and returns its SHA-1. */
static const uint8_t *take_row(struct bytes *table, struct known_dump *dump)
{
    const uint8_t *row = table->data;
    dump->system = (const char *)row + SHA1_SIZE;
    dump->type_name = after(dump->system);
    dump->title = after(dump->type_name);
    table->data = (const uint8_t *)after(dump->title);
    table->size -= (size_t)(table->data - row);
    return row;
}

static void interpret_names(struct known_dump *dump)
{
    const struct placement *placement = placement_by_database_name(dump->type_name);
    dump->type = placement ? rom_type_by_id(IMAGE_PLAIN16) : type_by_database_name(dump->type_name);
    dump->placement = placement ? *placement : (struct placement){0};
    dump->kind = dump->type ? DUMP_SERVED : *dump->type_name ? DUMP_LACKING_HARDWARE : DUMP_UNTYPED;
    if (!text_contains_any_case(span_of(dump->system), "msx")) {
        dump->kind = DUMP_OTHER_SYSTEM;
        dump->type = NULL;
    }
}

static bool find_in_table(struct bytes table, const uint8_t sha1[SHA1_SIZE],
                          struct known_dump *dump)
{
    for (struct known_dump row; table.size > 0;) {
        if (memcmp(take_row(&table, &row), sha1, SHA1_SIZE) == 0) {
            *dump = row;
            interpret_names(dump);
            return true;
        }
    }
    return false;
}

/* Sets `row` to where the hash is, or else belongs. */
static bool search_rows(struct bytes rows, const uint8_t sha1[SHA1_SIZE], size_t *row)
{
    size_t low = 0;
    for (size_t high = rows.size / INDEX_ROW_SIZE; low < high;) {
        size_t middle = (low + high) / 2;
        int order = memcmp(sha1, rows.data + middle * INDEX_ROW_SIZE, INDEX_KEY_SIZE);
        if (order == 0) {
            *row = middle;
            return true;
        }
        low = order > 0 ? middle + 1 : low;
        high = order < 0 ? middle : high;
    }
    *row = low;
    return false;
}

static bool find_in_index(struct bytes rows, const uint8_t sha1[SHA1_SIZE], struct known_dump *dump)
{
    size_t number;
    if (!search_rows(rows, sha1, &number)) {
        return false;
    }
    const uint8_t *row = rows.data + number * INDEX_ROW_SIZE;
    unsigned details = row[INDEX_DETAILS];
    *dump = (struct known_dump){
        .kind = details >> KIND_SHIFT & FIELD_MASK,
        .type = rom_type_by_id(row[INDEX_TYPE]),
        .placement = {details & HAS_START, (details & START_PAGE_MASK) * MSX_PAGE_SIZE,
                      details >> MIRRORING_SHIFT & FIELD_MASK},
    };
    return dump->type || dump->kind != DUMP_SERVED;
}

struct database database_of_table(struct bytes table)
{
    return (struct database){find_in_table, table};
}

struct database database_of_index(struct bytes index)
{
    if (index.size < INDEX_HEADER_SIZE ||
        memcmp(index.data, index_magic, sizeof index_magic) != 0) {
        return (struct database){0};
    }
    size_t count = get_le32(index.data + sizeof index_magic);
    if (count > (index.size - INDEX_HEADER_SIZE) / INDEX_ROW_SIZE) {
        return (struct database){0};
    }
    return (struct database){find_in_index,
                             {index.data + INDEX_HEADER_SIZE, count * INDEX_ROW_SIZE}};
}

bool database_find(struct database database, const uint8_t sha1[SHA1_SIZE], struct known_dump *dump)
{
    return database.find && database.find(database.data, sha1, dump);
}

size_t database_index_capacity(struct bytes table)
{
    size_t capacity = INDEX_HEADER_SIZE;
    for (struct known_dump dump; table.size > 0; capacity += INDEX_ROW_SIZE) {
        take_row(&table, &dump);
    }
    return capacity;
}

static void put_row(uint8_t *row, const uint8_t *sha1, const struct known_dump *dump)
{
    struct placement placement = dump->placement;
    memcpy(row, sha1, INDEX_KEY_SIZE);
    row[INDEX_TYPE] = dump->type ? dump->type->id : 0;
    row[INDEX_DETAILS] =
        (uint8_t)(placement.start / MSX_PAGE_SIZE | (placement.has_start ? HAS_START : 0) |
                  placement.mirroring << MIRRORING_SHIFT | dump->kind << KIND_SHIFT);
}

size_t database_make_index(struct bytes table, uint8_t *index)
{
    uint8_t *rows = index + INDEX_HEADER_SIZE;
    size_t count = 0;
    while (table.size > 0) {
        struct known_dump dump;
        const uint8_t *sha1 = take_row(&table, &dump);
        size_t number;
        if (!search_rows((struct bytes){rows, count * INDEX_ROW_SIZE}, sha1, &number)) {
            uint8_t *row = rows + number * INDEX_ROW_SIZE;
            memmove(row + INDEX_ROW_SIZE, row, (count++ - number) * INDEX_ROW_SIZE);
            interpret_names(&dump);
            put_row(row, sha1, &dump);
        }
    }
    memcpy(index, index_magic, sizeof index_magic);
    put_le32(index + sizeof index_magic, (uint32_t)count);
    return INDEX_HEADER_SIZE + count * INDEX_ROW_SIZE;
}
