#include "loadrom/cli/files.h"

#include <errno.h>
#include <string.h>

#include "image/uf2.h"
#include "loadrom/cli/platform.h"
#include "loadrom/inspect.h"
#include "loadrom/unpack.h"
#include "loadrom/zip.h"

enum {
    PIPE_READ_SIZE = 256 * KB,
    LARGEST_PIPED_FILE = INSPECT_LARGEST_UF2,
    BLOCKS_PER_WRITE = 128
};

static bool read_stream(const void *context, uint64_t offset, void *to, size_t size)
{
    const struct open_file *file = context;
    return platform_seek(file->stream, offset) && fread(to, 1, size, file->stream) == size;
}

static bool read_pipe(struct open_file *file)
{
    struct blob *piped = &file->piped;
    size_t size = 0;
    size_t limit = LARGEST_PIPED_FILE;
    while (size <= limit && !feof(file->stream) && !ferror(file->stream)) {
        blob_resize(piped, size + PIPE_READ_SIZE);
        size += fread(piped->bytes + size, 1, PIPE_READ_SIZE, file->stream);
        file->source = source_in_memory((struct bytes){piped->bytes, size});
        limit = zip_has_magic(&file->source) ? UNPACK_LARGEST_ARCHIVE : limit;
    }
    return !ferror(file->stream);
}

bool file_open(struct open_file *file, const char *path, struct failure *failure)
{
    enum path_kind kind = platform_path_kind(path);
    if (kind == PATH_FOLDER) {
        return refuse(failure, "%s is a folder. Name one file in it.", path);
    }
    file->stream = platform_open(path, "rb");
    if (!file->stream) {
        return refuse(failure, "cannot open %s: %s.", path, strerror(errno));
    }
    file->source = (struct source){.read = read_stream, .context = file};
    bool good =
        kind == PATH_FILE ? platform_file_size(file->stream, &file->source.size) : read_pipe(file);
    return good || refuse(failure, "cannot read %s: %s.", path, strerror(errno));
}

void file_close(struct open_file *file)
{
    if (file->stream) {
        fclose(file->stream);
    }
    blob_free(&file->piped);
    *file = (struct open_file){0};
}

static bool load(struct source *file, const char *path, size_t limit, struct blob *contents,
                 struct failure *failure)
{
    if (file->size == 0) {
        return refuse(failure, "%s is empty. Copy or download it again.", path);
    }
    if (file->size > limit) {
        return refuse(failure, "%s is too large: over %zu KB.", path, limit / KB);
    }
    return source_load(file, 0, file->size, contents) ||
           refuse(failure, "cannot read %s: %s.", path, strerror(errno));
}

bool file_read(const char *path, size_t limit, struct blob *contents, struct failure *failure)
{
    struct open_file file = {0};
    bool good =
        file_open(&file, path, failure) && load(&file.source, path, limit, contents, failure);
    file_close(&file);
    return good;
}

bool file_write_blocks(FILE *file, struct blob image, uint32_t first, uint32_t count)
{
    uint8_t blocks[BLOCKS_PER_WRITE][UF2_BLOCK_SIZE];
    for (uint32_t done = 0; done < count;) {
        uint32_t batch = 0;
        for (; batch < BLOCKS_PER_WRITE && done < count; batch++, done++) {
            uf2_encode_block(blocks[batch], image.bytes, image.size, first + done);
        }
        if (fwrite(blocks, UF2_BLOCK_SIZE, batch, file) != batch) {
            return false;
        }
    }
    return true;
}

/* Returns 0, or the first error. */
static int write_and_close(FILE *file, struct blob image)
{
    if (!file) {
        return errno;
    }
    bool written =
        file_write_blocks(file, image, 0, uf2_block_count(image.size)) && platform_sync(file);
    int error = written ? 0 : errno;
    return fclose(file) == 0 || error ? error : errno;
}

static int replace_file(const char *path, struct blob image)
{
    int error = write_and_close(platform_open_draft(path), image);
    if (!error && !platform_publish_draft()) {
        error = errno;
    }
    if (error) {
        platform_discard_draft();
    }
    return error;
}

bool file_may_be_replaced(const char *path, struct failure *failure)
{
    enum path_kind kind = platform_path_kind(path);
    if (kind == PATH_FOLDER) {
        return refuse(failure, "the output %s is a folder. Give --output a file name.", path);
    }
    struct open_file file = {0};
    bool is_expendable = kind == PATH_FILE ? file_open(&file, path, failure) &&
                                                 (!file.source.size || inspect_is_uf2(&file.source))
                                           : kind != PATH_DISK;
    file_close(&file);
    return is_expendable || refuse(failure,
                                   "%s exists and is not a UF2 file, so it is not overwritten. "
                                   "Give --output (-o) a new name, such as games.uf2.",
                                   path);
}

bool file_write_uf2(const char *path, struct blob image, struct failure *failure)
{
    enum path_kind kind = platform_path_kind(path);
    int error = kind == PATH_DEVICE ? write_and_close(platform_open(path, "wb"), image)
                                    : replace_file(path, image);
    if (error) {
        return fail(failure, "cannot write %s: %s. Choose another place with --output.", path,
                    strerror(error));
    }
    return true;
}
