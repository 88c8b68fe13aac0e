add_library(loadrom_core STATIC
    blob.c dump.c failure.c files.c foreign.c guess.c header.c inspect.c nextor.c options.c
    overdump.c pack.c platform_posix.c recognise.c report.c text.c types.c)
target_link_libraries(loadrom_core PUBLIC image cart z80_roms)
embed_file(loadrom_core firmware_default ${DAYBREAK_FIRMWARE})
embed_file(loadrom_core firmware_classic ${DAYBREAK_FIRMWARE_CLASSIC})
add_dependencies(loadrom_core firmware)

add_executable(loadrom main.c)
target_link_libraries(loadrom PRIVATE loadrom_core)
