#include "saves/save_shape.h"

#include <string.h>

#include "cart/rom/rom_mapper.h"
#include "cart/rom/rom_types.h"
#include "saves/play/sram_memory.h"

enum {
    KB = 1 << 10,
    LARGEST_BANK = 16 * KB,
};

/* The changed pages of a chip that is writable throughout are in the memory that its ROM leaves,
 * after a blank page and the chip's tables: see flash_chip_init. */
static struct save_shape whole_chip_shape(uint32_t chip_size, uint32_t rom_size,
                                          uint32_t least_memory)
{
    uint32_t copy = (rom_size + LARGEST_BANK - 1) & -(uint32_t)LARGEST_BANK;
    uint32_t memory =
        SAVE_CARTRIDGE_MEMORY - (copy + least_memory <= SAVE_CARTRIDGE_MEMORY ? copy : 0);
    uint32_t chips = rom_size > chip_size ? 2 : 1;
    return (struct save_shape){SAVE_IN_FLASH_CHIP, 0, chips * chip_size,
                               memory - (1 + chips) * SAVE_PAGE_SIZE};
}

struct save_shape save_shape_of(uint8_t type, uint32_t rom_size)
{
    const struct rom_type *rom_type = rom_type_by_id(type);
    if (!rom_type || !(rom_type->traits & ROM_SAVES)) {
        return (struct save_shape){0};
    }
    uint32_t ram_size = rom_type->mapping->ram_size;
    switch (type) {
    case IMAGE_ASCII16X:
    case IMAGE_YAMANOOTO:
    case IMAGE_KONAMI_ULTIMATE:
        return whole_chip_shape(8192 * KB, rom_size, ram_size);
    case IMAGE_RBSC_FLASH:
        return whole_chip_shape(2048 * KB, rom_size, ram_size);
    case IMAGE_MANBOW2:
        return (struct save_shape){SAVE_IN_FLASH_CHIP, 448 * KB, 64 * KB, 64 * KB};
    case IMAGE_HAMARAJA_NIGHT:
        return (struct save_shape){SAVE_IN_FLASH_CHIP, 256 * KB, 128 * KB, 128 * KB};
    default:
        return (struct save_shape){SAVE_IN_SRAM, 0, ram_size, ram_size};
    }
}

uint32_t save_file_size(uint8_t type, uint32_t rom_size)
{
    return save_shape_of(type, rom_size).size;
}

bool save_is_possible(const struct image_contents *game)
{
    static const uint8_t unknown[IMAGE_SHA1_SIZE] = {0};
    return save_file_size(game->type, game->rom_size) > 0 &&
           memcmp(game->sha1, unknown, sizeof unknown) != 0;
}

/* An SRAM has a copy beside it, and lends a page for the upkeep: see play/sram_memory.h. */
uint32_t save_ram_size(const struct image_contents *game)
{
    const uint32_t size = rom_type_by_id(game->type)->mapping->ram_size;
    if (save_shape_of(game->type, game->rom_size).medium != SAVE_IN_SRAM) {
        return size;
    }
    const uint32_t with_copy = size + (size < SRAM_MEMORY_HALF ? size : SRAM_MEMORY_HALF);
    return with_copy > SAVE_PAGE_SIZE ? with_copy : SAVE_PAGE_SIZE;
}
