#include "saves/save_exchange.h"

#include <string.h>

struct digest_output {
    struct save_output output;
    uint32_t hash;
};

struct store_output {
    struct save_output output;
    struct save_writer writer;
};

static bool read_rom(const struct save_input *input, uint32_t offset, void *to, uint32_t size)
{
    const struct save_session *session = input->context;
    struct flash_device *flash = session->store.flash;
    flash->read(flash, session->game->rom_offset + offset, to, size);
    return true;
}

static bool has_records(const struct save_input *input, uint32_t offset)
{
    const struct save_exchange *exchange = input->context;
    const uint32_t page = (exchange->session->shape.first + offset) / SAVE_PAGE_SIZE;
    return exchange->has_records[page / 8] >> page % 8 & 1;
}

/* Within one page. */
static bool read_stored(const struct save_input *input, uint32_t offset, void *to, uint32_t size)
{
    const struct save_exchange *exchange = input->context;
    const struct save_session *session = exchange->session;
    const uint32_t start = session->shape.first + offset;
    struct save_reader reader;
    save_read_pristine(&session->shape, &exchange->rom, start, to, size);
    if (has_records(input, offset)) {
        for (save_reader_start(&reader, &session->save); save_reader_next(&reader);) {
            save_reader_apply(&reader, start, to, size);
        }
    }
    return true;
}

void save_exchange_init(struct save_exchange *exchange, struct save_session *session)
{
    struct save_reader reader;
    exchange->session = session;
    exchange->rom = (struct save_input){read_rom, session, session->game->rom_size, NULL};
    exchange->stored = (struct save_input){read_stored, exchange, session->shape.size, has_records};
    memset(exchange->has_records, 0, sizeof exchange->has_records);
    for (save_reader_start(&reader, &session->save); save_reader_next(&reader);) {
        const struct save_record *record = &reader.record;
        const uint32_t end = record->kind == SAVE_INFO ? 0 : record->offset + record->size;
        for (uint32_t page = record->offset / SAVE_PAGE_SIZE;
             page * SAVE_PAGE_SIZE < end && page / 8 < sizeof exchange->has_records; page++) {
            exchange->has_records[page / 8] |= 1 << page % 8;
        }
    }
}

static enum save_file_status convert(struct save_exchange *exchange, const struct save_input *file,
                                     struct save_output *output)
{
    return save_file_convert(exchange->session->game->type, &exchange->rom, file, output,
                             exchange->page);
}

static bool add_to_digest(struct save_output *output, struct save_record record, const void *data)
{
    struct digest_output *digest = (struct digest_output *)output;
    uint8_t bytes[SAVE_RECORD_SIZE + SAVE_MOST_DATA];
    digest->hash = save_hash(digest->hash, bytes, save_record_encode(bytes, record, data));
    return true;
}

enum save_file_status save_exchange_digest(struct save_exchange *exchange,
                                           const struct save_input *file, uint32_t *digest)
{
    struct digest_output result = {{add_to_digest}, SAVE_DIGEST_OF_NOTHING};
    const enum save_file_status status = convert(exchange, file, &result.output);
    *digest = result.hash != 0 ? result.hash : 1;
    return status;
}

static bool begin(struct save_writer *writer, const struct save_exchange *exchange, bool replace,
                  const struct save_info *info)
{
    save_writer_init(writer, &exchange->session->save, NOR_PAGE_SIZE);
    writer->reserve = save_sectors_for(exchange->session->shape.most_changed);
    save_writer_begin(writer, replace);
    save_writer_add_info(writer, info);
    return save_writer_flush(writer) == SAVE_STEP_DONE;
}

static bool add_to_store(struct save_output *output, struct save_record record, const void *data)
{
    struct save_writer *writer = &((struct store_output *)output)->writer;
    save_writer_add(writer, record, data);
    return save_writer_flush(writer) == SAVE_STEP_DONE;
}

enum save_file_status save_exchange_import(struct save_exchange *exchange,
                                           const struct save_input *file,
                                           const struct save_info *info)
{
    struct store_output store = {.output = {add_to_store}};
    enum save_file_status status = begin(&store.writer, exchange, true, info)
                                       ? convert(exchange, file, &store.output)
                                       : SAVE_FILE_NOT_STORED;
    if (status != SAVE_FILE_OK) {
        save_writer_abandon(&store.writer);
    } else if (!save_writer_finish(&store.writer)) {
        status = SAVE_FILE_NOT_STORED;
    }
    save_exchange_init(exchange, exchange->session);
    return status;
}

bool save_exchange_put_info(struct save_exchange *exchange, const struct save_info *info)
{
    struct save_writer writer;
    return begin(&writer, exchange, false, info) && save_writer_finish(&writer);
}
