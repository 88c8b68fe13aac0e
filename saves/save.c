#include "saves/save.h"

#include <string.h>

static bool has_owner(const struct save_store *store, uint32_t sector, const struct save_key *key)
{
    struct save_header header;
    return store->states[sector] == SAVE_SECTOR_IN_USE && store->tags[sector] == key->sha1[0] &&
           save_store_read_header(store, sector, &header) == SAVE_HEADER_GOOD &&
           memcmp(&header.key, key, sizeof *key) == 0;
}

static bool is_commit(const uint8_t *bytes, uint32_t serial, uint32_t position)
{
    uint8_t commit[SAVE_RECORD_SIZE];
    if (bytes[0] != SAVE_COMMIT) {
        return false;
    }
    save_commit_encode(commit, serial, position);
    return memcmp(bytes, commit, sizeof commit) == 0;
}

/* Sets the chain's `end` and `records` from the sector's last commit. False if it has none. */
static bool find_last_commit(struct save *save, uint32_t sector)
{
    const struct save_store *store = save->store;
    _Alignas(uint32_t) uint8_t bytes[SAVE_RECORD_SIZE];
    struct save_record record;
    uint32_t position = SAVE_HEADER_SIZE;
    save->chain.end = 0;
    for (uint32_t count = 1; position + sizeof bytes <= NOR_SECTOR_SIZE; count++) {
        store->flash->read(store->flash, save_store_offset(store, sector) + position, bytes,
                           sizeof bytes);
        if (!save_record_decode(bytes, &record)) {
            break;
        }
        if (is_commit(bytes, store->serials[sector], position)) {
            save->chain.end = position + save_record_length(&record);
            save->chain.records = count;
        }
        position += save_record_length(&record);
    }
    return save->chain.end != 0;
}

/* Lists the sectors from a chain's start to `last`. False if one is missing. */
static bool follow_parents(struct save *save, uint32_t last)
{
    const struct save_store *store = save->store;
    struct save_chain *chain = &save->chain;
    struct save_header header;
    uint32_t first = SAVE_MOST_SECTORS;
    save_store_read_header(store, last, &header);
    chain->records += header.records_before;
    chain->sectors[--first] = (uint8_t)last;
    while (header.parent_serial != 0) {
        uint32_t parent = header.parent;
        if (parent >= store->count || !has_owner(store, parent, &save->key) ||
            store->serials[parent] != header.parent_serial ||
            header.parent_serial >= header.serial || header.parent_end > NOR_SECTOR_SIZE) {
            return false;
        }
        chain->sectors[--first] = (uint8_t)parent;
        save_store_read_header(store, parent, &header);
    }
    chain->length = SAVE_MOST_SECTORS - first;
    memmove(chain->sectors, chain->sectors + first, chain->length);
    return true;
}

/* Takes the newest sector off the list. */
static uint32_t take_newest(const struct save_store *store, uint8_t *list, uint32_t *count)
{
    uint32_t best = 0;
    for (uint32_t i = 1; i < *count; i++) {
        best = store->serials[list[i]] > store->serials[list[best]] ? i : best;
    }
    uint8_t sector = list[best];
    list[best] = list[--*count];
    list[*count] = sector;
    return sector;
}

void save_open(struct save *save, struct save_store *store, const struct save_key *key)
{
    struct save_chain *chain = &save->chain;
    uint8_t owned[SAVE_MOST_SECTORS];
    uint32_t count = 0;
    save->store = store;
    save->key = *key;
    chain->length = 0;
    chain->can_append = false;
    for (uint32_t sector = 0; sector < store->count; sector++) {
        if (has_owner(store, sector, key)) {
            owned[count++] = (uint8_t)sector;
        }
    }
    for (uint32_t left = count; left > 0 && !save_exists(save);) {
        uint32_t sector = take_newest(store, owned, &left);
        if (find_last_commit(save, sector) && follow_parents(save, sector)) {
            chain->can_append = save_store_is_blank(store, sector, chain->end, NOR_SECTOR_SIZE);
        }
    }
    if (!save_exists(save)) {
        chain->end = chain->records = 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        store->states[owned[i]] = SAVE_SECTOR_STALE;
    }
    for (uint32_t i = 0; i < chain->length; i++) {
        store->states[chain->sectors[i]] = SAVE_SECTOR_IN_USE;
    }
}

