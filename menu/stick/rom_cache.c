#include "menu/stick/rom_cache.h"

#include <string.h>

#include "image/bytes.h"
#include "image/crc32.h"

#define MAGIC "Daybreak ROMs\0\0"

enum {
    BANKS = 2,
    MOST_BLOCKS = IMAGE_FLASH_LIMIT / NOR_BLOCK_SIZE,

    HEADER_VERSION = 16,
    HEADER_GENERATION = 20,
    HEADER_CHECK = 24,
    HEADER_SIZE = 28,

    /* The costs of erasing a block. Between these, it is the slot of the block's ROM. */
    COST_OF_FREE = 0,
    COST_OF_WORN = ROM_CACHE_SLOTS,
    COST_OF_AVOIDED,
};

static uint32_t slot_offset(const struct rom_cache *cache, uint32_t bank, uint32_t slot)
{
    return cache->space.offset + cache->space.size + bank * NOR_BLOCK_SIZE +
           slot * CACHE_RECORD_SIZE;
}

static void make_header(uint8_t header[HEADER_SIZE], uint32_t generation)
{
    memcpy(header, MAGIC, sizeof MAGIC);
    put_le32(header + HEADER_VERSION, ROM_CACHE_VERSION);
    put_le32(header + HEADER_GENERATION, generation);
    put_le32(header + HEADER_CHECK, crc32_add(CRC32_START, header, HEADER_CHECK));
}

/* 0 for a bank that is blank, damaged or of another version. */
static uint32_t generation_of(const struct rom_cache *cache, uint32_t bank)
{
    uint8_t header[HEADER_SIZE];
    uint8_t expected[HEADER_SIZE];
    cache->flash->read(cache->flash, slot_offset(cache, bank, 0), header, sizeof header);
    make_header(expected, get_le32(header + HEADER_GENERATION));
    return memcmp(header, expected, HEADER_SIZE) == 0 ? get_le32(header + HEADER_GENERATION) : 0;
}

static const uint8_t *read_slot(struct rom_cache *cache, uint32_t slot)
{
    rom_cache_read_field(cache, slot, CACHE_AT_STATE, cache->bytes, sizeof cache->bytes);
    return cache->bytes;
}

static void write_slot(struct rom_cache *cache, uint32_t bank, uint32_t slot, uint32_t size)
{
    cache->flash->program(cache->flash, slot_offset(cache, bank, slot), cache->bytes, size);
}

static bool is_blank(const uint8_t *bytes)
{
    return bytes[0] == 0xFF && memcmp(bytes, bytes + 1, CACHE_RECORD_SIZE - 1) == 0;
}

/* A larger image may have taken a ROM's blocks. */
static bool is_in_space(const struct rom_cache *cache, const uint8_t *bytes)
{
    const struct flash_region place = {get_le32(bytes + CACHE_AT_OFFSET),
                                       get_le32(bytes + CACHE_AT_SIZE)};
    const uint32_t start = place.offset - cache->space.offset;
    return place.size == 0 || (start % NOR_BLOCK_SIZE == 0 && start < cache->space.size &&
                               place.size <= cache->space.size - start);
}

static void load(struct rom_cache *cache)
{
    const uint32_t generations[BANKS] = {generation_of(cache, 0), generation_of(cache, 1)};
    cache->bank = generations[1] > generations[0];
    cache->generation = generations[cache->bank];
    cache->revision++;
    memset(cache->kinds, 0, sizeof cache->kinds);
    for (cache->next_slot = cache->generation ? 1 : ROM_CACHE_SLOTS;
         cache->next_slot < ROM_CACHE_SLOTS; cache->next_slot++) {
        const uint8_t *bytes = read_slot(cache, cache->next_slot);
        if (is_blank(bytes)) {
            break;
        }
        if (cache_record_is_valid(bytes) && is_in_space(cache, bytes)) {
            cache->kinds[cache->next_slot] = bytes[CACHE_AT_KIND];
        } else if (bytes[CACHE_AT_STATE] == CACHE_RECORD_LIVE) {
            /* Or it would come back to life under a smaller image. */
            rom_cache_remove(cache, cache->next_slot);
        }
    }
}

/* The old bank counts until the new one's header has been written. */
static void change_bank(struct rom_cache *cache)
{
    const uint32_t bank = !cache->bank;
    cache->flash->erase(cache->flash, slot_offset(cache, bank, 0), NOR_BLOCK_SIZE);
    for (uint32_t from = 1, to = 1; from < ROM_CACHE_SLOTS; from++) {
        if (cache->kinds[from]) {
            read_slot(cache, from);
            write_slot(cache, bank, to++, CACHE_RECORD_SIZE);
        }
    }
    make_header(cache->bytes, cache->generation + 1);
    write_slot(cache, bank, 0, HEADER_SIZE);
    load(cache);
}

static uint32_t find_below(const struct rom_cache *cache, uint32_t end, enum cache_field field,
                           const uint8_t *value, uint32_t size)
{
    for (uint32_t slot = end; slot-- > 1;) {
        uint8_t stored[IMAGE_SHA1_SIZE];
        if (cache->kinds[slot]) {
            rom_cache_read_field(cache, slot, field, stored, size);
            if (memcmp(stored, value, size) == 0) {
                return slot;
            }
        }
    }
    return ROM_CACHE_NO_SLOT;
}

/* The end of rom_cache_put, which a power cut may have left undone. */
static void remove_superseded(struct rom_cache *cache)
{
    const uint32_t latest = cache->next_slot - 1;
    if (!cache->kinds[latest]) {
        return;
    }
    uint8_t key[IMAGE_SHA1_SIZE];
    rom_cache_read_field(cache, latest, CACHE_AT_KEY, key, sizeof key);
    rom_cache_remove(cache, find_below(cache, latest, CACHE_AT_KEY, key, sizeof key));
    for (uint32_t slot = latest, count = 0; slot; slot--) {
        if (cache->kinds[slot] && ++count > ROM_CACHE_MOST_RECORDS) {
            rom_cache_remove(cache, slot);
        }
    }
}

