#include "loadrom/dump.h"

#include "loadrom/archive.h"
#include "loadrom/files.h"
#include "loadrom/foreign.h"
#include "loadrom/inflate.h"
#include "loadrom/platform.h"
#include "loadrom/zip.h"

enum {
    MAGIC_SIZE = 8,
    /* Scans of a manual may be far larger than the ROM beside them. */
    LARGEST_ARCHIVE = 256 * MB
};

static bool is_archive(struct blob file)
{
    return zip_has_magic(file) || inflate_is_gzip(file);
}

bool dump_read(struct dump *dump, size_t limit, struct failure *failure)
{
    FILE *file = file_open(dump->path, failure);
    if (!file) {
        return false;
    }
    bool good = file_read_on(file, dump->path, MAGIC_SIZE, &dump->rom, failure) &&
                file_read_on(file, dump->path, is_archive(dump->rom) ? LARGEST_ARCHIVE : limit,
                             &dump->rom, failure);
    fclose(file);
    return good;
}

const char *dump_title(const struct dump *dump)
{
    static char title[MEMBER_NAME_SIZE + PATH_SIZE];
    snprintf(title, sizeof title, "%s%s%s", dump->member, *dump->member ? " in " : "", dump->path);
    return title;
}

bool dump_refuse_too_large(const struct dump *dump, size_t limit, struct failure *failure)
{
    return refuse(failure, "%s is too large: the flash holds %zu KB (--flash-size).",
                  dump_title(dump), limit / KB);
}

static bool extract(struct dump *dump, struct blob file, size_t limit, struct failure *failure)
{
    if (file.size > LARGEST_ARCHIVE) {
        return refuse(failure, "%s is too large: over %d MB. Unpack the ROM from it first.",
                      dump->path, LARGEST_ARCHIVE / MB);
    }
    if (zip_has_magic(file)) {
        return archive_extract(dump, file, limit, failure);
    }
    return inflate_blob(file, WRAPPING_GZIP, limit, &dump->rom) ||
           refuse(failure, "%s is a damaged gzip archive. Copy or download it again.", dump->path);
}

bool dump_unpack(struct dump *dump, size_t limit, struct failure *failure)
{
    struct blob file = dump->rom;
    if (dump->wanted_member && !zip_has_magic(file)) {
        return refuse(failure, "%s is not a zip archive. Leave out --member.", dump->path);
    }
    if (is_archive(file)) {
        dump->rom = (struct blob){0};
        bool good = extract(dump, file, limit, failure);
        blob_free(&file);
        if (!good) {
            return false;
        }
        if (is_archive(dump->rom)) {
            return refuse(failure,
                          "%s is an archive inside an archive. Unpack the outer one first.",
                          dump_title(dump));
        }
    }
    const char *other_kind = foreign_kind(dump->rom, *dump->member ? dump->member : dump->path);
    if (other_kind) {
        return refuse(failure, "%s is %s", dump_title(dump), other_kind);
    }
    return dump->rom.size <= limit || dump_refuse_too_large(dump, limit, failure);
}
