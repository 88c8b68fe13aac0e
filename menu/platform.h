/* What the menu needs of the RP2040. */
#ifndef MENU_PLATFORM_H
#define MENU_PLATFORM_H

#include "image/flash_device.h"
#include "image/image.h"

struct menu_platform {
    struct flash_device *flash;
    const uint32_t *flash_words; /* quicker for a few bytes, while the chip is idle */

    /* The CRC of a part of the flash, as crc32_add gives it. */
    uint32_t (*crc)(uint32_t offset, uint32_t size);

    /* Whether the ROM would be copied to SRAM, rather than be served from flash. */
    bool (*fits_in_sram)(const struct image_contents *contents);

    /* Returns when the Z80 has written to the cartridge, or sooner. */
    void (*sleep)(void);

    /* Serves `contents` in place of the menu; type 0 is an empty slot. Only a test's returns. */
    void (*launch)(const struct image_contents *contents);
};

#endif
