#include "saves/save_store.h"

#include <assert.h>

enum save_header_status save_store_read_header(const struct save_store *store, uint32_t sector,
                                               struct save_header *header)
{
    _Alignas(uint32_t) uint8_t bytes[SAVE_HEADER_SIZE];
    store->flash->read(store->flash, save_store_offset(store, sector), bytes, sizeof bytes);
    return save_header_decode(bytes, header);
}

static void note_header(struct save_store *store, uint32_t sector, const struct save_header *header)
{
    store->tags[sector] = header->key.sha1[0];
    store->serials[sector] = header->serial;
    if (header->serial > store->last_serial) {
        store->last_serial = header->serial;
        store->next = sector + 1;
    }
}

/* An erase that was cut short can leave cells that read FFh today and not next year. So a blank
 * sector is trusted only while the first round of the circle has not come past it. */
void save_store_open(struct save_store *store, struct flash_device *flash,
                     struct flash_region region)
{
    static const uint8_t states[] = {
        [SAVE_HEADER_BLANK] = SAVE_SECTOR_UNTOUCHED, [SAVE_HEADER_ERASED] = SAVE_SECTOR_ERASED,
        [SAVE_HEADER_GOOD] = SAVE_SECTOR_IN_USE,     [SAVE_HEADER_RETIRED] = SAVE_SECTOR_GARBAGE,
        [SAVE_HEADER_TOO_NEW] = SAVE_SECTOR_TOO_NEW, [SAVE_HEADER_JUNK] = SAVE_SECTOR_GARBAGE,
    };
    assert((region.offset | region.size) % NOR_SECTOR_SIZE == 0);
    assert(region.size <= SAVE_MOST_SECTORS * NOR_SECTOR_SIZE);
    store->flash = flash;
    store->top = region.offset + region.size;
    store->count = region.size / NOR_SECTOR_SIZE;
    store->last_serial = store->next = 0;
    store->erasing = SAVE_NO_SECTOR;

    bool circle_came_past = false;
    for (uint32_t sector = store->count; sector-- > 0;) {
        struct save_header header;
        enum save_header_status status = save_store_read_header(store, sector, &header);
        if (status == SAVE_HEADER_BLANK && circle_came_past) {
            status = SAVE_HEADER_JUNK;
        } else if (status != SAVE_HEADER_BLANK && status != SAVE_HEADER_JUNK) {
            circle_came_past = true;
            if (status != SAVE_HEADER_ERASED) {
                note_header(store, sector, &header);
            }
        }
        store->states[sector] = states[status];
    }
}

bool save_store_is_blank(const struct save_store *store, uint32_t sector, uint32_t position,
                         uint32_t end)
{
    uint32_t words[32];
    uint32_t all = UINT32_MAX;
    for (uint32_t size; position < end && all == UINT32_MAX; position += size) {
        size = end - position < sizeof words ? end - position : sizeof words;
        store->flash->read(store->flash, save_store_offset(store, sector) + position, words, size);
        for (uint32_t i = 0; i < size / sizeof *words; i++) {
            all &= words[i];
        }
    }
    return all == UINT32_MAX;
}

uint32_t save_store_count(const struct save_store *store, uint32_t states)
{
    uint32_t count = 0;
    for (uint32_t sector = 0; sector < store->count; sector++) {
        count += (store->states[sector] & states) != 0;
    }
    return count;
}

int save_store_find(const struct save_store *store, uint32_t states)
{
    for (uint32_t i = store->next; i < store->next + store->count; i++) {
        uint32_t sector = i < store->count ? i : i - store->count;
        if (store->states[sector] & states) {
            return (int)sector;
        }
    }
    return SAVE_NO_SECTOR;
}

void save_store_begin_retiring(struct save_store *store, uint32_t sector)
{
    static const uint8_t zeroes[SAVE_MARK_SIZE] = {0};
    store->states[sector] = SAVE_SECTOR_GARBAGE;
    store->flash->begin_program(store->flash,
                                save_store_offset(store, sector) + SAVE_RETIRED_OFFSET, zeroes,
                                sizeof zeroes);
}

/* Never a 64 KB block: after a reset the boot ROM would not wait that long for the chip. */
bool save_store_begin_erasing(struct save_store *store)
{
    assert(store->erasing == SAVE_NO_SECTOR);
    store->erasing = save_store_find(store, SAVE_SECTORS_TO_ERASE);
    if (store->erasing == SAVE_NO_SECTOR) {
        return false;
    }
    store->flash->begin_erase(store->flash, save_store_offset(store, store->erasing),
                              NOR_SECTOR_SIZE);
    return true;
}

bool save_store_is_erasing(struct save_store *store)
{
    struct flash_device *flash = store->flash;
    if (store->erasing == SAVE_NO_SECTOR) {
        return false;
    }
    if (flash->is_busy(flash)) {
        return true;
    }
    if (store->states[store->erasing] == SAVE_SECTOR_ERASED) {
        store->erasing = SAVE_NO_SECTOR;
        return false;
    }
    store->states[store->erasing] = SAVE_SECTOR_ERASED;
    flash->begin_program(flash, save_store_offset(store, store->erasing) + SAVE_MAGIC_OFFSET,
                         save_magic, sizeof save_magic);
    return true;
}

bool save_store_erase_one(struct save_store *store)
{
    bool has_begun = save_store_begin_erasing(store);
    while (save_store_is_erasing(store)) {
    }
    return has_begun;
}
