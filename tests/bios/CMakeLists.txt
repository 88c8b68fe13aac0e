file(GLOB sources CONFIGURE_DEPENDS *.asm *.inc)
set(rom ${CMAKE_CURRENT_BINARY_DIR}/strict.rom)
add_custom_command(OUTPUT ${rom} DEPENDS ${sources} VERBATIM
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${PASMO} --alocal --bin strict.asm ${rom})
add_custom_target(test_bios ALL DEPENDS ${rom})
