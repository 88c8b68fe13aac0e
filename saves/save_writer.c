#include "saves/save_writer.h"

#include <assert.h>
#include <string.h>

enum {
    BLANK_CHECK_STEP = 2048,
    RECORDS_IN_SECTOR = (NOR_SECTOR_SIZE - SAVE_HEADER_SIZE) / (SAVE_RECORD_SIZE + SAVE_MOST_DATA),
    DATA_IN_SECTOR = RECORDS_IN_SECTOR * SAVE_MOST_DATA,
};

uint32_t save_sectors_for(uint32_t size)
{
    return (size + SAVE_MOST_DATA + DATA_IN_SECTOR - 1) / DATA_IN_SECTOR;
}

void save_writer_init(struct save_writer *writer, struct save *save, uint32_t piece_size)
{
    assert(piece_size % 4 == 0 && piece_size <= NOR_PAGE_SIZE);
    memset(writer, 0, sizeof *writer);
    writer->save = save;
    writer->piece_size = piece_size;
}

void save_writer_begin(struct save_writer *writer, bool replace)
{
    assert(writer->record.size == 0);
    writer->chain = writer->save->chain;
    if (replace) {
        writer->chain.length = writer->chain.end = writer->chain.records = 0;
        writer->chain.can_append = false;
    }
    writer->is_replacement = replace && save_exists(writer->save);
    writer->kept = writer->chain.length;
    writer->checked = 0;
    writer->is_commit = writer->has_committed = false;
}

static void queue(struct save_writer *writer, uint32_t length)
{
    assert(writer->record.size == 0 && !writer->is_commit);
    writer->record = (struct save_queue){writer->record_bytes, length};
    writer->is_placed = false;
}

void save_writer_add(struct save_writer *writer, struct save_record record, const void *data)
{
    queue(writer, save_record_encode(writer->record_bytes, record, data));
}

void save_writer_add_info(struct save_writer *writer, const struct save_info *info)
{
    uint8_t bytes[SAVE_MOST_DATA];
    uint32_t size = save_info_encode(bytes, info);
    save_writer_add(writer, (struct save_record){.kind = SAVE_INFO, .size = size}, bytes);
}

void save_writer_commit(struct save_writer *writer)
{
    queue(writer, SAVE_RECORD_SIZE);
    writer->is_commit = true;
}

static void mark_stale(struct save_store *store, const struct save_chain *chain, uint32_t first)
{
    for (uint32_t i = first; i < chain->length; i++) {
        store->states[chain->sectors[i]] = SAVE_SECTOR_STALE;
    }
}

void save_writer_abandon(struct save_writer *writer)
{
    if (!writer->has_committed) {
        mark_stale(writer->save->store, &writer->chain, writer->kept);
        writer->save->chain.can_append = false;
    }
    writer->header.size = writer->record.size = writer->chain.length = 0;
}

static uint32_t last_sector(const struct save_chain *chain)
{
    return chain->sectors[chain->length - 1];
}

static uint32_t end_offset(const struct save_writer *writer)
{
    return save_store_offset(writer->save->store, last_sector(&writer->chain)) + writer->chain.end;
}

static struct save_queue *front_queue(struct save_writer *writer)
{
    return writer->header.size > 0 ? &writer->header : &writer->record;
}

static enum save_step begin_piece(struct save_writer *writer)
{
    struct flash_device *flash = writer->save->store->flash;
    const struct save_queue *front = front_queue(writer);
    uint32_t size = NOR_PAGE_SIZE - writer->chain.end % NOR_PAGE_SIZE;
    size = size < writer->piece_size ? size : writer->piece_size;
    writer->in_flight = size < front->size ? size : front->size;
    flash->begin_program(flash, end_offset(writer), front->bytes, writer->in_flight);
    return SAVE_STEP_BUSY;
}

static bool finish_piece(struct save_writer *writer)
{
    struct flash_device *flash = writer->save->store->flash;
    struct save_queue *front = front_queue(writer);
    _Alignas(uint32_t) uint8_t found[NOR_PAGE_SIZE];
    uint32_t size = writer->in_flight;
    flash->read(flash, end_offset(writer), found, size);
    bool is_good = memcmp(found, front->bytes, size) == 0;
    front->bytes += size;
    front->size -= size;
    writer->chain.end += size;
    writer->bytes_used += size;
    writer->in_flight = 0;
    return is_good;
}

