#include "menu/settings_store.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"

enum {
    FORMAT_VERSION = 1,
    HEADER_SLOT = 0,
    HEADER_VERSION = 0, /* offsets in the header's values */
    HEADER_GENERATION = 1,
    NOT_FOUND = HEADER_SLOT,
    GAME_TAG = 0x8000,
    WRITE_ATTEMPTS = 3,
};

static const char header_magic[20] = "Daybreak settings";

struct slot {
    struct settings_record record;
    uint8_t crc[4];
};

_Static_assert(sizeof(struct slot) == SETTINGS_SLOT_SIZE, "a slot has no padding");

static bool is_all(const void *bytes, size_t size, uint8_t value)
{
    for (const uint8_t *byte = bytes; size > 0; size--) {
        if (*byte++ != value) {
            return false;
        }
    }
    return true;
}

static bool is_for_a_game(const struct settings_record *record)
{
    return record->kind >= SETTINGS_FOR_A_GAME;
}

static size_t key_size(const struct settings_record *record)
{
    return is_for_a_game(record) ? offsetof(struct settings_record, values) : sizeof record->kind;
}

/* Such a record says the same as none. */
static bool is_empty(const struct settings_record *record)
{
    return is_all((const uint8_t *)record + key_size(record), sizeof *record - key_size(record), 0);
}

static uint16_t tag_of(const struct settings_record *record)
{
    return is_for_a_game(record) ? GAME_TAG | get_le16(record->sha1) : record->kind;
}

static uint32_t crc_of(const struct settings_record *record)
{
    return crc32_add(CRC32_START, (const uint8_t *)record, sizeof *record);
}

static bool is_intact(const struct slot *slot)
{
    return get_le32(slot->crc) == crc_of(&slot->record);
}

static uint32_t slot_offset(const struct settings_store *store, uint32_t bank, uint32_t index)
{
    return store->region.offset + bank * SETTINGS_BANK_SIZE + index * SETTINGS_SLOT_SIZE;
}

static struct slot read_slot(const struct settings_store *store, uint32_t bank, uint32_t index)
{
    struct slot slot;
    flash_finish(store->flash);
    store->flash->read(store->flash, slot_offset(store, bank, index), &slot, sizeof slot);
    return slot;
}

/* Returns false if the cells did not take it. */
static bool write_slot(struct settings_store *store, uint32_t bank, uint32_t index,
                       const struct settings_record *record)
{
    struct slot slot = {.record = *record};
    put_le32(slot.crc, crc_of(record));
    store->flash->program(store->flash, slot_offset(store, bank, index), &slot, sizeof slot);
    struct slot written = read_slot(store, bank, index);
    return memcmp(&slot, &written, sizeof slot) == 0;
}

static uint32_t find(const struct settings_store *store, const struct settings_record *key)
{
    uint16_t tag = tag_of(key);
    for (uint32_t index = HEADER_SLOT + 1; index < store->end; index++) {
        if (store->tags[index] == tag) {
            struct slot slot = read_slot(store, store->bank, index);
            if (memcmp(&slot.record, key, key_size(key)) == 0) {
                return index;
            }
        }
    }
    return NOT_FOUND;
}

static void note_newest(struct settings_store *store, uint32_t index,
                        const struct settings_record *record)
{
    store->tags[find(store, record)] = 0;
    store->tags[index] = is_empty(record) ? 0 : tag_of(record);
}

static void index_bank(struct settings_store *store)
{
    memset(store->tags, 0, sizeof store->tags);
    store->end = HEADER_SLOT + 1;
    for (uint32_t index = store->end; index < SETTINGS_SLOTS; index++) {
        struct slot slot = read_slot(store, store->bank, index);
        if (!is_all(&slot, sizeof slot, 0xFF)) {
            if (is_intact(&slot)) {
                note_newest(store, index, &slot.record);
            }
            store->end = index + 1;
        }
    }
}

