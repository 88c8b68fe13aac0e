cmake_minimum_required(VERSION 3.20)
project(daybreak VERSION 0.1.0 LANGUAGES C)

option(DAYBREAK_TESTS "Build the tests too" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)

include(cmake/warnings.cmake)
include(cmake/embed.cmake)
add_compile_options(${DAYBREAK_WARNINGS} -Wpedantic)
add_compile_definitions(_XOPEN_SOURCE=700 DAYBREAK_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR})

include(cmake/firmware.cmake)
add_subdirectory(image)
add_subdirectory(z80)
add_subdirectory(cart)
add_subdirectory(loadrom)

if(DAYBREAK_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
