/*
 * What the firmware keeps in the flash that an image leaves free. The boot ROM erases only the
 * sectors that a UF2 file fills, so all of it outlives a new image that does not reach it.
 *
 *   +-------+-------------------------+-------+----------+
 *   | image | ROMs cached from sticks | saves | settings |
 *   +-------+-------------------------+-------+----------+
 *   0                                                    the chip's size
 *
 * The saves and the settings end at places that depend on the chip's size alone, and are part of
 * their formats.
 */
#ifndef IMAGE_FLASH_LAYOUT_H
#define IMAGE_FLASH_LAYOUT_H

#include "image/flash_device.h"

/* A large image cuts off the lower end of the saves, and then leaves the settings the size 0. */
struct flash_layout {
    struct flash_region rom_cache;
    struct flash_region saves;
    struct flash_region settings;
};

struct flash_layout flash_layout_for(uint32_t chip_size, uint32_t image_end);

#endif
