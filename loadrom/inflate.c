#include "loadrom/inflate.h"

#include <zlib.h>

#define GZIP_MAGIC "\x1F\x8B\x08"

enum {
    ZLIB_RAW = -MAX_WBITS,
    ZLIB_GZIP = MAX_WBITS + 16,
    FIRST_ROOM = 64 * KB,
    PIECE_SIZE = 16 * KB,
};

bool inflate_is_gzip(struct source *file)
{
    return source_has_at(file, 0, GZIP_MAGIC);
}

static bool unpack(struct source *file, uint64_t offset, int wrapping, size_t limit,
                   struct blob *contents)
{
    uint8_t piece[PIECE_SIZE];
    z_stream stream = {0};
    int status = inflateInit2(&stream, wrapping);
    size_t size = 0;
    while (status == Z_OK && size <= limit) {
        if (stream.avail_in == 0 && offset < file->size) {
            uInt length =
                file->size - offset < PIECE_SIZE ? (uInt)(file->size - offset) : PIECE_SIZE;
            stream.next_in = piece;
            stream.avail_in = source_read(file, offset, piece, length) ? length : 0;
            offset += length;
        }
        if (size >= contents->size) {
            size_t room = FIRST_ROOM + 4 * size;
            blob_resize(contents, room <= limit ? room : limit + 1);
        }
        stream.next_out = contents->bytes + size;
        stream.avail_out = (uInt)(contents->size - size);
        status = inflate(&stream, Z_NO_FLUSH);
        size = contents->size - stream.avail_out;
        /* A gzip file may be several in a row. */
        if (status == Z_STREAM_END && wrapping == ZLIB_GZIP &&
            source_has_at(file, offset - stream.avail_in, GZIP_MAGIC)) {
            status = inflateReset(&stream);
        }
    }
    inflateEnd(&stream);
    blob_resize(contents, size);
    return status == Z_STREAM_END || size > limit;
}

bool inflate_gzip(struct source *file, size_t limit, struct blob *contents)
{
    return unpack(file, 0, ZLIB_GZIP, limit, contents);
}

bool inflate_raw(struct source *file, uint64_t offset, size_t limit, struct blob *contents)
{
    return unpack(file, offset, ZLIB_RAW, limit, contents);
}
