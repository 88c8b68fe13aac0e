/*
 * BPS. Numbers take 7 bits a byte, the lowest first.
 *
 *   "BPS1" | source size | target size | metadata size | metadata | actions | three CRC-32s
 *
 * The checksums are the source's, the target's, and that of the patch up to the last one.
 * An action is a number, (length - 1) * 4 + kind, and appends `length` bytes to the target.
 */
#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"
#include "recognise/patch_formats.h"

enum {
    MAGIC_SIZE = 4,
    CRC_SIZE = 4,
    FOOTER_SIZE = 3 * CRC_SIZE,
    SHORTEST_PATCH = MAGIC_SIZE + 3 + FOOTER_SIZE,
    LAST_DIGIT = 0x80,
};

enum action {
    SOURCE_READ, /* from the same offset in the source */
    TARGET_READ, /* from the patch */
    SOURCE_COPY, /* from the source, after a signed step from where the last one ended */
    TARGET_COPY, /* likewise from the target, perhaps overlapping what it appends */
};

static uint32_t read_number(struct patch_reader *reader)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 32; shift += 7) {
        uint8_t digit = patch_read_byte(reader);
        /* Each further byte counts from 1, so that a number has one encoding. */
        number += (uint64_t)((digit & ~LAST_DIGIT) + (shift > 0)) << shift;
        if (digit & LAST_DIGIT && number <= UINT32_MAX) {
            return (uint32_t)number;
        }
    }
    patch_fail(reader, PATCH_DAMAGED);
    return 0;
}

/* A step back past the start wraps to an offset that the caller finds too large. */
static uint32_t read_step(struct patch_reader *reader)
{
    uint32_t number = read_number(reader);
    return number & 1 ? 0 - (number >> 1) : number >> 1;
}

static bool lies_within(uint32_t offset, uint32_t length, size_t size)
{
    return offset <= size && length <= size - offset;
}

/* Reads the action that appends at `made`, and checks that it stays in bounds. */
static void begin_action(struct patch *patch, uint32_t made)
{
    struct patch_reader *reader = &patch->reader;
    struct bps_state *bps = &patch->bps;
    uint32_t number = read_number(reader);
    bps->action = number & 3;
    bps->left = (number >> 2) + 1;
    bool good = lies_within(made, bps->left, patch->target_size);
    if (bps->action == SOURCE_READ) {
        good &= lies_within(made, bps->left, patch->source.size);
    } else if (bps->action == SOURCE_COPY) {
        bps->source_offset += read_step(reader);
        good &= lies_within(bps->source_offset, bps->left, patch->source.size);
    } else if (bps->action == TARGET_COPY) {
        bps->target_offset += read_step(reader);
        good &= bps->target_offset < made;
    }
    if (!good) {
        patch_fail(reader, PATCH_DAMAGED);
    }
}

static void check_actions(struct patch *patch)
{
    struct patch_reader *reader = &patch->reader;
    struct bps_state *bps = &patch->bps;
    for (uint32_t made = 0; made < patch->target_size && patch_is_good(reader); made += bps->left) {
        begin_action(patch, made);
        patch_skip(reader, bps->action == TARGET_READ ? bps->left : 0);
        bps->source_offset += bps->action == SOURCE_COPY ? bps->left : 0;
        bps->target_offset += bps->action == TARGET_COPY ? bps->left : 0;
    }
    if (reader->offset != reader->end) {
        patch_fail(reader, PATCH_DAMAGED);
    }
}

static uint32_t crc_of_patch(struct patch_reader *reader)
{
    uint32_t crc = 0;
    uint32_t end = reader->end - CRC_SIZE;
    for (reader->offset = 0; reader->offset < end && patch_is_good(reader);) {
        uint8_t part[64];
        uint32_t size = end - reader->offset < sizeof part ? end - reader->offset : sizeof part;
        patch_read(reader, part, size);
        crc = crc32_zip_add(crc, part, size);
    }
    return crc;
}

void bps_open(struct patch *patch)
{
    struct patch_reader *reader = &patch->reader;
    if (reader->end < SHORTEST_PATCH) {
        patch_fail(reader, PATCH_CUT_SHORT);
        return;
    }
    uint32_t patch_crc = crc_of_patch(reader);
    uint8_t footer[FOOTER_SIZE];
    reader->offset = reader->end - FOOTER_SIZE;
    patch_read(reader, footer, FOOTER_SIZE);
    if (patch_crc != get_le32(footer + 2 * CRC_SIZE)) {
        patch_fail(reader, PATCH_DAMAGED);
    }

    reader->offset = MAGIC_SIZE;
    reader->end -= FOOTER_SIZE;
    uint32_t source_size = read_number(reader);
    patch->target_size = read_number(reader);
    patch_skip(reader, read_number(reader));
    uint32_t target_crc = get_le32(footer + CRC_SIZE);
    uint32_t crc = crc32_zip_add(0, patch->source.data, patch->source.size);
    if (source_size != patch->source.size || crc != get_le32(footer)) {
        bool applied = patch->target_size == patch->source.size && crc == target_crc;
        patch_fail(reader, applied ? PATCH_ALREADY_APPLIED : PATCH_FOR_OTHER_ROM);
    }
    if (patch->target_size > PATCH_LARGEST_TARGET) {
        patch_fail(reader, PATCH_TOO_LARGE);
    }

    uint32_t first_action = reader->offset;
    patch->bps = (struct bps_state){0};
    check_actions(patch);
    patch->bps = (struct bps_state){.target_crc = target_crc};
    reader->offset = first_action;
}

/* Appends `size` bytes of the action under way at `piece[at]`. */
static void continue_action(struct patch *patch, const uint8_t *stored, uint8_t *piece, uint32_t at,
                            uint32_t size)
{
    struct bps_state *bps = &patch->bps;
    switch (bps->action) {
    case SOURCE_READ:
        memcpy(piece + at, patch->source.data + patch->made + at, size);
        break;
    case TARGET_READ:
        patch_read(&patch->reader, piece + at, size);
        break;
    case SOURCE_COPY:
        memcpy(piece + at, patch->source.data + bps->source_offset, size);
        bps->source_offset += size;
        break;
    default:
        for (uint32_t i = 0; i < size; i++) {
            uint32_t from = bps->target_offset++;
            piece[at + i] = from < patch->made ? stored[from] : piece[from - patch->made];
        }
    }
    bps->left -= size;
}

void bps_next(struct patch *patch, const uint8_t *stored, uint8_t *to, uint32_t size)
{
    struct bps_state *bps = &patch->bps;
    for (uint32_t at = 0; at < size;) {
        if (bps->left == 0) {
            begin_action(patch, patch->made + at);
        }
        if (!patch_is_good(&patch->reader)) {
            return;
        }
        uint32_t taken = bps->left < size - at ? bps->left : size - at;
        continue_action(patch, stored, to, at, taken);
        at += taken;
    }
    bps->crc = crc32_zip_add(bps->crc, to, size);
    if (patch->made + size == patch->target_size && bps->crc != bps->target_crc) {
        patch_fail(&patch->reader, PATCH_DAMAGED);
    }
}
