include(${CMAKE_CURRENT_LIST_DIR}/embed.cmake)
find_program(PASMO pasmo REQUIRED)

# embed_z80_program(TARGET SYMBOL SOURCE) assembles SOURCE, given from z80/, and embeds the bytes.
# Labels that start with _ are local.
function(embed_z80_program target symbol source)
    set(folder ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../z80)
    set(binary ${CMAKE_CURRENT_BINARY_DIR}/${target}_${symbol}.bin)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.asm ${folder}/*.inc)
    add_custom_command(OUTPUT ${binary} DEPENDS ${sources} VERBATIM WORKING_DIRECTORY ${folder}
        COMMAND ${PASMO} --alocal --bin ${source} ${binary})
    embed_file(${target} ${symbol} ${binary})
endfunction()
