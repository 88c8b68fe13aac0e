find_program(PASMO pasmo REQUIRED)
file(GLOB_RECURSE z80_sources CONFIGURE_DEPENDS *.asm *.inc)

# The ROMs that loadrom makes itself, with our Z80 programs inside.
add_library(z80_roms STATIC
    ../loadrom/bridge_rom.c ../loadrom/selftest_rom.c)

# z80_program(SYMBOL SOURCE) assembles SOURCE into z80_roms. Labels that start with _ are local.
function(z80_program symbol source)
    set(binary ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.bin)
    add_custom_command(OUTPUT ${binary} DEPENDS ${z80_sources} VERBATIM
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
        COMMAND ${PASMO} --alocal --bin ${source} ${binary})
    embed_file(z80_roms ${symbol} ${binary})
endfunction()

z80_program(selftest_program selftest/selftest.asm)
z80_program(bridge_driver bridge_driver/driver.asm)
