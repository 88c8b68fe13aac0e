#include "loadrom/archive.h"

#include <stdlib.h>
#include <string.h>

#include "loadrom/foreign.h"
#include "loadrom/memory.h"
#include "loadrom/unpack.h"
#include "loadrom/zip.h"

enum {
    MEMBER_NAME_SIZE = 256,
    MOST_MEMBERS = 100000,
};

/* How much a member looks like what is meant. Those of the archive's highest rank are taken. */
enum rank {
    RANK_NONE,
    RANK_OTHER,
    RANK_PATCH_OR_SAVE, /* these are also taken beside ROMs */
    RANK_ARCHIVE,
    RANK_DISK_OR_TAPE,
    RANK_BINARY,
    RANK_ROM,
    RANK_WANTED_NAME,
    RANK_WANTED_PATH,
};

struct member {
    struct zip_member stored;
    char name[MEMBER_NAME_SIZE];
    bool is_legible; /* false: the name is in a code page that we cannot know */
    enum rank rank;
};

struct archive {
    struct inputs *inputs;
    const struct input_place *place;
    struct source *file;
    struct member first;   /* of the highest rank */
    bool has_several;      /* different members of that rank */
    size_t shared_folders; /* the length of the folders that all of them are in */
};

static enum rank rank_of(const char *path, const struct input_place *place)
{
    const char *name = path_file_name(path);
    const char *wanted = place->wanted_member;
    if (!*name || strncmp(name, "._", 2) == 0 || strcmp(name, ".DS_Store") == 0) {
        return RANK_NONE; /* a folder, or what macOS adds */
    }
    if (wanted) {
        return strcmp(path, wanted) == 0                        ? RANK_WANTED_PATH
               : text_same_word(span_of(name), span_of(wanted)) ? RANK_WANTED_NAME
                                                                : RANK_NONE;
    }
    if (place->option) {
        return unpack_kind_by_name(name) == place->option ? RANK_PATCH_OR_SAVE : RANK_NONE;
    }
    struct span extension = path_extension(name);
    return text_list_has(ROM_EXTENSIONS, extension)                         ? RANK_ROM
           : text_list_has("bin", extension)                                ? RANK_BINARY
           : foreign_kind_by_name(name)                                     ? RANK_DISK_OR_TAPE
           : text_list_has("zip gz " FOREIGN_ARCHIVE_EXTENSIONS, extension) ? RANK_ARCHIVE
           : unpack_kind_by_name(name) != INPUT_ROM                         ? RANK_PATCH_OR_SAVE
                                                                            : RANK_OTHER;
}

static bool next_member(struct zip *zip, const struct input_place *place, struct member *member)
{
    if (!zip_next(zip, &member->stored)) {
        return false;
    }
    /* The extension is at the end, so a long name loses its start. */
    struct span end = member->stored.name;
    member->is_legible = text_is_valid(end);
    span_advance(&end, end.length < MEMBER_NAME_SIZE ? 0 : end.length - MEMBER_NAME_SIZE + 1);
    text_copy_printable(member->name, MEMBER_NAME_SIZE, end);
    /* Some Windows programs write their own separator; in Shift JIS it may be half a character. */
    for (char *at = member->name; member->is_legible && (at = strchr(at, '\\'));) {
        *at = '/';
    }
    member->rank = rank_of(member->name, place);
    return true;
}

static void consider(struct archive *archive, const struct member *member)
{
    const struct member *first = &archive->first;
    if (member->rank > first->rank) {
        archive->first = *member;
        archive->has_several = false;
        archive->shared_folders = (size_t)(path_file_name(member->name) - member->name);
    } else if (member->rank == first->rank) {
        archive->has_several |=
            member->stored.crc != first->stored.crc || member->stored.size != first->stored.size;
        size_t length = archive->shared_folders;
        while (length > 0 && (first->name[length - 1] != '/' ||
                              strncmp(first->name, member->name, length) != 0)) {
            length--;
        }
        archive->shared_folders = length;
    }
}

/* Reads the whole directory, and returns false if it is damaged. */
static bool survey(struct archive *archive, uint64_t *count)
{
    struct zip zip;
    bool is_open = zip_open(&zip, archive->file);
    *count = zip.entries_left;
    for (struct member member; is_open && next_member(&zip, archive->place, &member);) {
        consider(archive, &member);
    }
    zip_close(&zip);
    return is_open && zip.entries_left == 0;
}

/* An archive of several ROMs is like a folder: at the top if it was named, and else a subfolder. */
static void place_in_menu(const struct archive *archive, const struct member *member,
                          struct input *input)
{
    if (archive->place->below_folder) {
        input_enter_folders(input, span_of(input->stem));
    }
    const char *below = member->name + archive->shared_folders;
    input_enter_folders(input, (struct span){below, (size_t)(path_file_name(below) - below)});
}

