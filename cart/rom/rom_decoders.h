/* What a write does to a ROM mapper. Each decoder takes a struct rom_mapper as its device. */
#ifndef CART_ROM_ROM_DECODERS_H
#define CART_ROM_ROM_DECODERS_H

#include "cart/rom/rom_mapper.h"

/* The value is the bank of the window that the mapping's `registers` names. */
bus_write_hook rom_decode_bank;
/* The same with 12 bits: the low byte at even addresses, the rest at odd ones. */
bus_write_hook rom_decode_neo;

/* One cartridge each. */
bus_write_hook rom_decode_r_type;
bus_write_hook rom_decode_cross_blaim;
bus_write_hook rom_decode_harry_fox;
bus_write_hook rom_decode_super_swangi;
bus_write_hook rom_decode_msx_write;
/* 4000h switches window 0, 4001h window 1, and so on. */
bus_write_hook rom_decode_zemina;

/* Port 77h switches all four windows. */
rom_extra rom_add_zemina90_port;
/* BFFFh says that no sample is playing. */
rom_extra rom_add_playball_status;

#endif
