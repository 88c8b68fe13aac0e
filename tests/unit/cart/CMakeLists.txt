unit_test(rom_types LIBRARIES image SOURCES
    cart/bus/bus_map.c cart/rom/flash_chip.c cart/rom/flash_mappers.c cart/rom/rom_decoders.c
    cart/rom/multicarts.c
    cart/rom/rom_mapper.c cart/rom/rom_types.c cart/rom/scc.c cart/rom/konami_scc.c
    cart/rom/sram_mappers.c)
