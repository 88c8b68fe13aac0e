/*
 * The Yamanooto and the Konami Ultimate Collection: 8 MB of flash and an SCC-I, behind either of
 * Konami's mappers and an offset that is added to every bank number.
 *
 *           Yamanooto                              Konami Ultimate Collection
 *   7FFFh   0: enable the next two                 1: lock the banks      2: lock 7FFEh and 7FFFh
 *           4: write to flash, and nothing else    3: lock 4000h, if 5    4: write to flash
 *                                                  5: Konami's mapper     6, 7: which 2 MB
 *   7FFEh   the offset / 4, from the next switch   the offset, at once; it wraps within the 2 MB
 *   7FFDh   0: lock the banks
 *           3: Konami's mapper, and no SCC
 *           4, 5: the offset's low bits
 *   BFFEh   5: the SCC-I's own mode                the same, and 4: no SCC
 *
 * Not modelled: reading these registers back, hiding the ROM, the Yamanooto's PSG, the other's DAC,
 * and that the other's SCC needs address bit 8 to be 0.
 */
#ifndef CART_ROM_MULTICARTS_H
#define CART_ROM_MULTICARTS_H

#include "cart/rom/rom_mapper.h"

rom_extra multicart_add_yamanooto;
rom_extra multicart_add_konami_ultimate;

#endif
