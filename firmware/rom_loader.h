/* Decides where a ROM is served from. It has the cartridge's 192 KB of memory to give out. */
#ifndef FIRMWARE_ROM_LOADER_H
#define FIRMWARE_ROM_LOADER_H

#include "cart/rom/rom_mapper.h"
#include "image/image.h"

/* Copies the ROM to SRAM if that leaves `ram_size` bytes for the devices; otherwise it stays in
 * flash. Does not return if the ROM is damaged. */
struct rom_source rom_loader_place(const struct image_contents *contents, uint32_t ram_size);

bool rom_loader_is_in_flash(const struct rom_source *source);

#endif