void settings_store_open(struct settings_store *store, struct flash_device *flash,
                         struct flash_region region)
{
    memset(store, 0, sizeof *store);
    store->flash = flash;
    store->region = region;
    store->bank = 1; /* so that the first to be used is bank 0 */
    if (region.size < 2 * SETTINGS_BANK_SIZE) {
        store->status = SETTINGS_NO_REGION;
        return;
    }
    for (uint32_t bank = 0; bank < 2; bank++) {
        struct slot header = read_slot(store, bank, HEADER_SLOT);
        uint32_t generation = get_le32(header.record.values + HEADER_GENERATION);
        if (is_intact(&header) && generation > store->generation &&
            memcmp(header.record.sha1, header_magic, sizeof header_magic) == 0) {
            bool is_known = header.record.values[HEADER_VERSION] == FORMAT_VERSION;
            store->status = is_known ? SETTINGS_OK : SETTINGS_TOO_NEW;
            store->generation = generation;
            store->bank = bank;
        }
    }
    if (store->generation > 0 && store->status == SETTINGS_OK) {
        index_bank(store);
    }
}

void settings_store_read(const struct settings_store *store, struct settings_record *record)
{
    uint32_t index = find(store, record);
    if (index == NOT_FOUND) {
        memset((uint8_t *)record + key_size(record), 0, sizeof *record - key_size(record));
    } else {
        *record = read_slot(store, store->bank, index).record;
    }
}

static void erase_bank(struct settings_store *store, uint32_t bank)
{
    const uint32_t slots_in_a_sector = NOR_SECTOR_SIZE / SETTINGS_SLOT_SIZE;
    for (uint32_t index = 0; index < SETTINGS_SLOTS; index++) {
        struct slot slot = read_slot(store, bank, index);
        if (!is_all(&slot, sizeof slot, 0xFF)) {
            uint32_t first = index - index % slots_in_a_sector;
            store->flash->erase(store->flash, slot_offset(store, bank, first), NOR_SECTOR_SIZE);
            index = first + slots_in_a_sector - 1;
        }
    }
}

/* Writes at `*end` or, past worn cells, soon after. Leaves `*end` after the last slot it tried. */
static bool append(struct settings_store *store, uint32_t bank, uint32_t *end,
                   const struct settings_record *record)
{
    for (int attempt = 0; attempt < WRITE_ATTEMPTS && *end < SETTINGS_SLOTS; attempt++) {
        if (write_slot(store, bank, (*end)++, record)) {
            return true;
        }
    }
    return false;
}

/* Copies the records that count to the other bank, which takes over when it gets its header. */
static bool change_banks(struct settings_store *store)
{
    uint32_t bank = !store->bank;
    uint32_t end = HEADER_SLOT + 1;
    erase_bank(store, bank);
    for (uint32_t index = end; index < store->end; index++) {
        if (store->tags[index]) {
            struct slot slot = read_slot(store, store->bank, index);
            if (!append(store, bank, &end, &slot.record)) {
                return false;
            }
        }
    }
    struct settings_record header = {.values = {[HEADER_VERSION] = FORMAT_VERSION}};
    memcpy(header.sha1, header_magic, sizeof header_magic);
    put_le32(header.values + HEADER_GENERATION, store->generation + 1);
    if (!write_slot(store, bank, HEADER_SLOT, &header)) {
        return false;
    }
    store->bank = bank;
    store->generation++;
    index_bank(store);
    return true;
}

static uint32_t count_games(const struct settings_store *store)
{
    uint32_t count = 0;
    for (uint32_t index = 0; index < store->end; index++) {
        count += store->tags[index] >= GAME_TAG;
    }
    return count;
}

enum settings_status settings_store_write(struct settings_store *store,
                                          const struct settings_record *record)
{
    struct settings_record old = *record;
    settings_store_read(store, &old);
    if (store->status != SETTINGS_OK || memcmp(&old, record, sizeof old) == 0) {
        return store->status;
    }
    if (is_for_a_game(record) && is_empty(&old) && count_games(store) >= SETTINGS_MOST_GAMES) {
        return SETTINGS_FULL;
    }
    bool has_room = store->end > HEADER_SLOT && store->end + WRITE_ATTEMPTS <= SETTINGS_SLOTS;
    if ((!has_room && !change_banks(store)) || !append(store, store->bank, &store->end, record)) {
        return SETTINGS_WORN;
    }
    note_newest(store, store->end - 1, record);
    return SETTINGS_OK;
}
