# loadrom's core, for the native, the Windows and the WebAssembly build.
include(${CMAKE_CURRENT_LIST_DIR}/../cmake/nextor.cmake)

set(sources
    archive.c blob.c collection.c database.c failure.c foreign.c game.c inflate.c inputs.c
    inspect.c json.c memory.c nextor.c pairing.c plan.c report.c report_json.c report_text.c room.c
    source.c text.c unpack.c xml.c zip.c)
list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
add_library(loadrom_core STATIC ${sources})
target_link_libraries(loadrom_core PUBLIC recognise saves image cart z80_roms z)
target_compile_definitions(loadrom_core PRIVATE NEXTOR_URL="${NEXTOR_URL}")
