/* UF2 files, as the RP2040's boot ROM takes them: 512-byte blocks of 256 bytes of flash each. */
#ifndef IMAGE_UF2_H
#define IMAGE_UF2_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    UF2_BLOCK_SIZE = 512,
    UF2_PAYLOAD_SIZE = 256
};

enum uf2_status {
    UF2_OK,
    UF2_NOT_UF2,
    UF2_OTHER_CHIP,
    UF2_BAD_BLOCK,
    UF2_INCOMPLETE, /* the blocks that are there have been loaded */
};

uint32_t uf2_block_count(size_t image_size);

/* Makes block `number` of the file that holds `image` at the start of flash. */
void uf2_encode_block(uint8_t block[UF2_BLOCK_SIZE], const uint8_t *image, size_t image_size,
                      uint32_t number);

bool uf2_has_magic(const uint8_t *file, size_t size);

/* Writes the file's blocks to `flash`, whose size is a power of two: addresses past it wrap, as
 * they do in the chip. Like the boot ROM, it first erases each sector that it writes to.
 * `end` is set past the highest address in the file, before wrapping. */
enum uf2_status uf2_load(const uint8_t *file, size_t size, uint8_t *flash, size_t flash_size,
                         size_t *end);

/* The cause, to follow a file's name. */
const char *uf2_status_text(enum uf2_status status);

#endif
