/* What a write does to a ROM mapper. Each takes a struct rom_mapper as its device. */
#ifndef CART_ROM_DECODERS_H
#define CART_ROM_DECODERS_H

#include "cart/bus_map.h"

/* The value is the bank of the window that the mapping's `registers` names. */
bus_write_hook rom_decode_bank;
/* The same with 12 bits: the low byte at even addresses, the rest at odd ones. */
bus_write_hook rom_decode_neo;

#endif
