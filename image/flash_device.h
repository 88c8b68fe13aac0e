/*
 * A NOR flash chip, as the stores in it see it. Offsets count from the chip's first byte.
 *
 * Power may fail at any instant. The cells that a program or an erase was changing then hold junk,
 * and all others keep their values.
 */
#ifndef IMAGE_FLASH_DEVICE_H
#define IMAGE_FLASH_DEVICE_H

#include <stdbool.h>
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

/* No call reports a worn cell: read back to find one. */
struct flash_device {
    uint32_t size;

    /* These three return when the chip has finished. */

    /* Any offset, size and alignment. */
    void (*read)(struct flash_device *device, uint32_t offset, void *to, uint32_t size);
    /* Clears the bits that are 0 in `from`. Any offset and size, also across pages. */
    void (*program)(struct flash_device *device, uint32_t offset, const void *from, uint32_t size);
    /* Sets whole sectors to FFh, and whole blocks with the chip's faster command. */
    void (*erase)(struct flash_device *device, uint32_t offset, uint32_t size);

    /* These two return at once. Nothing but is_busy may then be called, until it returns false. */

    /* At least one byte, all within one page. `from` is not needed afterwards. */
    void (*begin_program)(struct flash_device *device, uint32_t offset, const void *from,
                          uint32_t size);
    /* One sector or one block. */
    void (*begin_erase)(struct flash_device *device, uint32_t offset, uint32_t size);
    bool (*is_busy)(struct flash_device *device);
};

static inline void flash_finish(struct flash_device *device)
{
    while (device->is_busy(device)) {
    }
}

/* A device's `program` and `erase`, made of the calls that return at once. */

static inline void flash_program_by_pages(struct flash_device *device, uint32_t offset,
                                          const void *from, uint32_t size)
{
    for (uint32_t done = 0, count; done < size; done += count) {
        count = NOR_PAGE_SIZE - (offset + done) % NOR_PAGE_SIZE;
        count = count < size - done ? count : size - done;
        device->begin_program(device, offset + done, (const uint8_t *)from + done, count);
        flash_finish(device);
    }
}

static inline void flash_erase_by_blocks(struct flash_device *device, uint32_t offset,
                                         uint32_t size)
{
    for (uint32_t end = offset + size, count; offset < end; offset += count) {
        bool is_block = offset % NOR_BLOCK_SIZE == 0 && end - offset >= NOR_BLOCK_SIZE;
        count = is_block ? NOR_BLOCK_SIZE : NOR_SECTOR_SIZE;
        device->begin_erase(device, offset, count);
        flash_finish(device);
    }
}

#endif
