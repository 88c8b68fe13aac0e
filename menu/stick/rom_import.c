/* Takes a ROM from its file to the flash: unpacked, patched and recognised. */
#include <string.h>

#include "image/bytes.h"
#include "menu/dialogs.h"
#include "menu/stick/rom_copy.h"
#include "menu/stick/rom_file.h"
#include "menu/stick/wording.h"
#include "recognise/wording.h"

_Static_assert((int)MENU_MOST_CANDIDATES == (int)MOST_CANDIDATES, "the menu offers them all");

static const struct flash_region nothing;

static uint32_t in_blocks(uint32_t size)
{
    return (size + NOR_BLOCK_SIZE - 1) / NOR_BLOCK_SIZE * NOR_BLOCK_SIZE;
}

static struct bytes bytes_at(const struct stick *stick, struct flash_region place)
{
    return (struct bytes){stick->board.flash_bytes + place.offset, place.size};
}

static bool refuse_size(struct stick *stick, uint32_t needed, bool is_patched)
{
    char text[MENU_TEXT_SIZE];
    word_lack_of_room(text, sizeof text, needed, stick->cache.space.size, is_patched);
    return rom_job_refuse(stick, text);
}

static bool refuse_patch(struct stick *stick, enum patch_status status)
{
    if (status == PATCH_UNREADABLE) {
        return rom_job_refuse_file(stick, stick->job->patch_file.result);
    }
    char text[MENU_TEXT_SIZE];
    word_patch_failure(text, sizeof text, stick->job->patch_name, patch_status_text(status));
    return rom_job_refuse(stick, text);
}

static bool report(struct rom_copy *copy, uint32_t done, bool is_erasing)
{
    struct stick *stick = copy->context;
    stick->progress.done = done;
    return is_erasing ? stick_wait(stick) : stick_poll_menu(stick);
}

static bool fill_from_archive(struct rom_copy *copy, uint32_t size)
{
    struct stick *stick = copy->context;
    archive_read(&stick->job->archive, copy->buffer, size);
    return input_is_good(&stick->job->archive.input) || rom_job_refuse_archive(stick);
}

static bool fill_from_patch(struct rom_copy *copy, uint32_t size)
{
    struct stick *stick = copy->context;
    const enum patch_status status =
        patch_next(&stick->job->patch, bytes_at(stick, copy->place).data, copy->buffer, size);
    return status == PATCH_OK || refuse_patch(stick, status);
}

/* The record then describes what was written. */
static bool run(struct stick *stick, const char *title, struct rom_copy copy)
{
    struct cache_record *record = &stick->record;
    copy.buffer = stick_borrow_scratch(stick);
    copy.report = report;
    copy.context = stick;
    stick->progress.title = title;
    stick->progress.subject = record->name;
    stick->progress.total = copy.place.size;
    if (!report(&copy, 0, false)) {
        return false;
    }
    const enum copy_result result = rom_copy_run(&copy, &stick->cache);
    if (result == COPY_WORN) {
        *record = (struct cache_record){.kind = CACHE_WORN, .place = copy.place};
        put_le32(record->key, copy.place.offset);
        rom_cache_put(&stick->cache, record);
        return rom_job_refuse(stick, "A part of the cartridge's flash is worn out. Try again: the "
                                     "ROM will go to another part.");
    }
    record->place = copy.place;
    record->crc = copy.crc;
    memcpy(record->sha1, copy.sha1, sizeof record->sha1);
    return result == COPY_DONE;
}

static bool copy_member(struct stick *stick, struct flash_region place)
{
    struct rom_job *job = stick->job;
    archive_begin(&job->archive, &job->member);
    if (!input_is_good(&job->archive.input)) {
        return rom_job_refuse_archive(stick);
    }
    return run(stick, "Copying", (struct rom_copy){.place = place, .fill = fill_from_archive});
}

static bool open_patch(struct stick *stick, struct flash_region source)
{
    struct rom_job *job = stick->job;
    const struct patch_file file = {open_file_read, &job->patch_file,
                                    (uint32_t)f_size(&job->patch_file.file)};
    const enum patch_status status = patch_open(&job->patch, file, bytes_at(stick, source));
    return status == PATCH_OK || refuse_patch(stick, status);
}

/* The source gets no record, so its blocks are free again afterwards. */
static bool apply_patch(struct stick *stick, struct flash_region *source)
{
    const struct rom_cache *cache = &stick->cache;
    if (!open_patch(stick, *source)) {
        return false;
    }
    struct flash_region target = {.size = stick->job->patch.target_size};
    const uint32_t needed = in_blocks(source->size) + in_blocks(target.size);
    if (needed > cache->space.size) {
        return refuse_size(stick, needed, true);
    }
    if (!rom_cache_choose(cache, &target, *source)) {
        /* The source is in the middle, with too little room on either side. */
        source->offset = cache->space.offset;
        target.offset = source->offset + in_blocks(source->size);
        if (!copy_member(stick, *source) || !open_patch(stick, *source)) {
            return false;
        }
    }
    return run(
        stick, "Patching",
        (struct rom_copy){.place = target, .fill = fill_from_patch, .fill_reads_flash = true});
}

static bool recognise(struct stick *stick, struct bytes unpatched)
{
    struct rom_job *job = stick->job;
    struct cache_record *record = &stick->record;
    const struct recognition_query query = {
        .rom = bytes_at(stick, record->place),
        .sha1 = record->sha1,
        .unpatched = unpatched,
        .file_name = job->path,
        .member_name = job->archive.format == ARCHIVE_ZIP ? job->member.name : NULL,
        .database = database_of_index(stick->board.database),
    };
    struct recognition result;
    if (!stick->board.recognise(&query, stick_borrow_scratch(stick), &result)) {
        return rom_job_refuse(stick, brief_refusal(result.status));
    }
    memset(record->candidates, 0, sizeof record->candidates);
    record->candidate_count = (uint8_t)result.candidate_count;
    for (size_t i = 0; i < result.candidate_count; i++) {
        const struct candidate *candidate = &result.candidates[i];
        struct image_contents contents = {0};
        candidate_to_contents(candidate, &contents);
        record->candidates[i] = (struct menu_candidate){contents.type, candidate->mirrored,
                                                        contents.plain_start, contents.rom_size};
    }
    return true;
}

bool rom_job_import(struct stick *stick)
{
    struct flash_region source = {.size = stick->job->member.size};
    if (source.size == 0) {
        return rom_job_refuse(stick, "The file is empty.");
    }
    if (!rom_cache_choose(&stick->cache, &source, nothing)) {
        return refuse_size(stick, source.size, false);
    }
    if (!copy_member(stick, source)) {
        return false;
    }
    if (!stick->job->has_patch) {
        return recognise(stick, (struct bytes){0});
    }
    return apply_patch(stick, &source) && recognise(stick, bytes_at(stick, source));
}
