#include "loadrom/source.h"

#include <string.h>

enum {
    LONGEST_MAGIC = 8
};

static bool read_memory(const void *context, uint64_t offset, void *to, size_t size)
{
    memcpy(to, (const uint8_t *)context + offset, size);
    return true;
}

struct source source_in_memory(struct bytes contents)
{
    return (struct source){.read = read_memory, .context = contents.data, .size = contents.size};
}

static bool is_inside(const struct source *source, uint64_t offset, uint64_t size)
{
    return offset <= source->size && size <= source->size - offset;
}

bool source_read(struct source *source, uint64_t offset, void *to, size_t size)
{
    if (!is_inside(source, offset, size)) {
        return false;
    }
    if (size > 0 && !source->read(source->context, offset, to, size)) {
        source->has_failed = true;
    }
    return !source->has_failed;
}

bool source_load(struct source *source, uint64_t offset, uint64_t size, struct blob *contents)
{
    if (!is_inside(source, offset, size)) {
        return false;
    }
    blob_resize(contents, (size_t)size);
    return source_read(source, offset, contents->bytes, contents->size);
}

bool source_has_at(struct source *source, uint64_t offset, const char *magic)
{
    char found[LONGEST_MAGIC];
    size_t size = strlen(magic);
    return size <= sizeof found && source_read(source, offset, found, size) &&
           memcmp(found, magic, size) == 0;
}
