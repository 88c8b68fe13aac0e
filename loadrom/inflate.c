#include "loadrom/inflate.h"

#include <zlib.h>

enum {
    ZLIB_RAW = -MAX_WBITS,
    ZLIB_GZIP = MAX_WBITS + 16,
    FIRST_ROOM = 64 * KB
};

bool inflate_is_gzip(struct blob file)
{
    return blob_starts_with(file, "\x1F\x8B\x08");
}

/* A gzip file may be several in a row. */
static bool start_next_gzip(z_stream *stream)
{
    return inflate_is_gzip((struct blob){stream->next_in, stream->avail_in}) &&
           inflateReset(stream) == Z_OK;
}

bool inflate_blob(struct blob packed, enum wrapping wrapping, size_t limit, struct blob *contents)
{
    z_stream stream = {.next_in = packed.bytes, .avail_in = (uInt)packed.size};
    int status = inflateInit2(&stream, wrapping == WRAPPING_GZIP ? ZLIB_GZIP : ZLIB_RAW);
    size_t size = 0;
    while (status == Z_OK && size <= limit) {
        if (size >= contents->size) {
            size_t room = FIRST_ROOM + 4 * size;
            blob_resize(contents, room <= limit ? room : limit + 1);
        }
        stream.next_out = contents->bytes + size;
        stream.avail_out = (uInt)(contents->size - size);
        status = inflate(&stream, Z_NO_FLUSH);
        size = contents->size - stream.avail_out;
        if (status == Z_STREAM_END && wrapping == WRAPPING_GZIP && start_next_gzip(&stream)) {
            status = Z_OK;
        }
    }
    inflateEnd(&stream);
    blob_resize(contents, size);
    return status == Z_STREAM_END || size > limit;
}
