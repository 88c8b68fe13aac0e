file(GLOB rom_sources CONFIGURE_DEPENDS rom/*.c)
add_library(cart STATIC bus/bus_map.c ${rom_sources})
