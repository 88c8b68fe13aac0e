#include "menu/saves/save_desk.h"

#include <string.h>

#include "menu/saves/save_text.h"

#define TEMPORARY_ENDING ".new"

enum {
    /* Reading an ASCII16-X's 8 MB takes seconds, so a file that large is trusted by its date. */
    LARGEST_ALWAYS_READ = 512 << 10,
};

void save_desk_open(struct save_desk *desk)
{
    save_session_open(&desk->session, desk->flash, &desk->game);
    save_read_info(&desk->session.save, &desk->info);
    save_session_describe(&desk->session, &desk->info);
    save_exchange_init(&desk->exchange, &desk->session);
    desk->digest = 0;
    if (desk->session.shape.medium == SAVE_IN_SRAM || desk->game.rom_offset != 0) {
        save_exchange_digest(&desk->exchange, &desk->exchange.stored, &desk->digest);
    }
}

const char *save_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void save_desk_choose_file(struct save_desk *desk, uint32_t number)
{
    SAVE_JOIN(desk->path, desk->base);
    if (number > 0) {
        text_add(desk->path, sizeof desk->path, ".");
        text_add_number(desk->path, sizeof desk->path, number);
    }
    text_add(desk->path, sizeof desk->path, SAVE_FILE_ENDING);
}

static bool check(struct save_desk *desk, FRESULT result)
{
    if (result != FR_OK) {
        const struct volume *volume = stick_volume(desk->stick);
        SAVE_JOIN(desk->problem, volume ? volume_explain(volume, result) : "There is no stick.");
    }
    return result == FR_OK;
}

static bool check_file(struct save_desk *desk, enum save_file_status status)
{
    if (status != SAVE_FILE_OK) {
        SAVE_JOIN(desk->problem, "The file ", save_file_status_text(status), ".");
    }
    return status == SAVE_FILE_OK;
}

static bool is_missing(FRESULT result)
{
    return result == FR_NO_FILE || result == FR_NO_PATH;
}

bool save_desk_choose_free_file(struct save_desk *desk)
{
    for (uint32_t number = 1; number <= SAVE_MOST_KEPT; number++) {
        save_desk_choose_file(desk, number);
        const FRESULT result = f_stat(desk->path, NULL);
        if (result != FR_OK) {
            return is_missing(result) || check(desk, result);
        }
    }
    SAVE_JOIN(desk->problem, "The stick has 99 older copies of this saved game. Remove some.");
    return false;
}

static void show_progress(struct save_desk *desk, uint32_t done, uint32_t total)
{
    if (total > LARGEST_ALWAYS_READ) {
        menu_progress(desk->menu, SAVE_TITLE, save_file_name(desk->path), done, total);
    }
}

static bool read_file(const struct save_input *input, uint32_t offset, void *to, uint32_t size)
{
    struct save_desk *desk = input->context;
    UINT count;
    show_progress(desk, offset, input->size);
    return f_lseek(&desk->file, offset) == FR_OK &&
           f_read(&desk->file, to, size, &count) == FR_OK && count == size;
}

static bool open_file(struct save_desk *desk, struct save_input *input)
{
    if (!check(desk, f_open(&desk->file, desk->path, FA_READ))) {
        return false;
    }
    const FSIZE_t size = f_size(&desk->file);
    *input = (struct save_input){read_file, desk, size <= UINT32_MAX ? (uint32_t)size : 0, NULL};
    return true;
}

static FRESULT read_date(struct save_desk *desk, struct save_copy *copy)
{
    const FRESULT result = f_stat(desk->path, &desk->about);
    copy->exists = result == FR_OK;
    copy->time = copy->exists ? (uint32_t)desk->about.fdate << 16 | desk->about.ftime : 0;
    return result;
}

static bool is_large_and_unchanged(struct save_desk *desk, const struct save_copy *copy)
{
    const uint32_t size = desk->session.shape.size;
    SAVE_JOIN(desk->other_path, desk->info.text, SAVE_FILE_ENDING);
    return size > LARGEST_ALWAYS_READ && desk->about.fsize == size && desk->info.synced[0] != 0 &&
           copy->time == desk->info.file_time && strcmp(desk->path, desk->other_path) == 0;
}

bool save_desk_look(struct save_desk *desk, struct save_copy *copy)
{
    struct save_input input;
    const FRESULT result = read_date(desk, copy);
    copy->digest = 0;
    if (result != FR_OK) {
        return is_missing(result) || check(desk, result);
    }
    if (is_large_and_unchanged(desk, copy)) {
        copy->digest = desk->info.synced[0];
        return true;
    }
    if (!open_file(desk, &input)) {
        return false;
    }
    const enum save_file_status status =
        save_exchange_digest(&desk->exchange, &input, &copy->digest);
    f_close(&desk->file);
    return check_file(desk, status);
}

static bool write_pages(struct save_desk *desk)
{
    const struct save_input *stored = &desk->exchange.stored;
    const UINT step = stored->size < SAVE_PAGE_SIZE ? stored->size : SAVE_PAGE_SIZE;
    for (uint32_t offset = 0; offset < stored->size; offset += step) {
        UINT count;
        show_progress(desk, offset, stored->size);
        stored->read(stored, offset, desk->exchange.page, step);
        if (!check(desk, f_write(&desk->file, desk->exchange.page, step, &count))) {
            return false;
        }
        if (count < step) {
            SAVE_JOIN(desk->problem, "The stick is full.");
            return false;
        }
    }
    return true;
}

bool save_desk_remove(struct save_desk *desk)
{
    const FRESULT result = f_unlink(desk->path);
    return is_missing(result) || check(desk, result);
}

bool save_desk_write(struct save_desk *desk, struct save_copy *copy)
{
    const char *temporary = desk->other_path;
    SAVE_JOIN(desk->other_path, desk->path, TEMPORARY_ENDING);
    if (!check(desk, f_open(&desk->file, temporary, FA_WRITE | FA_CREATE_ALWAYS))) {
        return false;
    }
    const bool is_written = write_pages(desk);
    const FRESULT closed = f_close(&desk->file);
    if (!is_written || !check(desk, closed) || !save_desk_remove(desk)) {
        f_unlink(temporary);
        return false;
    }
    copy->digest = desk->digest;
    return check(desk, f_rename(temporary, desk->path)) && check(desk, read_date(desk, copy));
}

bool save_desk_import(struct save_desk *desk, const struct save_copy *copy)
{
    struct save_input input;
    if (!open_file(desk, &input)) {
        return false;
    }
    if (desk->game.save_size > 0) { /* or the image's own save would take over again */
        desk->info.packed_crc = desk->game.save_crc;
    }
    const enum save_file_status status = save_exchange_import(&desk->exchange, &input, &desk->info);
    f_close(&desk->file);
    desk->digest = status == SAVE_FILE_OK ? copy->digest : desk->digest;
    return check_file(desk, status);
}

bool save_desk_set_aside(struct save_desk *desk)
{
    SAVE_JOIN(desk->other_path, desk->base, SAVE_FILE_ENDING);
    return save_desk_choose_free_file(desk) && check(desk, f_rename(desk->other_path, desk->path));
}
