/* Reads flash through the XIP cache: at start-up, and in a program that serves no ROM from flash.
 */
#ifndef FIRMWARE_XIP_H
#define FIRMWARE_XIP_H

#include <stddef.h>
#include <stdint.h>

/* A variable in the cache's own 16 KB. It is usable after xip_cache_becomes_ram. */
#define IN_CACHE_RAM __attribute__((section(".cache_ram")))

/* An image_reader. It ignores `flash`. */
void xip_read(void *flash, uint32_t offset, void *to, size_t size);

/* Copies by DMA, and returns the bytes' CRC, which the DMA works out at no cost in time. Nothing
 * else may use the flash meanwhile, on either core. */
uint32_t xip_copy(void *to, uint32_t offset, uint32_t size);

/* The same, without keeping the bytes. */
uint32_t xip_crc(uint32_t offset, uint32_t size);

/* Switches the cache off, and clears its RAM. Reads of flash still work, but slowly. */
void xip_cache_becomes_ram(void);

enum {
    XIP_CACHE_SIZE = 16 << 10
};

/* Makes it a cache again for a while, in which nothing may use what is IN_CACHE_RAM. That waits in
 * `keep`, which has XIP_CACHE_SIZE bytes. */
void xip_cache_resume(void *keep);
void xip_cache_suspend(const void *keep);

#endif
