#include "saves/save_session.h"

#include <string.h>

#include "image/crc32.h"
#include "image/flash_layout.h"

_Static_assert((int)SAVE_SHA1_SIZE == (int)IMAGE_SHA1_SIZE, "a save's key has the image's SHA-1");
_Static_assert((int)SAVE_TEXT_SIZE > (int)IMAGE_NAME_SIZE, "a save's info has room for the name");

void save_session_open(struct save_session *session, struct flash_device *flash,
                       const struct image_contents *game)
{
    session->game = game;
    session->is_erasing = false;
    session->shape = save_shape_of(game->type, game->rom_size);
    struct save_key key = {.medium = session->shape.medium};
    memcpy(key.sha1, game->sha1, sizeof key.sha1);
    save_store_open(&session->store, flash, flash_layout_for(flash->size, game->image_end).saves);
    save_open(&session->save, &session->store, &key);
}

void save_session_describe(const struct save_session *session, struct save_info *info)
{
    info->type = session->game->type;
    info->rom_size = session->game->rom_size;
    if (info->text[0] == '\0') {
        memcpy(info->text, session->game->name, sizeof session->game->name);
    }
}

static bool is_packed_save_whole(const struct save_session *session)
{
    struct flash_device *flash = session->store.flash;
    const struct image_contents *game = session->game;
    _Alignas(uint32_t) uint8_t bytes[SAVE_MOST_DATA];
    uint32_t crc = CRC32_START;
    for (uint32_t done = 0, size; done < game->save_size; done += size) {
        size = game->save_size - done < sizeof bytes ? game->save_size - done : sizeof bytes;
        flash->read(flash, image_save_offset(game) + done, bytes, size);
        crc = crc32_add(crc, bytes, size);
    }
    return crc == game->save_crc;
}

static bool has_new_packed_save(const struct save_session *session)
{
    struct save_info info;
    if (session->game->save_size == 0) {
        return false;
    }
    save_read_info(&session->save, &info);
    return !save_exists(&session->save) || info.packed_crc != session->game->save_crc;
}

bool save_session_start_reader(const struct save_session *session, struct save_reader *reader)
{
    const struct image_contents *game = session->game;
    bool is_packed = has_new_packed_save(session) && is_packed_save_whole(session);
    if (is_packed) {
        save_reader_start_packed(reader, session->store.flash,
                                 (struct flash_region){image_save_offset(game), game->save_size});
    } else {
        save_reader_start(reader, &session->save);
    }
    return is_packed;
}

static uint32_t sectors_needed(const struct save_session *session)
{
    uint32_t whole = save_sectors_for(session->shape.most_changed);
    uint32_t grown = session->save.chain.length + save_sectors_for(SAVE_PAGE_SIZE);
    return (grown < whole ? grown : whole) * (save_exists(&session->save) ? 1 : 2);
}

/* A store that a large image has left too small is not "full": deleting saves would not help. */
bool save_session_is_full(const struct save_session *session)
{
    uint32_t needed = sectors_needed(session);
    return save_store_count(&session->store, SAVE_SECTORS_FREE) < needed &&
           session->store.count >= session->save.chain.length + needed;
}

static bool needs_erasing(const struct save_session *session)
{
    uint32_t ready = save_store_count(&session->store, SAVE_SECTORS_READY);
    uint32_t to_erase = save_store_count(&session->store, SAVE_SECTORS_TO_ERASE);
    return to_erase > ready || (to_erase > 0 && ready < sectors_needed(session));
}

bool save_session_is_untidy(const struct save_session *session, bool rom_in_flash)
{
    return save_is_long(&session->save) || save_session_is_full(session) ||
           has_new_packed_save(session) || (rom_in_flash && needs_erasing(session));
}

bool save_session_begin_erasing(struct save_session *session)
{
    session->is_erasing = (session->is_erasing || needs_erasing(session)) &&
                          save_store_begin_erasing(&session->store);
    return session->is_erasing;
}

/* The record of what a stick holds stays, so that the menu knows to bring that up to date. */
static void take_in_packed_save(struct save_session *session, struct save_reader *reader,
                                struct save_compact_workspace *workspace)
{
    struct save_writer *writer = &workspace->writer;
    save_read_info(&session->save, &workspace->info);
    save_session_describe(session, &workspace->info);
    workspace->info.packed_crc = session->game->save_crc;
    save_writer_init(writer, &session->save, NOR_PAGE_SIZE);
    save_writer_begin(writer, true);
    save_writer_add_info(writer, &workspace->info);
    while (save_writer_flush(writer) == SAVE_STEP_DONE) {
        if (!save_reader_next(reader)) {
            save_writer_finish(writer);
            return;
        }
        save_reader_apply(reader, reader->record.offset, workspace->bytes, SAVE_MOST_DATA);
        save_writer_add(writer, reader->record, workspace->bytes);
    }
}

void save_session_tidy(struct save_session *session, struct save_compact_workspace *workspace)
{
    struct save *save = &session->save;
    const struct save_key key = save->key;
    const bool is_full = save_session_is_full(session);
    for (uint32_t sector = 0; save_open_next(save, &session->store, &sector);) {
        if (save_is_long(save) || (is_full && save_has_history(save))) {
            save_compact(save, workspace);
        }
    }
    save_open(save, &session->store, &key);

    struct save_reader reader;
    if (save_session_start_reader(session, &reader)) {
        take_in_packed_save(session, &reader, workspace);
    }
}