bool save_open_next(struct save *save, struct save_store *store, uint32_t *sector)
{
    while (*sector < store->count) {
        uint32_t here = (*sector)++;
        struct save_header header;
        if (store->states[here] == SAVE_SECTOR_IN_USE &&
            save_store_read_header(store, here, &header) == SAVE_HEADER_GOOD) {
            save_open(save, store, &header.key);
            if (save_exists(save) && save->chain.sectors[0] == here) {
                return true;
            }
        }
    }
    return false;
}

void save_reader_start(struct save_reader *reader, const struct save *save)
{
    *reader = (struct save_reader){.flash = save->store->flash, .save = save};
}

void save_reader_start_packed(struct save_reader *reader, struct flash_device *flash,
                              struct flash_region packed)
{
    *reader = (struct save_reader){
        .flash = flash, .next = packed.offset, .end = packed.offset + packed.size};
}

static bool begin_next_sector(struct save_reader *reader)
{
    const struct save *save = reader->save;
    if (!save || reader->sectors_begun == save->chain.length) {
        return false;
    }
    const uint8_t *sector = &save->chain.sectors[reader->sectors_begun++];
    struct save_header child = {.parent_end = (uint16_t)save->chain.end};
    if (reader->sectors_begun < save->chain.length) {
        save_store_read_header(save->store, sector[1], &child);
    }
    uint32_t offset = save_store_offset(save->store, *sector);
    reader->next = offset + SAVE_HEADER_SIZE;
    reader->end = offset + child.parent_end;
    return true;
}

static bool read_record(struct save_reader *reader)
{
    _Alignas(uint32_t) uint8_t bytes[SAVE_RECORD_SIZE];
    if (reader->next + sizeof bytes > reader->end) {
        return false;
    }
    reader->flash->read(reader->flash, reader->next, bytes, sizeof bytes);
    if (!save_record_decode(bytes, &reader->record)) {
        return false;
    }
    reader->data = reader->next + SAVE_RECORD_SIZE;
    reader->next += save_record_length(&reader->record);
    return reader->next <= reader->end;
}

bool save_reader_next(struct save_reader *reader)
{
    do {
        while (read_record(reader)) {
            if (reader->record.kind != SAVE_COMMIT) {
                return true;
            }
        }
    } while (begin_next_sector(reader));
    return false;
}

void save_reader_apply(const struct save_reader *reader, uint32_t offset, uint8_t *bytes,
                       uint32_t size)
{
    const struct save_record *record = &reader->record;
    uint32_t first = record->offset > offset ? record->offset : offset;
    uint32_t end = record->offset + record->size;
    end = end < offset + size ? end : offset + size;
    if (first < end && record->kind == SAVE_FILL) {
        memset(bytes + (first - offset), record->value, end - first);
    } else if (first < end && record->kind == SAVE_WRITE) {
        reader->flash->read(reader->flash, reader->data + (first - record->offset),
                            bytes + (first - offset), end - first);
    }
}

void save_reader_take_info(const struct save_reader *reader, struct save_info *info)
{
    if (reader->record.kind == SAVE_INFO) {
        uint8_t bytes[SAVE_MOST_DATA];
        reader->flash->read(reader->flash, reader->data, bytes, reader->record.size);
        save_info_decode(bytes, reader->record.size, info);
    }
}

void save_read_info(const struct save *save, struct save_info *info)
{
    struct save_reader reader;
    memset(info, 0, sizeof *info);
    for (save_reader_start(&reader, save); save_reader_next(&reader);) {
        save_reader_take_info(&reader, info);
    }
}

static void retire(struct save_store *store, uint32_t sector)
{
    save_store_begin_retiring(store, sector);
    flash_finish(store->flash);
}

/* Stale sectors go first, or an older save could come back. Then the chain's start goes, without
 * which the rest is no save. */
void save_delete(struct save *save)
{
    struct save_store *store = save->store;
    for (int stale; (stale = save_store_find(store, SAVE_SECTOR_STALE)) != SAVE_NO_SECTOR;) {
        retire(store, (uint32_t)stale);
    }
    for (uint32_t i = 0; i < save->chain.length; i++) {
        retire(store, save->chain.sectors[i]);
    }
    save->chain = (struct save_chain){0};
}
