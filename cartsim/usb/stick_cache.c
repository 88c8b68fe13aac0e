#include "cartsim/usb/stick_cache.h"

#include <string.h>

static bool write_oldest(struct stick_cache *cache, const struct usb_medium *medium)
{
    const struct stick_cached_block *block = &cache->blocks[cache->oldest];
    cache->oldest = (cache->oldest + 1) % STICK_CACHE_BLOCKS;
    cache->count--;
    return usb_medium_write(medium, block->offset, block->data, block->size);
}

bool stick_cache_write(struct stick_cache *cache, const struct usb_medium *medium, uint64_t offset,
                       const uint8_t *data, uint32_t size)
{
    if (cache->count == STICK_CACHE_BLOCKS && !write_oldest(cache, medium)) {
        return false;
    }
    struct stick_cached_block *block =
        &cache->blocks[(cache->oldest + cache->count++) % STICK_CACHE_BLOCKS];
    block->offset = offset;
    block->size = size;
    memcpy(block->data, data, size);
    return true;
}

bool stick_cache_flush(struct stick_cache *cache, const struct usb_medium *medium)
{
    while (cache->count) {
        if (!write_oldest(cache, medium)) {
            return false;
        }
    }
    return true;
}

bool stick_cache_holds(const struct stick_cache *cache, uint64_t offset)
{
    for (unsigned i = 0; i < cache->count; i++) {
        if (cache->blocks[(cache->oldest + i) % STICK_CACHE_BLOCKS].offset == offset) {
            return true;
        }
    }
    return false;
}
