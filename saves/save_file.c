#include "saves/save_file.h"

#include <string.h>

#include "image/image.h"
#include "saves/save_writer.h"

enum {
    KB = 1 << 10,
    BLOCK_SIZE = 32,
    MANBOW2_CHIP_SIZE = 512 * KB,
};

uint32_t save_room_needed(uint8_t type)
{
    uint32_t largest = save_shape_of(type, 0).most_changed;
    return largest == 0 ? 0 : 2 * save_sectors_for(largest) * NOR_SECTOR_SIZE;
}

bool save_read_pristine(const struct save_shape *shape, const struct save_input *rom,
                        uint32_t offset, uint8_t *to, uint32_t size)
{
    uint32_t from_rom = shape->medium == SAVE_IN_FLASH_CHIP && offset < rom->size
                            ? (rom->size - offset < size ? rom->size - offset : size)
                            : 0;
    memset(to + from_rom, 0xFF, size - from_rom);
    return from_rom == 0 || rom->read(rom, offset, to, from_rom);
}

static uint32_t bluemsx_size(uint8_t type)
{
    switch (type) {
    case IMAGE_ASCII16_SRAM2:
    case IMAGE_ASCII16_SRAM8:
        return 2 * KB;
    case IMAGE_KOEI_SRAM8:
    case IMAGE_KOEI_SRAM32:
        return 32 * KB;
    case IMAGE_MANBOW2:
    case IMAGE_HAMARAJA_NIGHT:
        return MANBOW2_CHIP_SIZE;
    case IMAGE_ASCII16X:
    case IMAGE_YAMANOOTO:
    case IMAGE_KONAMI_ULTIMATE:
    case IMAGE_RBSC_FLASH:
        return 0;
    default:
        return 8 * KB;
    }
}

struct conversion {
    struct save_shape shape;
    const struct save_input *rom, *file;
    struct save_output *output;
    uint8_t *page;
    uint32_t page_size;
    uint32_t start; /* of the save in the file */
    bool mirrors;   /* a short file repeats; otherwise FFh follows it */
};

/* blueMSX may give a game more SRAM than it has. The game has then used one part, and the others
 * are blank or the same. */
static enum save_file_status find_used_part(struct conversion *job)
{
    uint32_t used_hash = 0;
    bool is_found = false;
    for (uint32_t start = 0; start < job->file->size; start += job->page_size) {
        if (!job->file->read(job->file, start, job->page, job->page_size)) {
            return SAVE_FILE_UNREADABLE;
        }
        if (save_is_all(job->page, job->page_size, 0xFF) ||
            save_is_all(job->page, job->page_size, 0)) {
            continue;
        }
        uint32_t hash = save_hash(SAVE_HASH_START, job->page, job->page_size);
        if (is_found && hash != used_hash) {
            return SAVE_FILE_DOES_NOT_FIT;
        }
        job->start = start;
        used_hash = hash;
        is_found = true;
    }
    return SAVE_FILE_OK;
}

static enum save_file_status place_in_file(struct conversion *job, uint8_t type)
{
    uint32_t size = job->file->size;
    if (size == job->shape.size) {
        return SAVE_FILE_OK;
    }
    if (size == 0 || size != bluemsx_size(type)) {
        return SAVE_FILE_WRONG_SIZE;
    }
    job->start = job->shape.first;
    job->mirrors = type == IMAGE_ASCII16_SRAM8;
    return job->shape.medium == SAVE_IN_SRAM && size > job->shape.size ? find_used_part(job)
                                                                       : SAVE_FILE_OK;
}

static bool read_page(const struct conversion *job, uint32_t at)
{
    const struct save_input *file = job->file;
    uint32_t step = file->size < job->page_size ? file->size : job->page_size;
    for (uint32_t done = 0; done < job->page_size; done += step) {
        uint32_t from = job->mirrors ? 0 : job->start + at + done;
        if (from >= file->size) {
            memset(job->page + done, 0xFF, step);
        } else if (!file->read(file, from, job->page + done, step)) {
            return false;
        }
    }
    return true;
}

/* Emits the run of blocks from the first to the last that differ, in one record's worth. */
static enum save_file_status convert_part(const struct conversion *job, uint32_t offset,
                                          const uint8_t *bytes, bool emits, bool *differs)
{
    uint8_t pristine[SAVE_MOST_DATA];
    uint32_t first = 0, end = sizeof pristine;
    if (!save_read_pristine(&job->shape, job->rom, offset, pristine, sizeof pristine)) {
        return SAVE_FILE_UNREADABLE;
    }
    while (first < end && memcmp(bytes + first, pristine + first, BLOCK_SIZE) == 0) {
        first += BLOCK_SIZE;
    }
    while (first < end &&
           memcmp(bytes + end - BLOCK_SIZE, pristine + end - BLOCK_SIZE, BLOCK_SIZE) == 0) {
        end -= BLOCK_SIZE;
    }
    *differs |= first < end;
    struct save_record record = {.kind = SAVE_WRITE, .offset = offset + first, .size = end - first};
    return first == end || !emits || job->output->add(job->output, record, bytes + first)
               ? SAVE_FILE_OK
               : SAVE_FILE_NOT_STORED;
}

