/*
 * A NOR flash chip, as the stores in it see it. Offsets count from the chip's first byte.
 *
 * Power may fail at any instant. The cells that a program or an erase was changing then hold junk,
 * and all others keep their values.
 */
#ifndef IMAGE_FLASH_DEVICE_H
#define IMAGE_FLASH_DEVICE_H

#include <stdint.h>

enum {
    NOR_PAGE_SIZE = 256,
    NOR_SECTOR_SIZE = 4 << 10,
    NOR_BLOCK_SIZE = 64 << 10,
};

struct flash_region {
    uint32_t offset;
    uint32_t size;
};

/* Each call returns when the chip has finished. None reports a worn cell: read back to find one. */
struct flash_device {
    uint32_t size;
    /* Any offset, size and alignment. */
    void (*read)(struct flash_device *device, uint32_t offset, void *to, uint32_t size);
    /* Clears the bits that are 0 in `from`. Any offset and size, also across pages. */
    void (*program)(struct flash_device *device, uint32_t offset, const void *from, uint32_t size);
    /* Sets whole sectors to FFh, and whole blocks with the chip's faster command. */
    void (*erase)(struct flash_device *device, uint32_t offset, uint32_t size);
};

#endif
