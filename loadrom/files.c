#include "loadrom/files.h"

#include <errno.h>
#include <string.h>

#include "image/uf2.h"
#include "loadrom/platform.h"

enum {
    FIRST_READ_SIZE = 256 * KB,
    BLOCKS_PER_WRITE = 128
};

FILE *file_open(const char *path, struct failure *failure)
{
    if (platform_path_kind(path) == PATH_FOLDER) {
        failure_set(failure, STATUS_REFUSED, "%s is a folder. Name one file in it.", path);
        return NULL;
    }
    FILE *file = platform_open(path, "rb");
    if (!file) {
        failure_set(failure, STATUS_REFUSED, "cannot open %s: %s.", path, strerror(errno));
    }
    return file;
}

bool file_read_on(FILE *file, const char *path, size_t limit, struct blob *contents,
                  struct failure *failure)
{
    /* A pipe has no size to ask for. */
    size_t size = contents->size;
    for (size_t room = FIRST_READ_SIZE; size <= limit && !feof(file) && !ferror(file); room *= 4) {
        blob_resize(contents, size + room <= limit ? size + room : limit + 1);
        size += fread(contents->bytes + size, 1, contents->size - size, file);
    }
    if (ferror(file)) {
        return refuse(failure, "cannot read %s: %s.", path, strerror(errno));
    }
    blob_resize(contents, size);
    return size > 0 || refuse(failure, "%s is empty. Copy or download it again.", path);
}

bool file_read(const char *path, size_t limit, struct blob *contents, struct failure *failure)
{
    FILE *file = file_open(path, failure);
    if (!file) {
        return false;
    }
    bool good = file_read_on(file, path, limit, contents, failure);
    fclose(file);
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

bool file_write_uf2(const char *path, struct blob image, struct failure *failure)
{
    enum path_kind kind = platform_path_kind(path);
    if (kind == PATH_FOLDER) {
        return refuse(failure, "the output %s is a folder. Give --output a file name.", path);
    }
    int error = kind == PATH_DEVICE ? write_and_close(platform_open(path, "wb"), image)
                                    : replace_file(path, image);
    if (error) {
        return fail(failure, "cannot write %s: %s. Choose another place with --output.", path,
                    strerror(error));
    }
    return true;
}
