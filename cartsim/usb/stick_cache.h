/* A stick's volatile write cache. The oldest block goes to the medium when room is needed. */
#ifndef CARTSIM_USB_STICK_CACHE_H
#define CARTSIM_USB_STICK_CACHE_H

#include "cartsim/usb/stick_config.h"

enum {
    STICK_CACHE_BLOCKS = 24
};

/* All zeroes is an empty cache. Setting `count` to 0 loses what it holds. */
struct stick_cache {
    unsigned oldest, count;
    struct stick_cached_block {
        uint64_t offset;
        uint32_t size;
        uint8_t data[STICK_BLOCK_MAX];
    } blocks[STICK_CACHE_BLOCKS];
};

/* These return false if the medium could not be written. */
bool stick_cache_write(struct stick_cache *cache, const struct usb_medium *medium, uint64_t offset,
                       const uint8_t *data, uint32_t size);
bool stick_cache_flush(struct stick_cache *cache, const struct usb_medium *medium);

bool stick_cache_holds(const struct stick_cache *cache, uint64_t offset);

#endif