static void extract(const struct archive *archive, const struct member *member, struct input *input)
{
    struct inputs *inputs = archive->inputs;
    size_t limit = member->rank == RANK_PATCH_OR_SAVE ? IMAGE_FLASH_LIMIT : inputs->largest_rom;
    struct blob contents = {0};
    enum zip_status status = zip_extract(archive->file, &member->stored, limit, &contents);
    inputs_count_read(inputs, input, contents.size);
    if (status == ZIP_OK) {
        unpack_classify(inputs, input, contents);
        return;
    }
    blob_free(&contents);
    if (status == ZIP_DAMAGED) {
        unpack_reject_damaged(input, archive->file, "zip");
    } else if (status == ZIP_TOO_LARGE) {
        unpack_reject_too_large(inputs, input);
    } else {
        input_reject(input, "%s is %s. Unpack it with another program first.", input->title,
                     status == ZIP_ENCRYPTED ? "protected by a password"
                                             : "compressed with another method than deflate");
    }
}

static void add_member(const struct archive *archive, const struct member *member)
{
    bool is_meant = member->rank == archive->first.rank;
    bool takes_all =
        archive->has_several && (member->rank >= RANK_BINARY || member->rank == RANK_PATCH_OR_SAVE);
    bool is_first = member->stored.offset == archive->first.stored.offset &&
                    strcmp(member->name, archive->first.name) == 0;
    if (member->rank == RANK_NONE || (is_meant && !takes_all && !is_first)) {
        return;
    }
    struct input *input = inputs_append(archive->inputs, archive->place, member->name);
    if (!is_meant) {
        input->origin = ORIGIN_FOUND;
    } else if (takes_all) {
        place_in_menu(archive, member, input);
    } else if (!member->is_legible) {
        free(input->name);
        input->name = memory_copy_text(span_of(input->stem));
    }
    /* A folder may hold hundreds of zipped disks, whose names say enough. */
    bool is_found_disk = archive->place->below_folder && member->rank == RANK_DISK_OR_TAPE;
    if (is_found_disk || (!is_meant && member->rank != RANK_PATCH_OR_SAVE)) {
        const char *kind = foreign_kind_by_name(member->name);
        input_reject(input, "%s is %s", input->title,
                     kind                           ? kind
                     : member->rank == RANK_ARCHIVE ? FOREIGN_INNER_ARCHIVE
                                                    : FOREIGN_OTHER);
    } else if (inputs_are_overfull(archive->inputs)) {
        unpack_leave_unread(input, member->stored.size);
    } else {
        extract(archive, member, input);
    }
}

/* Adds the archive as one unusable input, whose problem ends with its members of the top rank. */
static void reject_listing(const struct archive *archive, const char *cause)
{
    struct input *input = inputs_append(archive->inputs, archive->place, NULL);
    char names[MESSAGE_SIZE / 2] = "";
    struct zip zip;
    zip_open(&zip, archive->file);
    for (struct member member; next_member(&zip, archive->place, &member);) {
        bool has_room = strlen(names) + sizeof "\n  " + MEMBER_NAME_SIZE < sizeof names;
        if (member.rank == archive->first.rank && member.rank != RANK_NONE && has_room) {
            text_append(names, sizeof names, "\n  %s", member.name);
        }
    }
    zip_close(&zip);
    input_reject(input, "%s %s%s", input->path, cause, names);
}

static bool check(struct archive *archive)
{
    const struct input_place *place = archive->place;
    uint64_t count;
    bool is_whole = survey(archive, &count);
    enum rank rank = archive->first.rank;
    if (!is_whole) {
        unpack_reject_damaged(inputs_append(archive->inputs, place, NULL), archive->file, "zip");
    } else if (count > MOST_MEMBERS && !place->wanted_member) {
        input_reject(inputs_append(archive->inputs, place, NULL),
                     "%s holds over %d files. Unpack the ROMs that you want first.", place->path,
                     MOST_MEMBERS);
    } else if (rank == RANK_NONE && place->wanted_member) {
        input_reject(inputs_append(archive->inputs, place, NULL),
                     "%s holds no file called %s. --info without --member lists its ROMs.",
                     place->path, place->wanted_member);
    } else if (rank == RANK_NONE && place->option) {
        reject_listing(archive, "holds no patch: no file in it ends in .ips or .bps.");
    } else if (rank == RANK_NONE || (rank == RANK_OTHER && archive->has_several)) {
        reject_listing(archive, "holds no ROM: no file in it ends in .rom, .mx1, .mx2 or .bin.");
    } else if (archive->has_several && place->wanted_member) {
        reject_listing(archive, "holds several ROMs of that name. Give --member one of these:");
    } else {
        return true;
    }
    return false;
}

void archive_add_members(struct inputs *inputs, const struct input_place *place,
                         struct source *file)
{
    struct archive archive = {.inputs = inputs, .place = place, .file = file};
    if (!check(&archive)) {
        return;
    }
    struct zip zip;
    bool is_open = zip_open(&zip, file);
    for (struct member member; is_open && next_member(&zip, place, &member);) {
        if (!place->wanted_member || member.rank == archive.first.rank) {
            add_member(&archive, &member);
        }
    }
    zip_close(&zip);
    if (!is_open || zip.entries_left > 0) {
        unpack_reject_damaged(inputs_append(inputs, place, NULL), file, "zip");
    }
}
