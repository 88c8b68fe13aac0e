/*
 * Reads the members of a zip archive or a gzip file, without holding either in memory. Any other
 * file is an archive whose one member is the file itself.
 *
 * No call returns a failure: look at archive->input.status.
 */
#ifndef STORAGE_ARCHIVE_ARCHIVE_H
#define STORAGE_ARCHIVE_ARCHIVE_H

#include "storage/archive/inflate.h"

enum {
    ARCHIVE_NAME_SIZE = 256
};

enum archive_format {
    ARCHIVE_PLAIN,
    ARCHIVE_GZIP,
    ARCHIVE_ZIP,
};

struct archive_member {
    char name[ARCHIVE_NAME_SIZE]; /* in a zip archive only. A longer one loses its start */
    uint32_t size;                /* UINT32_MAX for 4 GB or more */
    uint32_t crc, offset;
    uint16_t flags, method;
};

struct archive {
    struct input input;
    enum archive_format format;
    uint32_t first_entry, entry_count;
    uint32_t next_entry, entries_left;

    /* The member that is being read. */
    bool is_deflated;
    uint32_t left, crc, expected_crc;
    struct inflate inflate;
};

void archive_open(struct archive *archive, struct input_file file);

/* Returns false after the last member, or after a failure. */
bool archive_next(struct archive *archive, struct archive_member *member);
void archive_rewind(struct archive *archive);

void archive_begin(struct archive *archive, const struct archive_member *member);
/* As inflate_next. The call that reaches the member's end checks its CRC. */
void archive_read(struct archive *archive, uint8_t *window, uint32_t size);

#endif
