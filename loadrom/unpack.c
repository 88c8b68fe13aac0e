#include "loadrom/unpack.h"

#include <string.h>

#include "loadrom/archive.h"
#include "loadrom/foreign.h"
#include "loadrom/inflate.h"
#include "loadrom/zip.h"
#include "recognise/header.h"
#include "recognise/patch.h"

enum {
    /* Enough to tell what a file is. */
    SAMPLE_SIZE = 1 * KB,
};

enum input_kind unpack_kind_by_name(const char *path)
{
    struct span extension = path_extension(path);
    return text_list_has("ips bps", extension) ? INPUT_PATCH
           : text_list_has("sram", extension)  ? INPUT_SAVE
                                               : INPUT_ROM;
}

static bool has_usable_extension(const char *path)
{
    return text_list_has(ROM_EXTENSIONS " bin zip gz", path_extension(path)) ||
           unpack_kind_by_name(path) != INPUT_ROM;
}

void unpack_leave_unread(struct input *input, uint64_t size)
{
    input->kind = INPUT_UNREAD;
    input->size = size;
    input_reject(input, "%s was not read: there was far too much before it.", input->title);
}

void unpack_reject_too_large(const struct inputs *inputs, struct input *input)
{
    input_reject(input, "%s is too large: the flash holds %zu KB (--flash-size).", input->title,
                 inputs->largest_rom / KB);
}

static void reject_unreadable(struct input *input)
{
    input_reject(input, "cannot read %s. Copy or download it again.", input->path);
}

void unpack_reject_damaged(struct input *input, const struct source *file, const char *format)
{
    if (file->has_failed) {
        reject_unreadable(input);
    } else {
        input_reject(input, "%s is a damaged %s archive. Copy or download it again.", input->path,
                     format);
    }
}

static bool is_archive(struct source *file)
{
    return zip_has_magic(file) || inflate_is_gzip(file);
}

static void keep_if_it_fits(struct inputs *inputs, struct input *input, enum input_kind kind,
                            struct blob contents)
{
    /* The save of a flash cartridge is the whole chip, however small the ROM is. */
    if (contents.size > (kind == INPUT_ROM ? inputs->largest_rom : IMAGE_FLASH_LIMIT)) {
        unpack_reject_too_large(inputs, input);
        blob_free(&contents);
    } else {
        inputs_keep(inputs, input, kind, contents);
    }
}

void unpack_classify(struct inputs *inputs, struct input *input, struct blob contents)
{
    const char *name = input->member ? input->member : input->path;
    enum input_kind kind = unpack_kind_by_name(name);
    if (patch_format_of(blob_bytes(contents)) != PATCH_NONE && kind != INPUT_SAVE) {
        kind = INPUT_PATCH;
    }
    struct source inner = source_in_memory(blob_bytes(contents));
    const char *other_kind = kind == INPUT_ROM ? foreign_kind(contents, name) : NULL;
    if (kind == INPUT_ROM && is_archive(&inner)) {
        other_kind = FOREIGN_INNER_ARCHIVE;
    }
    if (other_kind) {
        input_reject(input, "%s is %s", input->title, other_kind);
        blob_free(&contents);
    } else {
        keep_if_it_fits(inputs, input, kind, contents);
    }
}

/* A file in a folder is a ROM only if its name or its first bytes say so. */
static bool is_worth_reading(struct input *input, struct source *file)
{
    struct blob sample = {0};
    if (!source_load(file, 0, file->size < SAMPLE_SIZE ? file->size : SAMPLE_SIZE, &sample)) {
        reject_unreadable(input);
    } else if (!header_at(blob_bytes(sample), 0)) {
        const char *other_kind = foreign_kind(sample, input->path);
        input_reject(input, "%s is %s", input->title, other_kind ? other_kind : FOREIGN_OTHER);
    }
    blob_free(&sample);
    return !input->problem;
}

static void read_contents(struct inputs *inputs, struct input *input, enum input_kind option,
                          struct source *file)
{
    bool may_be_rom = !option && unpack_kind_by_name(input->path) == INPUT_ROM;
    size_t limit = may_be_rom ? inputs->largest_rom : IMAGE_FLASH_LIMIT;
    struct blob contents = {0};
    if (option != INPUT_SAVE && inflate_is_gzip(file)) {
        if (!inflate_gzip(file, limit, &contents)) {
            unpack_reject_damaged(input, file, "gzip");
        }
    } else if (!source_load(file, 0, file->size <= limit ? file->size : SAMPLE_SIZE, &contents)) {
        reject_unreadable(input);
    } else if (file->size > limit && (option || !foreign_kind(contents, input->path))) {
        unpack_reject_too_large(inputs, input);
    }
    inputs_count_read(inputs, input, contents.size);
    if (input->problem) {
        blob_free(&contents);
    } else if (option) {
        keep_if_it_fits(inputs, input, option, contents);
    } else {
        unpack_classify(inputs, input, contents);
    }
}

/* Such as .git, and the "._" files and __MACOSX folders that macOS adds. */
static bool is_hidden(const char *path)
{
    return *path == '.' || strstr(path, "/.") != NULL;
}

void inputs_add(struct inputs *inputs, const struct input_place *place, struct source *file)
{
    inputs->has_folder |= place->below_folder != NULL;
    if (place->below_folder && is_hidden(place->below_folder)) {
        return;
    }
    bool is_wanted = !place->below_folder || has_usable_extension(place->path);
    bool is_overfull = inputs_are_overfull(inputs);
    bool is_zip = is_wanted && !is_overfull && place->option != INPUT_SAVE && zip_has_magic(file);
    if (is_zip && file->size <= UNPACK_LARGEST_ARCHIVE) {
        archive_add_members(inputs, place, file);
        return;
    }
    struct input *input = inputs_append(inputs, place, NULL);
    if (is_overfull && is_wanted) {
        unpack_leave_unread(input, file->size);
    } else if (is_overfull) {
        input_reject(input, "%s is " FOREIGN_OTHER, input->title);
    } else if (file->size > UNPACK_LARGEST_ARCHIVE && is_archive(file)) {
        input_reject(input, "%s is too large: over %d MB. Unpack the ROMs from it first.",
                     input->path, UNPACK_LARGEST_ARCHIVE / MB);
    } else if (place->wanted_member) {
        input_reject(input, "%s is not a zip archive. Leave out --member.", input->path);
    } else if (is_wanted || is_worth_reading(input, file)) {
        read_contents(inputs, input, place->option, file);
    }
}
