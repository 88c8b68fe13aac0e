/* The mappers that show battery-backed SRAM in place of some banks. Here it lasts until reset. */
#ifndef CART_ROM_SRAM_MAPPERS_H
#define CART_ROM_SRAM_MAPPERS_H

#include "cart/rom/rom_mapper.h"

/* A value with the `sram_select` bit shows SRAM, and its low bits choose 8 KB of it. */
rom_extra sram_add_to_ascii8;

/* Only the value 10h shows SRAM. */
rom_extra sram_add_to_ascii16;

/* Bit 4 shows 4 KB of SRAM, and bit 5 chooses which. It takes writes at B000h. */
rom_extra sram_add_to_game_master2;

#endif
