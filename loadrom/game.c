#include "loadrom/game.h"

#include <stdlib.h>
#include <string.h>

#include "loadrom/memory.h"
#include "loadrom/text.h"
#include "recognise/patch.h"
#include "saves/save_file.h"

static bool apply_patch(const struct input *rom, struct blob *patched)
{
    struct patch patch;
    enum patch_status status =
        patch_open(&patch, patch_file_in_memory(input_bytes(rom->patch)), input_bytes(rom));
    if (status == PATCH_OK && (patch.target_size == 0 || patch.target_size > IMAGE_FLASH_LIMIT)) {
        status = patch.target_size ? PATCH_TOO_LARGE : PATCH_DAMAGED;
    }
    if (status == PATCH_OK) {
        blob_resize(patched, patch.target_size);
        status = patch_next(&patch, patched->bytes, patched->bytes, patch.target_size);
    }
    if (status != PATCH_OK) {
        blob_free(patched);
        return input_reject(rom->patch, "%s %s", rom->patch->title, patch_status_text(status));
    }
    return true;
}

static void describe(struct report *report, const struct recognition *result)
{
    candidate_to_contents(&result->candidates[0], &report->contents);
    memcpy(report->contents.sha1, result->sha1, SHA1_SIZE);
    report->detected_by = result->candidates[0].evidence.source;
    report->certainty = result->certainty;
    report->title = result->is_known ? result->known.title : NULL;
    report->candidate_count = result->candidate_count;
    memcpy(report->candidates, result->candidates, sizeof report->candidates);
    for (enum recognition_note note = 0; note < RECOGNITION_NOTE_COUNT; note++) {
        if (recognition_has_note(result, note)) {
            char text[WORDING_SIZE];
            word_note(text, sizeof text, result, note);
            report_note(report, "%s", text);
        }
    }
}

static bool recognise(struct input *rom, struct game *game, const struct recipe *recipe)
{
    bool is_patched = rom->patch != NULL;
    struct recognition_query query = {
        .rom = game->stored,
        .sha1 = is_patched ? NULL : rom->content->sha1,
        .unpatched = is_patched ? input_bytes(rom) : (struct bytes){0},
        .file_name = rom->path,
        .member_name = rom->member,
        .database = database_of_table(recipe->database),
        .type = game->type,
        .placement = recipe->placement,
        .bare_record = recipe->engine == ENGINE_OTHER,
    };
    struct recognition_workspace workspace;
    struct recognition result;
    if (!recognise_rom(&query, &workspace, &result)) {
        char message[MESSAGE_SIZE];
        word_refusal(message, sizeof message, &result, rom->title);
        return input_reject(rom, "%s", message);
    }
    describe(&game->report, &result);
    game->report.size = game->stored.size;
    game->stored.size = game->report.contents.rom_size; /* less, of an overdump */
    return true;
}

static size_t size_in_whole_banks(const struct image_contents *contents)
{
    const struct rom_type *type = rom_type_by_id(contents->type);
    size_t bank_size = type ? rom_type_bank_size(type) : 1;
    return (contents->rom_size + bank_size - 1) / bank_size * bank_size;
}

void game_pad_to_whole_banks(struct blob *rom, struct image_contents *contents)
{
    blob_resize(rom, size_in_whole_banks(contents));
    memset(rom->bytes + contents->rom_size, 0xFF, rom->size - contents->rom_size);
    contents->rom_size = (uint32_t)rom->size;
}

static bool append_save(struct game *game, struct input *save)
{
    struct image_contents *contents = &game->report.contents;
    blob_resize(&game->changed, contents->rom_size + SAVE_PACKED_MOST);
    struct save_game owner = {contents->type, game->changed.bytes, contents->rom_size};
    struct bytes file = input_bytes(save);
    size_t size = 0;
    enum save_file_status status =
        save_file_pack(&owner, file.data, file.size, game->changed.bytes + contents->rom_size,
                       SAVE_PACKED_MOST, &size);
    contents->save_size = status == SAVE_FILE_OK ? (uint32_t)size : 0;
    blob_resize(&game->changed, contents->rom_size + contents->save_size);
    if (status == SAVE_FILE_OK) {
        return true;
    }
    const struct rom_type *type = rom_type_by_id(contents->type);
    if (status == SAVE_FILE_CANNOT_SAVE) {
        return input_reject(save,
                            "%s is a save, but the ROM's type, %s, has no save memory. If that is "
                            "the wrong type, choose another.",
                            save->title, type->title);
    }
    return input_reject(save, "%s %s. It has %zu bytes, and openMSX's file for %s has %u.",
                        save->title, save_file_status_text(status), file.size, type->title,
                        (unsigned)save_file_size(contents->type, contents->rom_size));
}

static void complete(struct game *game, struct input *rom, const struct recipe *recipe)
{
    struct image_contents *contents = &game->report.contents;
    if (rom->save && recipe->engine != ENGINE_DEFAULT) {
        input_reject(rom->save, "%s is a save, which only the default engine can start from.",
                     rom->save->title);
        rom->save = NULL;
    }
    if (recipe->engine != ENGINE_OTHER &&
        (rom->save || size_in_whole_banks(contents) != contents->rom_size)) {
        if (!rom->patch) {
            game->changed = blob_copy(game->stored.data, game->stored.size);
        }
        game_pad_to_whole_banks(&game->changed, contents);
        if (rom->save && !append_save(game, rom->save)) {
            rom->save = NULL;
        }
        game->stored = blob_bytes(game->changed);
    }
}

static uint32_t id_of(const struct input *input)
{
    return input ? input->id : 0;
}

bool game_prepare(struct input *rom, const struct recipe *recipe)
{
    const struct rom_type *type = rom->chosen_type ? rom->chosen_type : recipe->type;
    struct game *game = rom->game;
    if (game && game->type == type && game->patch_id == id_of(rom->patch) &&
        game->save_id == id_of(rom->save)) {
        return rom->is_game = true;
    }
    game_free(game);
    game = rom->game = memory_allocate(1, sizeof *game);
    game->type = type;
    if (rom->patch && !apply_patch(rom, &game->changed)) {
        rom->patch = NULL;
    }
    game->stored = rom->patch ? blob_bytes(game->changed) : input_bytes(rom);
    if (!recognise(rom, game, recipe)) {
        game_free(game);
        rom->game = NULL;
        return false;
    }
    complete(game, rom, recipe);
    game->patch_id = id_of(rom->patch);
    game->save_id = id_of(rom->save);

    struct report *report = &game->report;
    report_set_name(report, rom->name);
    report->file = rom->path;
    report->member = rom->member;
    report->patch = rom->patch ? rom->patch->title : NULL;
    report->save = rom->save ? rom->save->title : NULL;
    return rom->is_game = true;
}

void game_free(struct game *game)
{
    if (game) {
        report_free(&game->report);
        blob_free(&game->changed);
        free(game);
    }
}
