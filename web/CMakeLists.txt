# The browser page, cross-compiled by the target `web`, which passes on what the native build made.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET wasm32-wasi)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(daybreak_page LANGUAGES C)

cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/..)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-mbulk-memory)

# Debian has no zlib for WebAssembly, so the part that unpacks is built from Debian's source.
set(zlib_sources adler32.c crc32.c inffast.c inflate.c inftrees.c zutil.c)
list(TRANSFORM zlib_sources PREPEND ${ZLIB_SOURCE}/)
add_library(z STATIC ${zlib_sources})
target_include_directories(z SYSTEM PUBLIC ${ZLIB_SOURCE})

include(${PROJECT_SOURCE_DIR}/cmake/warnings.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
add_compile_options(${DAYBREAK_WARNINGS} -Wpedantic)
include_directories(${PROJECT_SOURCE_DIR})
foreach(folder image z80 cart recognise saves)
    add_subdirectory(${PROJECT_SOURCE_DIR}/${folder} ${folder} EXCLUDE_FROM_ALL)
endforeach()
include(${PROJECT_SOURCE_DIR}/loadrom/core.cmake)

add_executable(core.wasm bindings.c)
target_link_libraries(core.wasm PRIVATE loadrom_core)
# With the stack first, an overflow traps instead of overwriting data.
target_link_options(core.wasm PRIVATE -mexec-model=reactor -s
    LINKER:--stack-first,-z,stack-size=1048576)
embed_file(core.wasm built_in_database ${DAYBREAK_TABLE})
embed_file(core.wasm firmware_default ${DAYBREAK_FIRMWARE})

find_package(Python3 REQUIRED)
file(GLOB parts CONFIGURE_DEPENDS *.js *.css *.html ${LICENCES}/*)
set(notices ${PROJECT_SOURCE_DIR}/packaging/NOTICES.txt ${PROJECT_SOURCE_DIR}/LICENSE)
add_custom_command(OUTPUT ${PAGE} DEPENDS assemble.py core.wasm ${parts} ${notices} VERBATIM
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/assemble.py
            --core $<TARGET_FILE:core.wasm> --version ${DAYBREAK_VERSION} --nextor-url ${NEXTOR_URL}
            --licences ${LICENCES} --output ${PAGE} ${notices})
add_custom_target(page ALL DEPENDS ${PAGE})
