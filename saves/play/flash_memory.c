#include "saves/play/flash_memory.h"

#include <stdatomic.h>
#include <string.h>

#include "saves/save_file.h"

enum {
    BLOCKS_IN_PAGE = FLASH_PAGE_SIZE / FLASH_BLOCK_SIZE,
    ERASED = 0xFF,
};

_Static_assert((int)FLASH_BLOCK_SIZE <= (int)SAVE_MOST_DATA, "a block is one record");
_Static_assert((int)FLASH_PAGE_SIZE == (int)SAVE_PAGE_SIZE, "save files are counted in its pages");

static struct flash_memory *flash_of(struct save_memory *memory)
{
    return (struct flash_memory *)memory;
}

static bool load_page(struct flash_chip *chip, const struct save_reader *reader, uint32_t page)
{
    const struct save_record *record = &reader->record;
    const uint32_t start = page * FLASH_PAGE_SIZE;
    if (page > chip->page_mask || !flash_chip_is_writable(chip, page)) {
        return false;
    }
    if (record->kind == SAVE_FILL && record->value == ERASED &&
        (chip->pages[page] == chip->blank ||
         (record->offset <= start && record->offset + record->size >= start + FLASH_PAGE_SIZE))) {
        flash_chip_erase_now(chip, page);
        return true;
    }
    uint8_t *bytes = flash_chip_page_in_ram(chip, page);
    if (bytes) {
        save_reader_apply(reader, start, bytes, FLASH_PAGE_SIZE);
    }
    return bytes != NULL;
}

static bool load(struct save_memory *memory, const struct save_reader *reader)
{
    const struct save_record *record = &reader->record;
    bool fits = true;
    for (uint32_t page = record->offset / FLASH_PAGE_SIZE;
         page * FLASH_PAGE_SIZE < record->offset + record->size; page++) {
        fits &= load_page(flash_of(memory)->chip, reader, page);
    }
    return fits;
}

static void finish_loading(struct save_memory *memory)
{
    struct flash_chip *chip = flash_of(memory)->chip;
    flash_chip_forget_changes(chip);
    flash_chip_show(chip);
}

static bool note_writes(struct flash_memory *flash)
{
    if (!flash->chip->has_changed) {
        return false;
    }
    flash->chip->has_changed = false;
    flash->was_written = true;
    return true;
}

static bool was_written(struct save_memory *memory)
{
    struct flash_memory *flash = flash_of(memory);
    note_writes(flash);
    bool result = flash->was_written;
    flash->was_written = false;
    return result;
}

/* The first flag that is set, from `from` on; or `count`. Flags are bytes, read four at a time. */
static uint32_t find_flag(const volatile uint8_t *flags, uint32_t from, uint32_t count)
{
    while (from < count) {
        if (from % sizeof(uint32_t) == 0 && *(const volatile uint32_t *)(flags + from) == 0) {
            from += sizeof(uint32_t);
        } else if (flags[from]) {
            break;
        } else {
            from++;
        }
    }
    return from;
}

/* Blocks that were captured since the erase would be lost under its record, so they come again. */
static bool capture_erase(struct flash_memory *flash, uint32_t page)
{
    struct flash_chip *chip = flash->chip;
    const uint32_t offset = page * FLASH_PAGE_SIZE;
    struct save_record *last = flash->count > 0 ? &flash->records[flash->count - 1] : NULL;
    if (last && last->offset + last->size == offset && last->size < SAVE_MOST_FILL) {
        last->size += FLASH_PAGE_SIZE;
    } else if (flash->count < FLASH_MEMORY_RECORDS) {
        flash->records[flash->count++] =
            (struct save_record){SAVE_FILL, ERASED, offset, FLASH_PAGE_SIZE};
    } else {
        return false;
    }
    chip->erased[page] = false;
    atomic_thread_fence(memory_order_seq_cst);
    const bus_location location = chip->pages[page];
    if (flash_chip_is_in_ram(chip, location)) {
        for (uint32_t i = 0; i < BLOCKS_IN_PAGE; i++) {
            chip->programmed[flash_chip_block_at(chip, location) + i] = true;
        }
    }
    return true;
}

