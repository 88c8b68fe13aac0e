#include "loadrom/archive.h"

#include <string.h>

#include "loadrom/foreign.h"
#include "loadrom/zip.h"

enum {
    MOST_NAMES_SHOWN = 8
};

/* How much a member looks like the one that is meant. The highest wins, if it is alone. */
enum rank {
    RANK_NONE,
    RANK_OTHER,
    RANK_ARCHIVE,
    RANK_DISK_OR_TAPE,
    RANK_BINARY,
    RANK_ROM,
    RANK_WANTED_NAME,
    RANK_WANTED_PATH,
};

struct choice {
    struct zip_member member;
    enum rank rank;
    size_t count; /* of different members that have this rank */
    char names[MOST_NAMES_SHOWN * (MEMBER_NAME_SIZE + 4)];
};

static void copy_name(char name[MEMBER_NAME_SIZE], const struct zip_member *member)
{
    /* The extension is at the end, so a long name loses its start. */
    struct span end = member->name;
    span_advance(&end, end.length < MEMBER_NAME_SIZE ? 0 : end.length - MEMBER_NAME_SIZE + 1);
    text_copy_printable(name, MEMBER_NAME_SIZE, end);
    /* Some Windows programs write their own separator; in Shift JIS it may be half a character. */
    for (char *at = name; text_is_valid(end) && (at = strchr(at, '\\'));) {
        *at = '/';
    }
}

static enum rank rank_of(const char *path, const char *wanted)
{
    const char *name = path_file_name(path);
    if (!*name || strncmp(name, "._", 2) == 0) {
        return RANK_NONE; /* a folder, or what macOS adds to each file */
    }
    if (wanted) {
        return strcmp(path, wanted) == 0                        ? RANK_WANTED_PATH
               : text_same_word(span_of(name), span_of(wanted)) ? RANK_WANTED_NAME
                                                                : RANK_NONE;
    }
    struct span extension = path_extension(name);
    return text_list_has("rom mx1 mx2 ri", extension)      ? RANK_ROM
           : text_list_has("bin", extension)               ? RANK_BINARY
           : foreign_kind_by_name(name)                    ? RANK_DISK_OR_TAPE
           : text_list_has("zip gz 7z rar lzh", extension) ? RANK_ARCHIVE
                                                           : RANK_OTHER;
}

static void consider(struct choice *choice, const struct zip_member *member, const char *wanted)
{
    char name[MEMBER_NAME_SIZE];
    copy_name(name, member);
    enum rank rank = rank_of(name, wanted);
    if (rank > choice->rank) {
        *choice = (struct choice){*member, rank, 0, ""};
    } else if (rank < choice->rank || rank == RANK_NONE ||
               (member->crc == choice->member.crc && member->size == choice->member.size)) {
        return;
    }
    if (choice->count++ < MOST_NAMES_SHOWN) {
        text_append(choice->names, sizeof choice->names, "\n  %s", name);
    } else if (choice->count == MOST_NAMES_SHOWN + 1) {
        text_append(choice->names, sizeof choice->names, "\n  ...");
    }
}

static bool refuse_damaged(const struct dump *dump, struct failure *failure)
{
    return refuse(failure, "%s is a damaged zip archive. Copy or download it again.", dump->path);
}

static bool choose(struct choice *choice, const struct dump *dump, struct blob file,
                   struct failure *failure)
{
    struct zip zip;
    if (!zip_open(&zip, file)) {
        return refuse_damaged(dump, failure);
    }
    for (struct zip_member member; zip_next(&zip, &member);) {
        consider(choice, &member, dump->wanted_member);
    }
    if (zip.entries_left > 0) {
        return refuse_damaged(dump, failure);
    }
    if (choice->count == 0 && dump->wanted_member) {
        return refuse(failure, "%s holds no file called %s. Leave out --member to see its ROMs.",
                      dump->path, dump->wanted_member);
    }
    if (choice->count == 0 || (choice->count > 1 && choice->rank == RANK_OTHER)) {
        return refuse(failure, "%s holds no ROM: no file in it ends in .rom, .mx1, .mx2 or .bin.%s",
                      dump->path, choice->names);
    }
    if (choice->count > 1 && choice->rank >= RANK_BINARY) {
        return refuse(failure, "%s holds %zu ROMs. Unpack one, or choose it with --member NAME:%s",
                      dump->path, choice->count, choice->names);
    }
    return true;
}

bool archive_extract(struct dump *dump, struct blob file, size_t limit, struct failure *failure)
{
    struct choice choice = {0};
    if (!choose(&choice, dump, file, failure)) {
        return false;
    }
    copy_name(dump->member, &choice.member);
    dump->member_is_legible = text_is_valid(choice.member.name);
    const char *cause = NULL;
    switch (zip_extract(file, &choice.member, limit, &dump->rom)) {
    case ZIP_OK:
        return true;
    case ZIP_DAMAGED:
        return refuse_damaged(dump, failure);
    case ZIP_TOO_LARGE:
        return dump_refuse_too_large(dump, limit, failure);
    case ZIP_ENCRYPTED:
        cause = "protected by a password";
        break;
    case ZIP_OTHER_METHOD:
        cause = "compressed with another method than deflate";
        break;
    }
    return refuse(failure, "%s is %s. Unpack it with another program first.", dump_title(dump),
                  cause);
}
