include(${PROJECT_SOURCE_DIR}/cmake/z80.cmake)

# The ROMs that loadrom makes itself, with our Z80 programs inside.
add_library(z80_roms STATIC
    ../loadrom/bridge_rom.c ../loadrom/nextor_code.c
    ../loadrom/selftest_mappers.c ../loadrom/selftest_rom.c)
target_link_libraries(z80_roms PRIVATE cart)
embed_z80_program(z80_roms selftest_program selftest/selftest.asm)
embed_z80_program(z80_roms bridge_driver bridge_driver/driver.asm)
embed_z80_program(z80_roms media_check bridge_driver/media_check.asm)
