/*
 * The records of a zip archive, after PKWARE's APPNOTE.TXT. Only its two readers include this: the
 * cartridge's in archive.c, which has no heap, and loadrom's, which adds Unicode names and zlib.
 *
 *   | local | data | local | data | ... | entry | entry | ... | end64 | locator | end | comment |
 */
#ifndef STORAGE_ARCHIVE_ZIP_FORMAT_H
#define STORAGE_ARCHIVE_ZIP_FORMAT_H

#include "image/bytes.h"

#define MAGIC_LOCAL   "PK\3\4"
#define MAGIC_ENTRY   "PK\1\2"
#define MAGIC_END     "PK\5\6"
#define MAGIC_END64   "PK\6\6"
#define MAGIC_LOCATOR "PK\6\7"

/* Comes first in an archive that was meant for several disks, and fitted on one. */
#define MAGIC_SPANNED "PK00"

enum {
    FLAG_ENCRYPTED = 1 << 0,
    METHOD_STORED = 0,
    METHOD_DEFLATED = 8,
    EXTRA_ZIP64 = 0x0001,
    EXTRA_UNICODE_NAME = 0x7075,
};

/* Offsets in each kind of record. */
enum {
    LOCAL_NAME_LENGTH = 26,
    LOCAL_EXTRA_LENGTH = 28,
    LOCAL_SIZE = 30,

    ENTRY_FLAGS = 8,
    ENTRY_METHOD = 10,
    ENTRY_CRC = 16,
    ENTRY_PACKED_SIZE = 20,
    ENTRY_FULL_SIZE = 24,
    ENTRY_NAME_LENGTH = 28,
    ENTRY_EXTRA_LENGTH = 30,
    ENTRY_COMMENT_LENGTH = 32,
    ENTRY_OFFSET = 42,
    ENTRY_SIZE = 46,

    END_COUNT = 10,
    END_DIRECTORY = 16,
    END_SIZE = 22,

    LOCATOR_END64 = 8,
    LOCATOR_SIZE = 20,

    END64_COUNT = 32,
    END64_DIRECTORY = 48,
    END64_SIZE = 56,

    EXTRA_LENGTH = 2,
    EXTRA_DATA = 4,
};

/* The name and the extras, which lie between a local record and its data. */
static inline uint32_t zip_local_tail_size(const uint8_t local[LOCAL_SIZE])
{
    return (uint32_t)get_le16(local + LOCAL_NAME_LENGTH) + get_le16(local + LOCAL_EXTRA_LENGTH);
}

#endif
