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
bus_write_hook rom_decode_holy_quran;
bus_write_hook rom_decode_matra;
bus_write_hook rom_decode_korean128;
bus_write_hook rom_decode_zemina25;
/* 4000h switches window 0, 4001h window 1, and so on. */
bus_write_hook rom_decode_zemina;

/* Port 77h switches all four windows. */
rom_extra rom_add_zemina90_port;
/* Ports 0 to 7, and port 94h, choose 32 KB. */
rom_extra rom_add_al_alamiah_ports;
rom_extra rom_add_retrohard_port;
/* Port 7Fh reads DAh after 3, 7, 11... writes of 35h: a copy protection. */
rom_extra rom_add_arc_port;
/* Bank numbers from 80h on show the sample player, which reads FFh. */
rom_extra rom_add_nettou_yakyuu_player;
/* A dump of all that the MSX sees has each bank twice. */
rom_extra rom_add_namco_doubling;
/* BFFFh says that no sample is playing. */
rom_extra rom_add_playball_status;

#endif
