#include "saves/save_compact.h"

#include <string.h>

/* The largest saves take 9 and 46 sectors, and 130 and 700 records. */
enum {
    LONG_SRAM_SECTORS = 20,
    LONG_SRAM_RECORDS = 700,
    LONG_FLASH_SECTORS = 56,
    LONG_FLASH_RECORDS = 1100,
};

#define NO_OFFSET UINT32_MAX

struct compaction {
    struct save_writer *writer;
    struct save_compact_workspace *window;
    struct save_record fill; /* held back, in case the next bytes continue it */
    bool is_good;
};

bool save_is_long(const struct save *save)
{
    bool is_sram = save->key.medium == SAVE_IN_SRAM;
    return save->chain.length > (is_sram ? LONG_SRAM_SECTORS : LONG_FLASH_SECTORS) ||
           save->chain.records > (is_sram ? LONG_SRAM_RECORDS : LONG_FLASH_RECORDS);
}

bool save_has_history(const struct save *save)
{
    struct save_reader reader;
    uint32_t commits = save->chain.records;
    for (save_reader_start(&reader, save); save_reader_next(&reader);) {
        commits--;
    }
    return save->chain.length > 1 && commits > 1;
}

static bool is_covered(const struct save_compact_workspace *window, uint32_t at)
{
    return window->is_covered[at / 8] >> at % 8 & 1;
}

/* Plays the save into the window at `start`. Returns the first offset after it that a record has.
 */
static uint32_t read_window(const struct save *save, uint32_t start,
                            struct save_compact_workspace *window)
{
    const uint32_t end = start + SAVE_COMPACT_WINDOW;
    uint32_t next = NO_OFFSET;
    struct save_reader reader;
    memset(window->is_covered, 0, sizeof window->is_covered);
    for (save_reader_start(&reader, save); save_reader_next(&reader);) {
        if (reader.record.kind == SAVE_INFO) {
            continue;
        }
        uint32_t first = reader.record.offset;
        uint32_t last = first + reader.record.size;
        save_reader_apply(&reader, start, window->bytes, sizeof window->bytes);
        for (uint32_t at = first > start ? first : start; at < last && at < end; at++) {
            window->is_covered[(at - start) / 8] |= 1 << at % 8;
        }
        if (last > end && first < next) {
            next = first > end ? first : end;
        }
    }
    return next;
}

static void put(struct compaction *job, struct save_record record, const void *data)
{
    if (job->is_good && record.size > 0) {
        save_writer_add(job->writer, record, data);
        job->is_good = save_writer_flush(job->writer) == SAVE_STEP_DONE;
    }
}

static void put_run(struct compaction *job, uint32_t offset, const uint8_t *bytes, uint32_t size)
{
    struct save_record *fill = &job->fill;
    bool is_fill = save_is_all(bytes, size, bytes[0]);
    if (is_fill && fill->value == bytes[0] && fill->offset + fill->size == offset &&
        fill->size + size <= SAVE_MOST_FILL) {
        fill->size += size;
        return;
    }
    put(job, *fill, NULL);
    *fill = (struct save_record){SAVE_FILL, bytes[0], offset, is_fill ? size : 0};
    if (!is_fill) {
        put(job, (struct save_record){SAVE_WRITE, 0, offset, size}, bytes);
    }
}

static void put_window(struct compaction *job, uint32_t start)
{
    for (uint32_t at = 0; at < SAVE_COMPACT_WINDOW;) {
        uint32_t most = SAVE_MOST_DATA - at % SAVE_MOST_DATA;
        uint32_t size = 0;
        while (size < most && is_covered(job->window, at + size)) {
            size++;
        }
        if (size > 0) {
            put_run(job, start + at, job->window->bytes + at, size);
        }
        at += size > 0 ? size : 1;
    }
}

bool save_compact(struct save *save, struct save_compact_workspace *workspace)
{
    struct compaction job = {.writer = &workspace->writer, .window = workspace};
    save_read_info(save, &workspace->info);
    save_writer_init(job.writer, save, NOR_PAGE_SIZE);
    save_writer_begin(job.writer, true);
    save_writer_add_info(job.writer, &workspace->info);
    job.is_good = save_writer_flush(job.writer) == SAVE_STEP_DONE;
    for (uint32_t start = 0, next; start < SAVE_MOST_OFFSET && job.is_good; start = next) {
        start -= start % SAVE_COMPACT_WINDOW;
        next = read_window(save, start, workspace);
        put_window(&job, start);
    }
    put(&job, job.fill, NULL);
    return job.is_good && save_writer_finish(job.writer);
}
