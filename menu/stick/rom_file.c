#include "menu/stick/rom_file.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "menu/dialogs.h"
#include "menu/names.h"
#include "menu/stick/file_names.h"
#include "menu/stick/wording.h"
#include "recognise/units.h"

enum {
    LARGEST_FILE = 64 * MB,
    /* A larger copy is checked by a sample of each sector, or it would not start at once. */
    LARGEST_WHOLLY_CHECKED = 2 * MB,
    /* What is read of a file to see whether it has changed under the same size and date. */
    LARGEST_WHOLLY_READ = 128 * KB,
    SAMPLES = 8,
    SAMPLE_SIZE = 4 * KB,
    SAMPLE_STEP = 128,
};

bool open_file_read(const void *context, uint32_t offset, uint8_t *to, uint32_t size)
{
    struct open_file *open = (struct open_file *)context;
    UINT moved = 0;
    open->result = f_lseek(&open->file, offset);
    if (open->result == FR_OK) {
        open->result = f_read(&open->file, to, size, &moved);
    }
    return open->result == FR_OK && moved == size;
}

bool rom_job_refuse(struct stick *stick, const char *text)
{
    if (!stick->progress.is_cancelled) {
        menu_tell(stick->menu, "Cannot start", path_file_name(stick->job->path), text);
    }
    return false;
}

bool rom_job_refuse_file(struct stick *stick, FRESULT result)
{
    return rom_job_refuse(stick, volume_explain(&stick->volume, result));
}

bool rom_job_refuse_archive(struct stick *stick)
{
    const enum archive_status status = stick->job->archive.input.status;
    return status == ARCHIVE_UNREADABLE ? rom_job_refuse_file(stick, stick->job->rom_file.result)
                                        : rom_job_refuse(stick, archive_status_text(status));
}

static void add_number(struct sha1 *key, uint32_t number)
{
    uint8_t bytes[4];
    put_le32(bytes, number);
    sha1_add(key, bytes, sizeof bytes);
}

/* The first sample starts the file and the last one ends it, where an archive has its CRCs. */
static bool add_samples(struct sha1 *key, struct open_file *open)
{
    const uint32_t size = (uint32_t)f_size(&open->file);
    const uint32_t skipped = size > LARGEST_WHOLLY_READ ? size - SAMPLES * SAMPLE_SIZE : 0;
    uint32_t crc = CRC32_START;
    for (uint32_t at = 0; at < size - skipped; at += SAMPLE_STEP) {
        uint8_t bytes[SAMPLE_STEP];
        const uint32_t offset = at + skipped * (at / SAMPLE_SIZE) / (SAMPLES - 1);
        const uint32_t count = size - offset < sizeof bytes ? size - offset : sizeof bytes;
        if (!open_file_read(open, offset, bytes, count)) {
            return false;
        }
        crc = crc32_add(crc, bytes, count);
    }
    add_number(key, crc);
    return true;
}

/* Leaves the file's directory entry in stick->folder.file. */
static bool open_and_identify(struct stick *stick, const DIR *directory, uint32_t position,
                              struct open_file *open, struct sha1 *key)
{
    FRESULT result = folder_stat_at(directory, position, &stick->folder.file);
    if (result == FR_OK) {
        result = folder_open_at(directory, position, &open->file);
    }
    if (result == FR_OK && f_size(&open->file) > LARGEST_FILE) {
        return rom_job_refuse(stick, "The file is over 64 MB, which is too large for a ROM. If it "
                                     "is an archive, unpack it on a PC.");
    }
    if (result == FR_OK) {
        /* FatFs would read round a loop of clusters without noticing. */
        result = fatfs_pieces(&open->file, NULL, 0, &(uint32_t){0});
    }
    if (result != FR_OK) {
        return rom_job_refuse_file(stick, result);
    }
    add_number(key, file_stamp(&stick->folder.file));
    add_number(key, open->file.obj.sclust);
    return add_samples(key, open) || rom_job_refuse_file(stick, open->result);
}

