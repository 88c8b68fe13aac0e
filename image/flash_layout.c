#include "image/flash_layout.h"

enum {
    KB = 1 << 10,
    MB = 1 << 20,
    SETTINGS_SIZE = 64 * KB,
    SMALLEST_CHIP = 512 * KB,
};

static uint32_t saves_size(uint32_t chip_size)
{
    if (chip_size >= 4 * MB) {
        return chip_size >= 8 * MB ? 1 * MB : 512 * KB;
    }
    return chip_size >= 2 * MB ? 384 * KB : chip_size / 4;
}

/* The whole units from `start` to `end` that the image leaves free. */
static struct flash_region free_part(uint32_t start, uint32_t end, uint32_t image_end,
                                     uint32_t unit)
{
    uint32_t first_free = (image_end + unit - 1) / unit * unit;
    start = first_free > start ? first_free : start;
    return start < end ? (struct flash_region){start, end - start} : (struct flash_region){end, 0};
}

struct flash_layout flash_layout_for(uint32_t chip_size, uint32_t image_end)
{
    if (chip_size < SMALLEST_CHIP) {
        return (struct flash_layout){0};
    }
    uint32_t settings = chip_size - SETTINGS_SIZE;
    uint32_t saves = settings - saves_size(chip_size);
    return (struct flash_layout){
        .rom_cache = free_part(0, saves, image_end, NOR_BLOCK_SIZE),
        .saves = free_part(saves, settings, image_end, NOR_SECTOR_SIZE),
        .settings = free_part(settings, chip_size, image_end, SETTINGS_SIZE),
    };
}