static void queue_header(struct save_writer *writer, uint32_t sector)
{
    struct save_store *store = writer->save->store;
    struct save_chain *chain = &writer->chain;
    struct save_header header = {.key = writer->save->key, .serial = ++store->last_serial};
    if (chain->length > 0) {
        header.parent = (uint8_t)last_sector(chain);
        header.parent_serial = store->serials[header.parent];
        header.parent_end = (uint16_t)chain->end;
        header.records_before = chain->records < UINT16_MAX ? chain->records : UINT16_MAX;
    }
    const struct save_chain *left = chain->length > 0 ? chain : &writer->save->chain;
    if (left->length > 0) { /* the rest of the last sector will never be used */
        writer->bytes_used += NOR_SECTOR_SIZE - left->end;
    }
    save_header_encode(writer->header_bytes, &header);
    writer->header = (struct save_queue){writer->header_bytes, SAVE_HEADER_SIZE};
    store->states[sector] = SAVE_SECTOR_IN_USE;
    store->tags[sector] = header.key.sha1[0];
    store->serials[sector] = header.serial;
    store->next = sector + 1;
    chain->sectors[chain->length++] = (uint8_t)sector;
    chain->end = 0;
    chain->can_append = true;
}

static enum save_step begin_retiring(struct save_writer *writer, uint32_t sector)
{
    save_store_begin_retiring(writer->save->store, sector);
    writer->is_retiring = true;
    return SAVE_STEP_BUSY;
}

/* A save that took the last sectors could never be replaced, and so never shrink again. */
static bool may_take_sector(const struct save_writer *writer)
{
    uint32_t length = writer->chain.length + 1;
    uint32_t reserve = length < writer->reserve ? length : writer->reserve;
    return save_store_count(writer->save->store, SAVE_SECTORS_FREE) >
           (writer->is_replacement ? 0 : reserve);
}

/* What looks untouched may hold another firmware's data, so it is read through first. */
static enum save_step take_sector(struct save_writer *writer)
{
    struct save_store *store = writer->save->store;
    if (!may_take_sector(writer)) {
        save_writer_abandon(writer);
        return SAVE_STEP_FULL;
    }
    int sector = save_store_find(store, SAVE_SECTORS_READY);
    if (sector == SAVE_NO_SECTOR) {
        return SAVE_STEP_NO_ROOM;
    }
    if (store->states[sector] == SAVE_SECTOR_UNTOUCHED && writer->checked < NOR_SECTOR_SIZE) {
        uint32_t from = writer->checked;
        writer->checked += BLANK_CHECK_STEP;
        if (save_store_is_blank(store, sector, from, writer->checked)) {
            return SAVE_STEP_MORE;
        }
        writer->checked = 0;
        return begin_retiring(writer, sector);
    }
    writer->checked = 0;
    queue_header(writer, sector);
    return begin_piece(writer);
}

static enum save_step write_record(struct save_writer *writer)
{
    struct save_chain *chain = &writer->chain;
    if (!writer->is_placed && writer->header.size == 0) {
        if (!chain->can_append || chain->end + writer->record.size > NOR_SECTOR_SIZE) {
            return take_sector(writer);
        }
        if (writer->is_commit) {
            save_commit_encode(writer->record_bytes,
                               writer->save->store->serials[last_sector(chain)], chain->end);
        }
        writer->is_placed = true;
        chain->records++;
    }
    return begin_piece(writer);
}

static void adopt_chain(struct save_writer *writer)
{
    mark_stale(writer->save->store, &writer->save->chain, writer->kept);
    writer->save->chain = writer->chain;
    writer->has_committed = true;
}

/* Marking what is stale lets the next start count the garbage from the headers alone. */
static int sector_to_retire(const struct save_writer *writer)
{
    return writer->has_committed ? save_store_find(writer->save->store, SAVE_SECTOR_STALE)
                                 : SAVE_NO_SECTOR;
}

static enum save_step await_chip(struct save_writer *writer)
{
    struct flash_device *flash = writer->save->store->flash;
    if (flash->is_busy(flash)) {
        return SAVE_STEP_BUSY;
    }
    if (writer->is_retiring) {
        writer->is_retiring = false;
    } else if (!finish_piece(writer)) {
        save_writer_abandon(writer);
        return SAVE_STEP_FAILED;
    } else if (writer->is_commit && writer->record.size == 0) {
        adopt_chain(writer);
    }
    return writer->record.size > 0 || sector_to_retire(writer) != SAVE_NO_SECTOR ? SAVE_STEP_MORE
                                                                                 : SAVE_STEP_DONE;
}

enum save_step save_writer_step(struct save_writer *writer)
{
    if (writer->in_flight > 0 || writer->is_retiring) {
        return await_chip(writer);
    }
    if (writer->record.size > 0) {
        return write_record(writer);
    }
    int stale = sector_to_retire(writer);
    return stale == SAVE_NO_SECTOR ? SAVE_STEP_DONE : begin_retiring(writer, stale);
}

enum save_step save_writer_flush(struct save_writer *writer)
{
    for (;;) {
        enum save_step step = save_writer_step(writer);
        if (step == SAVE_STEP_NO_ROOM) {
            save_store_erase_one(writer->save->store);
        } else if (step != SAVE_STEP_MORE && step != SAVE_STEP_BUSY) {
            return step;
        }
    }
}

bool save_writer_finish(struct save_writer *writer)
{
    save_writer_commit(writer);
    return save_writer_flush(writer) == SAVE_STEP_DONE;
}
