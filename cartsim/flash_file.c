#include "cartsim/flash_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cartsim/files.h"
#include "cartsim/units.h"
#include "image/uf2.h"

enum {
    ERASED = 0xFF,
    ANYONE_READS_AND_WRITES = 0666,
};

static bool is_missing_or_empty(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? S_ISREG(status.st_mode) && status.st_size == 0
                                    : errno == ENOENT;
}

static bool check_size(const struct file *kept, const struct options *options)
{
    const char *path = options->flash_file;
    if (!options_is_flash_size(kept->size)) {
        return complain("%s has %zu bytes, so it is no flash chip's contents; name another file",
                        path, kept->size);
    }
    if (options->flash_size != 0 && options->flash_size != kept->size) {
        return complain("%s holds a chip of %zu KB; leave out --flash-size, or name another file",
                        path, kept->size / KILOBYTE);
    }
    return true;
}

static bool allocate(struct flash_contents *flash, size_t size)
{
    *flash = (struct flash_contents){malloc(size), size};
    return flash->bytes || complain("out of memory");
}

static bool load_blank(struct flash_contents *flash, const struct options *options)
{
    if (!allocate(flash, options->flash_size ? options->flash_size : OPTIONS_MOST_FLASH)) {
        return false;
    }
    memset(flash->bytes, ERASED, flash->size);
    return true;
}

static bool load_kept(struct flash_contents *flash, const struct options *options)
{
    struct file kept;
    if (!file_map(&kept, options->flash_file, true)) {
        return false;
    }
    bool good = check_size(&kept, options) && allocate(flash, kept.size);
    if (good) {
        memcpy(flash->bytes, kept.bytes, kept.size);
    }
    file_unmap(&kept);
    return good;
}

static bool write_uf2(struct flash_contents *flash, const struct options *options)
{
    static const char *const cures[] = {
        [UF2_NOT_UF2] = "pack a ROM with loadrom first",
        [UF2_OTHER_CHIP] = "pack a ROM with loadrom",
        [UF2_BAD_BLOCK] = "it is damaged, so pack it again",
        [UF2_INCOMPLETE] = "pack it again, or run what is there with --partial",
    };
    struct file file;
    if (!file_map(&file, options->image, false)) {
        return false;
    }
    size_t end;
    enum uf2_status status = uf2_load(file.bytes, file.size, flash->bytes, flash->size, &end);
    file_unmap(&file);
    if (status != UF2_OK && !(status == UF2_INCOMPLETE && options->partial)) {
        return complain("%s %s; %s", options->image, uf2_status_text(status), cures[status]);
    }
    if (end > flash->size) {
        complain("warning: %s is larger than the flash, so its end overwrites its start",
                 options->image);
    }
    return true;
}

/* Opening does not shorten the file, so a run that is killed leaves the chip as it was. */
static FILE *open_for_writing(const char *path)
{
    int descriptor = open(path, O_WRONLY | O_CREAT, ANYONE_READS_AND_WRITES);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!stream) {
        complain("cannot write %s: %s", path, strerror(errno));
    }
    return stream;
}

static bool can_be_written(const char *path)
{
    FILE *stream = open_for_writing(path);
    return stream && file_close(stream, path);
}

bool flash_file_load(struct flash_contents *flash, const struct options *options)
{
    const char *path = options->flash_file;
    bool is_blank = !path || is_missing_or_empty(path);
    return (is_blank ? load_blank : load_kept)(flash, options) && write_uf2(flash, options) &&
           (!path || can_be_written(path));
}

bool flash_file_store(const struct flash_contents *flash, const struct options *options)
{
    if (!options->flash_file) {
        return true;
    }
    FILE *stream = open_for_writing(options->flash_file);
    if (stream) {
        fwrite(flash->bytes, 1, flash->size, stream);
    }
    return stream && file_close(stream, options->flash_file);
}