/* Finds which page has the RAM at `location`. None has if it was erased since. */
static bool find_owner(struct flash_memory *flash, bus_location location)
{
    const struct flash_chip *chip = flash->chip;
    for (uint32_t i = 0; i <= chip->page_mask; i++) {
        const uint32_t page = (flash->last_owner + i) & chip->page_mask;
        if (chip->pages[page] == location) {
            flash->last_owner = page;
            return true;
        }
    }
    return false;
}

/* Programming only clears bits, so the FFh at either end of a block is no news. */
static void capture_block(struct flash_memory *flash, uint32_t block)
{
    struct flash_chip *chip = flash->chip;
    const bus_location page = chip->blank + (bus_location)block / BLOCKS_IN_PAGE * FLASH_PAGE_SIZE;
    const uint32_t start = block % BLOCKS_IN_PAGE * FLASH_BLOCK_SIZE;
    chip->programmed[block] = false;
    atomic_thread_fence(memory_order_seq_cst);
    if (!find_owner(flash, page)) {
        return;
    }
    uint8_t *data =
        memcpy(flash->data[flash->count], (const void *)(page + start), FLASH_BLOCK_SIZE);
    uint32_t first = 0, end = FLASH_BLOCK_SIZE;
    while (first < end && data[first] == ERASED) {
        first++;
    }
    while (first < end && data[end - 1] == ERASED) {
        end--;
    }
    if (first < end) {
        flash->records[flash->count++] = (struct save_record){
            SAVE_WRITE, 0, flash->last_owner * FLASH_PAGE_SIZE + start + first, end - first};
    }
}

/* These two return false if they had to leave something behind. */

static bool capture_erases(struct flash_memory *flash)
{
    const uint32_t count = flash->chip->page_mask + 1;
    uint32_t left = BLOCKS_IN_PAGE;
    for (uint32_t page = 0; (page = find_flag(flash->chip->erased, page, count)) < count; page++) {
        if (left-- == 0 || !capture_erase(flash, page)) {
            return false;
        }
    }
    return true;
}

static bool capture_blocks(struct flash_memory *flash)
{
    uint32_t left = FLASH_MEMORY_RECORDS - flash->count;
    for (uint32_t block = 0;
         (block = find_flag(flash->chip->programmed, block, FLASH_MOST_BLOCKS)) < FLASH_MOST_BLOCKS;
         block++) {
        if (left-- == 0) {
            return false;
        }
        capture_block(flash, block);
    }
    return true;
}

static enum save_capture capture(struct save_memory *memory)
{
    struct flash_memory *flash = flash_of(memory);
    flash->count = flash->taken = 0;
    note_writes(flash);
    bool has_all = capture_erases(flash) && capture_blocks(flash);
    atomic_thread_fence(memory_order_seq_cst);
    has_all &= !note_writes(flash);
    memory->captured = flash->count * FLASH_BLOCK_SIZE;
    return has_all ? SAVE_CAPTURE_EXACT : SAVE_CAPTURE_PARTIAL;
}

static bool take(struct save_memory *memory, struct save_record *record, const void **data)
{
    struct flash_memory *flash = flash_of(memory);
    if (flash->taken == flash->count) {
        return false;
    }
    *record = flash->records[flash->taken];
    *data = flash->data[flash->taken++] + record->offset % FLASH_BLOCK_SIZE;
    return true;
}

static void change_all(struct save_memory *memory)
{
    const struct flash_memory *flash = flash_of(memory);
    struct flash_chip *chip = flash->chip;
    for (uint32_t page = 0; page <= chip->page_mask; page++) {
        if (chip->pages[page] != flash_chip_new_page(chip, flash->mapper, page)) {
            chip->erased[page] = true;
        }
    }
}

struct save_memory *flash_memory_init(struct flash_memory *flash, const struct rom_mapper *mapper,
                                      struct flash_chip *chip)
{
    *flash = (struct flash_memory){
        .memory = {load, finish_loading, was_written, capture, take, change_all,
                   .blank = (uint8_t *)chip->blank},
        .mapper = mapper,
        .chip = chip,
    };
    return &flash->memory;
}
