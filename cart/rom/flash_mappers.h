/* The mappers that have a flash chip in place of a ROM. Each has four windows of 8 KB. */
#ifndef CART_ROM_FLASH_MAPPERS_H
#define CART_ROM_FLASH_MAPPERS_H

#include "cart/rom/flash_chip.h"

extern const struct flash_part flash_s29gl064;
extern const struct flash_part flash_m29w640;

/* Two banks of 16 KB. Address bits 8 to 11 of a write are the bank number's high bits. */
rom_extra flash_add_ascii16x;

/* Konami SCC's registers, on a chip of which only the last 64 KB can be written. */
rom_extra flash_add_manbow2;

/* The same, with the 128 KB from 40000h writable. */
rom_extra flash_add_hamaraja_night;
rom_extra flash_add_rbsc;

#endif
