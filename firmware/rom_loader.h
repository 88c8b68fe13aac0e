/* Finds the image in flash, and brings its ROM within the engine's reach. */
#ifndef FIRMWARE_ROM_LOADER_H
#define FIRMWARE_ROM_LOADER_H

#include "image/image.h"

enum image_status rom_loader_open(struct image_contents *contents);

/* Copies the whole ROM to `to`. Returns false if it is not the ROM that was packed. */
bool rom_loader_copy(const struct image_contents *contents, uint8_t *to);

#endif
