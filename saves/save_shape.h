/* What save memory each type of ROM has. */
#ifndef SAVES_SAVE_SHAPE_H
#define SAVES_SAVE_SHAPE_H

#include "image/image.h"
#include "saves/save_format.h"

enum {
    SAVE_PAGE_SIZE = 8 << 10,
    SAVE_CARTRIDGE_MEMORY = 176 << 10, /* of the program play_saving */
};

/* Where a type's file lies in its save memory. */
struct save_shape {
    uint8_t medium; /* enum save_medium; 0 if the type cannot save */
    uint32_t first, size;
    uint32_t most_changed; /* how many bytes of it, in whole pages, can differ from the ROM */
};

struct save_shape save_shape_of(uint8_t type, uint32_t rom_size);

/* The size of openMSX's file, or 0 if the type cannot save. */
uint32_t save_file_size(uint8_t type, uint32_t rom_size);

/* False for a type that cannot save, and for a ROM whose SHA-1 is not known. */
bool save_is_possible(const struct image_contents *game);

/* How much of the cartridge's memory a ROM's mapper and its saving need together. */
uint32_t save_ram_size(const struct image_contents *game);

#endif