/* An erased page is one record, and takes none of the cartridge's memory. */
static enum save_file_status convert_page(const struct conversion *job, uint32_t offset,
                                          uint32_t *changed)
{
    enum save_file_status status = SAVE_FILE_OK;
    bool is_erased = save_is_all(job->page, job->page_size, 0xFF);
    bool differs = false;
    for (uint32_t at = 0; at < job->page_size && status == SAVE_FILE_OK; at += SAVE_MOST_DATA) {
        status = convert_part(job, offset + at, job->page + at, !is_erased, &differs);
    }
    if (status != SAVE_FILE_OK || !differs) {
        return status;
    }
    if (is_erased) {
        struct save_record erase = {SAVE_FILL, 0xFF, offset, job->page_size};
        return job->output->add(job->output, erase, NULL) ? SAVE_FILE_OK : SAVE_FILE_NOT_STORED;
    }
    *changed += job->page_size;
    return *changed <= job->shape.most_changed ? SAVE_FILE_OK : SAVE_FILE_TOO_MANY_CHANGES;
}

enum save_file_status save_file_convert(uint8_t type, const struct save_input *rom,
                                        const struct save_input *file, struct save_output *output,
                                        uint8_t page[SAVE_PAGE_SIZE])
{
    struct conversion job = {.shape = save_shape_of(type, rom->size), rom, file, output};
    if (job.shape.size == 0) {
        return SAVE_FILE_CANNOT_SAVE;
    }
    job.page = page;
    job.page_size = job.shape.size < SAVE_PAGE_SIZE ? job.shape.size : SAVE_PAGE_SIZE;
    enum save_file_status status = place_in_file(&job, type);
    uint32_t changed = 0;
    for (uint32_t at = 0; at < job.shape.size && status == SAVE_FILE_OK; at += job.page_size) {
        if (file->may_differ && !file->may_differ(file, at)) {
            continue;
        }
        status = read_page(&job, at) ? convert_page(&job, job.shape.first + at, &changed)
                                     : SAVE_FILE_UNREADABLE;
    }
    return status;
}

struct packing {
    struct save_output output;
    uint8_t *bytes;
    size_t size, room;
};

static bool read_memory(const struct save_input *input, uint32_t offset, void *to, uint32_t size)
{
    memcpy(to, (const uint8_t *)input->context + offset, size);
    return true;
}

static bool pack_record(struct save_output *output, struct save_record record, const void *data)
{
    struct packing *packing = (struct packing *)output;
    if (packing->room - packing->size < save_record_length(&record)) {
        return false;
    }
    packing->size += save_record_encode(packing->bytes + packing->size, record, data);
    return true;
}

enum save_file_status save_file_pack(const struct save_game *game, const uint8_t *file,
                                     size_t file_size, uint8_t *packed, size_t room,
                                     size_t *packed_size)
{
    uint8_t page[SAVE_PAGE_SIZE];
    struct packing packing = {{pack_record}, packed, 0, room};
    struct save_input rom = {read_memory, (void *)game->rom, (uint32_t)game->rom_size, NULL};
    struct save_input input = {read_memory, (void *)file,
                               file_size <= IMAGE_FLASH_LIMIT ? (uint32_t)file_size : 0, NULL};
    enum save_file_status status =
        save_file_convert(game->type, &rom, &input, &packing.output, page);
    if (status == SAVE_FILE_OK && room - packing.size < SAVE_RECORD_SIZE) {
        status = SAVE_FILE_NOT_STORED;
    }
    if (status == SAVE_FILE_OK) {
        save_commit_encode(packed + packing.size, 0, 0);
        *packed_size = packing.size + SAVE_RECORD_SIZE;
    }
    return status;
}

const char *save_file_status_text(enum save_file_status status)
{
    static const char *const texts[] = {
        [SAVE_FILE_OK] = "is a good saved game",
        [SAVE_FILE_CANNOT_SAVE] = "is of no use, because this type of ROM has no save memory",
        [SAVE_FILE_WRONG_SIZE] = "has the wrong size for a saved game of this type of ROM",
        [SAVE_FILE_DOES_NOT_FIT] = "holds more than this type of ROM has save memory for",
        [SAVE_FILE_TOO_MANY_CHANGES] =
            "differs from the ROM in more places than the cartridge has memory for",
        [SAVE_FILE_UNREADABLE] = "could not be read",
        [SAVE_FILE_NOT_STORED] = "does not fit in the room for saved games",
    };
    return texts[status];
}
