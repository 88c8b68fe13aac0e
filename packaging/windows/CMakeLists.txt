# loadrom.exe, cross-compiled by the target `windows`, which passes on what the native build made.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc)
project(loadrom_for_windows LANGUAGES C)

cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})

include(${PROJECT_SOURCE_DIR}/cmake/warnings.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
add_compile_options(${DAYBREAK_WARNINGS} -Wpedantic)
add_compile_definitions(__USE_MINGW_ANSI_STDIO DAYBREAK_VERSION="${DAYBREAK_VERSION}")
add_link_options(-static -s -Wl,--no-insert-timestamp)
include_directories(${PROJECT_SOURCE_DIR})

foreach(folder image z80 cart recognise saves)
    add_subdirectory(${PROJECT_SOURCE_DIR}/${folder} ${folder} EXCLUDE_FROM_ALL)
endforeach()
add_subdirectory(${PROJECT_SOURCE_DIR}/loadrom loadrom)
