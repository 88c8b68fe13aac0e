add_library(cart STATIC
    bus_map.c flash_chip.c flash_mappers.c rom_decoders.c rom_mapper.c rom_types.c sram_mappers.c)
