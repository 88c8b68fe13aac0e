#include "image/uf2.h"

#include <string.h>

#include "image/bytes.h"
#include "image/flash_device.h"
#include "image/image.h"

#define MAGIC_FIRST    0x0A324655u
#define MAGIC_SECOND   0x9E5D5157u
#define MAGIC_LAST     0x0AB16F30u
#define FAMILY_RP2040  0xE48BFF56u
#define FLAG_NOT_FLASH 0x00000001u
#define FLAG_FAMILY    0x00002000u
#define FLASH_ADDRESS  0x10000000u

enum field {
    FIELD_MAGIC_FIRST = 0,
    FIELD_MAGIC_SECOND = 4,
    FIELD_FLAGS = 8,
    FIELD_ADDRESS = 12,
    FIELD_PAYLOAD_SIZE = 16,
    FIELD_NUMBER = 20,
    FIELD_COUNT = 24,
    FIELD_FAMILY = 28,
    FIELD_PAYLOAD = 32,
    FIELD_MAGIC_LAST = 508,
};

enum {
    MOST_BLOCKS = IMAGE_FLASH_LIMIT / UF2_PAYLOAD_SIZE
};

uint32_t uf2_block_count(size_t image_size)
{
    return (uint32_t)((image_size + UF2_PAYLOAD_SIZE - 1) / UF2_PAYLOAD_SIZE);
}

void uf2_encode_block(uint8_t block[UF2_BLOCK_SIZE], const uint8_t *image, size_t image_size,
                      uint32_t number)
{
    uint32_t offset = number * UF2_PAYLOAD_SIZE;
    memset(block, 0, UF2_BLOCK_SIZE);
    put_le32(block + FIELD_MAGIC_FIRST, MAGIC_FIRST);
    put_le32(block + FIELD_MAGIC_SECOND, MAGIC_SECOND);
    put_le32(block + FIELD_FLAGS, FLAG_FAMILY);
    put_le32(block + FIELD_ADDRESS, FLASH_ADDRESS + offset);
    put_le32(block + FIELD_PAYLOAD_SIZE, UF2_PAYLOAD_SIZE);
    put_le32(block + FIELD_NUMBER, number);
    put_le32(block + FIELD_COUNT, uf2_block_count(image_size));
    put_le32(block + FIELD_FAMILY, FAMILY_RP2040);
    image_read_memory(&(struct image_memory){image, image_size}, offset, block + FIELD_PAYLOAD,
                      UF2_PAYLOAD_SIZE);
    put_le32(block + FIELD_MAGIC_LAST, MAGIC_LAST);
}

bool uf2_has_magic(const uint8_t *file, size_t size)
{
    return size >= FIELD_FLAGS && get_le32(file + FIELD_MAGIC_FIRST) == MAGIC_FIRST &&
           get_le32(file + FIELD_MAGIC_SECOND) == MAGIC_SECOND;
}

static enum uf2_status check_block(const uint8_t *block, uint32_t count)
{
    if (!uf2_has_magic(block, UF2_BLOCK_SIZE) || get_le32(block + FIELD_MAGIC_LAST) != MAGIC_LAST) {
        return UF2_BAD_BLOCK;
    }
    uint32_t flags = get_le32(block + FIELD_FLAGS);
    if (!(flags & FLAG_FAMILY) || get_le32(block + FIELD_FAMILY) != FAMILY_RP2040) {
        return UF2_OTHER_CHIP;
    }
    uint32_t offset = get_le32(block + FIELD_ADDRESS) - FLASH_ADDRESS;
    bool good = !(flags & FLAG_NOT_FLASH) && offset < IMAGE_FLASH_LIMIT &&
                offset % UF2_PAYLOAD_SIZE == 0 &&
                get_le32(block + FIELD_PAYLOAD_SIZE) == UF2_PAYLOAD_SIZE &&
                get_le32(block + FIELD_COUNT) == count && count <= MOST_BLOCKS &&
                get_le32(block + FIELD_NUMBER) < count;
    return good ? UF2_OK : UF2_BAD_BLOCK;
}

/* Sets the bit, and returns whether it was clear. */
static bool is_first_time(uint8_t *bits, size_t number)
{
    bool is_first = !(bits[number / 8] & 1 << number % 8);
    bits[number / 8] |= 1 << number % 8;
    return is_first;
}

static void erase_sector(uint8_t *flash, size_t flash_size, size_t offset)
{
    size_t first = offset % flash_size / NOR_SECTOR_SIZE * NOR_SECTOR_SIZE;
    size_t rest = flash_size - first;
    memset(flash + first, 0xFF, rest < NOR_SECTOR_SIZE ? rest : NOR_SECTOR_SIZE);
}

enum uf2_status uf2_load(const uint8_t *file, size_t size, uint8_t *flash, size_t flash_size,
                         size_t *end)
{
    *end = 0;
    if (size < UF2_BLOCK_SIZE || !uf2_has_magic(file, size)) {
        return UF2_NOT_UF2;
    }
    uint8_t seen[MOST_BLOCKS / 8] = {0};
    uint8_t erased[IMAGE_FLASH_LIMIT / NOR_SECTOR_SIZE / 8] = {0};
    uint32_t count = get_le32(file + FIELD_COUNT);
    uint32_t loaded = 0;
    for (size_t at = 0; at + UF2_BLOCK_SIZE <= size; at += UF2_BLOCK_SIZE) {
        const uint8_t *block = file + at;
        enum uf2_status status = check_block(block, count);
        if (status != UF2_OK) {
            return status;
        }
        if (!is_first_time(seen, get_le32(block + FIELD_NUMBER))) {
            continue; /* the boot ROM, too, takes the first of each number */
        }
        loaded++;

        size_t offset = get_le32(block + FIELD_ADDRESS) - FLASH_ADDRESS;
        if (is_first_time(erased, offset / NOR_SECTOR_SIZE)) {
            erase_sector(flash, flash_size, offset);
        }
        memcpy(flash + offset % flash_size, block + FIELD_PAYLOAD, UF2_PAYLOAD_SIZE);
        if (offset + UF2_PAYLOAD_SIZE > *end) {
            *end = offset + UF2_PAYLOAD_SIZE;
        }
    }
    return loaded == count ? UF2_OK : UF2_INCOMPLETE;
}

const char *uf2_status_text(enum uf2_status status)
{
    static const char *const texts[] = {
        [UF2_OK] = "is a good UF2 file",
        [UF2_NOT_UF2] = "is not a UF2 file",
        [UF2_OTHER_CHIP] = "is a UF2 file for another chip than the RP2040",
        [UF2_BAD_BLOCK] = "has a block that the RP2040's boot ROM would not write to flash",
        [UF2_INCOMPLETE] = "lacks some of its blocks",
    };
    return texts[status];
}