static struct flash_region place_of(const struct rom_cache *cache, uint32_t slot)
{
    uint8_t bytes[8] = {0};
    if (cache->kinds[slot]) {
        rom_cache_read_field(cache, slot, CACHE_AT_OFFSET, bytes, sizeof bytes);
    }
    return (struct flash_region){get_le32(bytes), get_le32(bytes + 4)};
}

static void set_cost(const struct rom_cache *cache, uint8_t *costs, struct flash_region place,
                     uint32_t cost)
{
    for (uint32_t at = 0; at < place.size; at += NOR_BLOCK_SIZE) {
        costs[(place.offset - cache->space.offset + at) / NOR_BLOCK_SIZE] = (uint8_t)cost;
    }
}

void rom_cache_open(struct rom_cache *cache, struct flash_device *flash, struct flash_region region)
{
    *cache = (struct rom_cache){.flash = flash};
    if (region.size > BANKS * NOR_BLOCK_SIZE) {
        cache->space = (struct flash_region){region.offset, region.size - BANKS * NOR_BLOCK_SIZE};
        load(cache);
        remove_superseded(cache);
    }
}

void rom_cache_read(struct rom_cache *cache, uint32_t slot, struct cache_record *record)
{
    cache_record_decode(record, read_slot(cache, slot));
}

void rom_cache_read_field(const struct rom_cache *cache, uint32_t slot, enum cache_field field,
                          void *to, uint32_t size)
{
    cache->flash->read(cache->flash, slot_offset(cache, cache->bank, slot) + field, to, size);
}

uint32_t rom_cache_find_hash(const struct rom_cache *cache, enum cache_field field,
                             const uint8_t hash[IMAGE_SHA1_SIZE])
{
    return find_below(cache, cache->next_slot, field, hash, IMAGE_SHA1_SIZE);
}

uint32_t rom_cache_find_number(const struct rom_cache *cache, enum cache_field field,
                               uint32_t number)
{
    uint8_t bytes[4];
    put_le32(bytes, number);
    return find_below(cache, cache->next_slot, field, bytes, sizeof bytes);
}

void rom_cache_put(struct rom_cache *cache, const struct cache_record *record)
{
    if (cache->space.size == 0) {
        return;
    }
    if (cache->next_slot == ROM_CACHE_SLOTS) {
        change_bank(cache);
    }
    cache_record_encode(record, cache->bytes);
    /* The slot before may hold this very record. A slot may also fail to take it. */
    while (!flash_holds(cache->flash, slot_offset(cache, cache->bank, cache->next_slot - 1),
                        cache->bytes, CACHE_RECORD_SIZE)) {
        if (cache->next_slot == ROM_CACHE_SLOTS) {
            return;
        }
        write_slot(cache, cache->bank, cache->next_slot++, CACHE_RECORD_SIZE);
    }
    cache->kinds[cache->next_slot - 1] = (uint8_t)record->kind;
    cache->revision++;
    remove_superseded(cache);
}

void rom_cache_remove(struct rom_cache *cache, uint32_t slot)
{
    if (slot != ROM_CACHE_NO_SLOT) {
        cache->flash->program(cache->flash, slot_offset(cache, cache->bank, slot), &(uint8_t){0},
                              1);
        cache->kinds[slot] = 0;
        cache->revision++;
    }
}

bool rom_cache_choose(const struct rom_cache *cache, struct flash_region *place,
                      struct flash_region avoid)
{
    if (place->size > cache->space.size) {
        return false;
    }
    uint8_t costs[MOST_BLOCKS] = {COST_OF_FREE};
    for (uint32_t slot = 1; slot < cache->next_slot; slot++) {
        set_cost(cache, costs, place_of(cache, slot),
                 cache->kinds[slot] == CACHE_WORN ? COST_OF_WORN : slot);
    }
    set_cost(cache, costs, avoid, COST_OF_AVOIDED);

    /* Of equal places the highest wins: a larger image is the less likely to reach it. */
    const uint32_t blocks = (place->size + NOR_BLOCK_SIZE - 1) / NOR_BLOCK_SIZE;
    uint32_t least = COST_OF_AVOIDED;
    for (uint32_t first = cache->space.size / NOR_BLOCK_SIZE - blocks + 1; first--;) {
        uint32_t cost = COST_OF_FREE;
        for (uint32_t block = first; block < first + blocks; block++) {
            cost = costs[block] > cost ? costs[block] : cost;
        }
        if (cost < least) {
            least = cost;
            place->offset = cache->space.offset + first * NOR_BLOCK_SIZE;
        }
    }
    return least < COST_OF_AVOIDED;
}

void rom_cache_vacate(struct rom_cache *cache, uint32_t block_offset)
{
    for (uint32_t slot = 1; slot < cache->next_slot; slot++) {
        const struct flash_region place = place_of(cache, slot);
        if (block_offset - place.offset < place.size) {
            rom_cache_remove(cache, slot);
        }
    }
}

bool flash_holds(struct flash_device *flash, uint32_t offset, const uint8_t *bytes, uint32_t size)
{
    uint32_t words[32];
    for (uint32_t at = 0; at < size; at += sizeof words) {
        const uint32_t count = size - at < sizeof words ? size - at : sizeof words;
        flash->read(flash, offset + at, words, count);
        if (memcmp(words, bytes + at, count) != 0) {
            return false;
        }
    }
    return true;
}
