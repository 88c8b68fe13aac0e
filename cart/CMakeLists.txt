add_library(cart STATIC bus_map.c rom_decoders.c rom_mapper.c rom_types.c)
