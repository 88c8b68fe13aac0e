unit_test(rom_types SOURCES
    cart/bus_map.c cart/flash_chip.c cart/flash_mappers.c cart/rom_decoders.c cart/rom_mapper.c
    cart/rom_types.c cart/sram_mappers.c)
