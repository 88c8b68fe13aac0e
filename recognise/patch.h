/*
 * Applies an IPS or a BPS patch.
 *
 * The patched ROM comes out in order, in pieces of any size, so that the cartridge can program it
 * into flash while it reads the patch from a stick:
 *
 *   patch_open(&patch, file, source);
 *   while (patch.made < patch.target_size) { patch_next(&patch, stored, piece, size); store it; }
 */
#ifndef RECOGNISE_PATCH_H
#define RECOGNISE_PATCH_H

#include "recognise/span.h"

enum {
    PATCH_LARGEST_TARGET = 64 << 20,
    PATCH_MAGIC_SIZE = 5,
    PATCH_BUFFER_SIZE = 512,
};

enum patch_format {
    PATCH_NONE,
    PATCH_IPS,
    PATCH_BPS
};

enum patch_status {
    PATCH_OK,
    PATCH_UNKNOWN_FORMAT,
    PATCH_UNREADABLE, /* the file's `read` failed */
    PATCH_CUT_SHORT,
    PATCH_DAMAGED,
    PATCH_FOR_OTHER_ROM,   /* only a BPS patch can tell */
    PATCH_ALREADY_APPLIED, /* likewise */
    PATCH_TOO_LARGE,
};

struct patch_file {
    /* Copies bytes that lie inside the file. Offsets mostly rise, in steps of PATCH_BUFFER_SIZE. */
    bool (*read)(const void *context, uint32_t offset, uint8_t *to, uint32_t size);
    const void *context;
    uint32_t size;
};

/* Reads the file through a buffer. After a failure every byte reads 0. */
struct patch_reader {
    struct patch_file file;
    uint32_t offset;
    uint32_t end; /* to read from here on is to find the patch cut short */
    uint32_t buffer_offset;
    uint32_t buffered;
    enum patch_status status;
    uint8_t buffer[PATCH_BUFFER_SIZE];
};

struct ips_state {
    uint32_t first_record; /* the offset of the first one that is not wholly applied */
    uint32_t records_end;
    bool ascending;
};

struct bps_state {
    uint32_t action; /* the one under way */
    uint32_t left;   /* of its bytes */
    uint32_t source_offset;
    uint32_t target_offset;
    uint32_t crc; /* of what has been made */
    uint32_t target_crc;
};

/* Callers read the first three fields. */
struct patch {
    enum patch_format format;
    uint32_t target_size;
    uint32_t made;

    struct bytes source;
    struct patch_reader reader;
    union {
        struct ips_state ips;
        struct bps_state bps;
    };
};

/* Goes by a file's first PATCH_MAGIC_SIZE bytes. */
enum patch_format patch_format_of(struct bytes start);

struct patch_file patch_file_in_memory(struct bytes contents);

/* Reads the whole patch once, and checks all that can be checked before it is applied. */
enum patch_status patch_open(struct patch *patch, struct patch_file file, struct bytes source);

/* Puts the target's next `size` bytes, at most target_size - made, in `to`. `stored` shows the
 * bytes of all earlier calls, from which BPS copies. The last call checks BPS's checksum. */
enum patch_status patch_next(struct patch *patch, const uint8_t *stored, uint8_t *to,
                             uint32_t size);

/* A sentence or two with the cause and the cure, to follow the patch's name and a space. */
const char *patch_status_text(enum patch_status status);

#endif