static bool identify(struct stick *stick, const DIR *directory, struct rom_positions positions,
                     uint32_t member)
{
    struct rom_job *job = stick->job;
    struct cache_record *record = &stick->record;
    struct sha1 key;
    sha1_init(&key);
    job->has_patch = positions.patch != FOLDER_NOWHERE;
    if (job->has_patch) {
        if (!open_and_identify(stick, directory, positions.patch, &job->patch_file, &key)) {
            return false;
        }
        menu_plain_name(job->patch_name, sizeof job->patch_name, stick->folder.file.fname);
    }
    if (!open_and_identify(stick, directory, positions.rom, &job->rom_file, &key)) {
        return false;
    }
    *record = (struct cache_record){.kind = CACHE_ROM, .stamp = file_stamp(&stick->folder.file)};
    if (!rom_job_choose_member(stick, member)) {
        return false;
    }
    const size_t length = strlen(job->path);
    if (length < sizeof record->path) {
        memcpy(record->path, job->path, length + 1);
    }
    record->origin = crc32_add(record->member, (const uint8_t *)job->path, length);
    add_number(&key, record->origin);
    add_number(&key, job->member.crc);
    add_number(&key, stick->board.database_crc); /* a newer database may know better */
    sha1_digest(&key, record->key);
    return true;
}

static void read_flash(void *context, uint32_t offset, void *to, size_t size)
{
    struct flash_device *flash = context;
    flash->read(flash, offset, to, (uint32_t)size);
}

static uint32_t sample_crc(const struct stick *stick, uint32_t offset, uint32_t size)
{
    return image_sample_crc(read_flash, stick->board.flash,
                            &(struct image_contents){.rom_offset = offset, .rom_size = size});
}

static bool is_intact(const struct stick *stick, const struct cache_record *record)
{
    const struct flash_region place = record->place;
    return place.size <= LARGEST_WHOLLY_CHECKED
               ? stick->board.flash_crc(place.offset, place.size) == record->crc
               : sample_crc(stick, place.offset, place.size) == record->sample_crc;
}

static void use(struct stick *stick, const struct cache_record *record, struct menu_game *game)
{
    rom_cache_put(&stick->cache, record);
    const struct menu_candidate *best = &record->candidates[0];
    struct image_contents *contents = &game->contents;
    *contents = (struct image_contents){
        .type = best->type,
        .rom_size = best->size,
        .options = best->mirrored ? 0 : IMAGE_NOT_MIRRORED,
        .plain_start = best->plain_start,
        .has_extension = true,
        .rom_offset = record->place.offset,
        .rom_crc = record->crc,
        .sample_crc = record->sample_crc,
        .image_end = stick->board.image_end,
        .format_version = IMAGE_FORMAT_VERSION,
    };
    if (best->size != record->place.size) {
        contents->rom_crc = stick->board.flash_crc(contents->rom_offset, best->size);
        contents->sample_crc = sample_crc(stick, contents->rom_offset, best->size);
    }
    menu_plain_name(contents->name, sizeof contents->name, record->name);
    memcpy(contents->sha1, record->sha1, sizeof contents->sha1);
    memcpy(game->candidates, record->candidates, sizeof game->candidates);
    game->candidate_count = record->candidate_count;
}

bool rom_file_take_copy(struct stick *stick, uint32_t slot, struct menu_game *game)
{
    struct cache_record *record = &stick->record;
    rom_cache_read(&stick->cache, slot, record);
    if (record->candidate_count == 0 || !is_intact(stick, record)) {
        rom_cache_remove(&stick->cache, slot);
        return false;
    }
    use(stick, record, game);
    return true;
}

bool rom_file_prepare(struct stick *stick, const DIR *directory, struct rom_positions positions,
                      const char *path, uint32_t member, struct menu_game *game)
{
    struct rom_cache *cache = &stick->cache;
    struct cache_record *record = &stick->record;
    stick->job->path = path;
    if (!identify(stick, directory, positions, member)) {
        return false;
    }
    const uint32_t slot = rom_cache_find_hash(cache, CACHE_AT_KEY, record->key);
    if (slot != ROM_CACHE_NO_SLOT && rom_file_take_copy(stick, slot, game)) {
        return true;
    }
    /* The copy of the file as it was gives way before any other ROM does. */
    rom_cache_remove(cache, rom_cache_find_number(cache, CACHE_AT_ORIGIN, record->origin));
    const bool is_ready = rom_job_import(stick);
    memset(&stick->progress, 0, sizeof stick->progress);
    if (is_ready) {
        record->sample_crc = sample_crc(stick, record->place.offset, record->place.size);
        use(stick, record, game);
    }
    return is_ready;
}
