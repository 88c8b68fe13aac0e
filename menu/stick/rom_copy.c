#include "menu/stick/rom_copy.h"

#include "image/crc32.h"
#include "recognise/sha1.h"

enum {
    /* To draw the bar takes longer than to program a page, and the chip would stand idle. */
    REPORT_STEP = 32 << 10
};

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static bool report_until_idle(struct rom_copy *copy, struct flash_device *flash, uint32_t done)
{
    bool goes_on;
    do {
        goes_on = copy->report(copy, done, true);
    } while (goes_on && flash->is_busy(flash));
    flash_finish(flash);
    return goes_on;
}

static bool erase_and_fill(struct rom_copy *copy, struct flash_device *flash, uint32_t done,
                           uint32_t size, struct sha1 *sha1)
{
    if (copy->fill_reads_flash && !copy->fill(copy, size)) {
        return false;
    }
    flash->begin_erase(flash, copy->place.offset + done, NOR_BLOCK_SIZE);
    if (!copy->fill_reads_flash && !copy->fill(copy, size)) {
        flash_finish(flash);
        return false;
    }
    sha1_add(sha1, copy->buffer, size);
    copy->crc = crc32_add(copy->crc, copy->buffer, size);
    return report_until_idle(copy, flash, done);
}

static bool program(struct rom_copy *copy, struct flash_device *flash, uint32_t done, uint32_t size)
{
    for (uint32_t at = 0; at < size; at += NOR_PAGE_SIZE) {
        flash->begin_program(flash, copy->place.offset + done + at, copy->buffer + at,
                             least(size - at, NOR_PAGE_SIZE));
        const bool goes_on =
            at % REPORT_STEP != REPORT_STEP / 2 || copy->report(copy, done + at, false);
        flash_finish(flash);
        if (!goes_on) {
            return false;
        }
    }
    return true;
}

enum copy_result rom_copy_run(struct rom_copy *copy, struct rom_cache *cache)
{
    struct sha1 sha1;
    sha1_init(&sha1);
    copy->crc = CRC32_START;
    for (uint32_t done = 0; done < copy->place.size; done += NOR_BLOCK_SIZE) {
        const uint32_t offset = copy->place.offset + done;
        const uint32_t size = least(copy->place.size - done, NOR_BLOCK_SIZE);
        rom_cache_vacate(cache, offset);
        if (!erase_and_fill(copy, cache->flash, done, size, &sha1) ||
            !program(copy, cache->flash, done, size)) {
            return COPY_STOPPED;
        }
        if (!flash_holds(cache->flash, offset, copy->buffer, size)) {
            copy->place = (struct flash_region){offset, NOR_BLOCK_SIZE};
            return COPY_WORN;
        }
    }
    sha1_digest(&sha1, copy->sha1);
    return COPY_DONE;
}
