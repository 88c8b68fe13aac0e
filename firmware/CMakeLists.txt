# A project of its own, for the cross compiler. The top level builds it through cmake/firmware.cmake.
cmake_minimum_required(VERSION 3.20)

set(PICO_BOARD pico)
set(PICO_NO_PICOTOOL 1)
set(CMAKE_BUILD_TYPE MinSizeRel)
include(${PICO_SDK_PATH}/pico_sdk_init.cmake)
project(daybreak_firmware C CXX ASM)
pico_sdk_init()

set(CMAKE_C_STANDARD 11)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH ROOT)
include(${ROOT}/cmake/warnings.cmake)
include(${ROOT}/cmake/z80.cmake)
include(usb/usb.cmake)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Code that runs between two bus cycles is built for speed; all else for size.
set(HOT_SOURCES
    bridge/bridge.c bridge/bridge_request.c bus/bus_map.c ide/ata.c ide/sunrise.c
    ram/expanded_slot.c ram/ram_mapper.c rom/flash_chip.c rom/flash_mappers.c rom/rom_decoders.c
    rom/sram_mappers.c)
list(TRANSFORM HOT_SOURCES PREPEND ${ROOT}/cart/)
file(GLOB_RECURSE COMMON_SOURCES CONFIGURE_DEPENDS ${ROOT}/cart/*.c)
list(APPEND COMMON_SOURCES ${ROOT}/image/crc32.c ${ROOT}/image/image.c
    bus_pio.c early_clock.c hard_fault.c main.c rom_loader.c turbo_port.c)
set_property(SOURCE ${COMMON_SOURCES} engine_classic.c engine_default.c
    PROPERTY COMPILE_OPTIONS ${DAYBREAK_WARNINGS})
set_property(SOURCE ${HOT_SOURCES} engine_classic.c APPEND PROPERTY COMPILE_OPTIONS -O2)

function(add_firmware name flash_divider)
    add_executable(${name} ${COMMON_SOURCES} ${ARGN})
    target_include_directories(${name} PRIVATE ${ROOT})
    target_compile_options(${name} PRIVATE -g -ffile-prefix-map=${ROOT}=.)
    target_compile_definitions(${name} PRIVATE
        SYS_CLK_MHZ=200 PICO_NO_BINARY_INFO=1 PICO_PANIC_FUNCTION=
        PICO_TIME_DEFAULT_ALARM_POOL_DISABLED=1)
    target_link_libraries(${name} PRIVATE pico_runtime hardware_dma hardware_pio hardware_vreg)
    foreach(program bus wait)
        pico_generate_pio_header(${name} ${PROJECT_SOURCE_DIR}/${program}.pio
            OUTPUT_DIR ${CMAKE_CURRENT_BINARY_DIR}/${name}_pio)
    endforeach()

    embed_z80_program(${name} damaged_rom damaged.asm)
    embed_z80_program(${name} restart_rom restart.asm)

    pico_define_boot_stage2(${name}_boot2 ${PICO_DEFAULT_BOOT_STAGE2_FILE})
    target_compile_definitions(${name}_boot2 PRIVATE PICO_FLASH_SPI_CLKDIV=${flash_divider})
    pico_set_boot_stage2(${name} ${name}_boot2)

    pico_set_binary_type(${name} copy_to_ram)
    pico_set_linker_script(${name} ${PROJECT_SOURCE_DIR}/memory.ld)
    pico_set_float_implementation(${name} none)
    pico_set_double_implementation(${name} none)
    pico_set_printf_implementation(${name} none)
    pico_add_bin_output(${name})

    string(REGEX REPLACE "gcc$" "" tool_prefix ${CMAKE_C_COMPILER})
    add_custom_command(TARGET ${name} POST_BUILD VERBATIM COMMAND
        Python3::Interpreter ${PROJECT_SOURCE_DIR}/ram_budget.py ${tool_prefix} $<TARGET_FILE:${name}>)
endfunction()

add_firmware(daybreak 2 engine_default.c bus_loop.S)
add_usb(daybreak)

add_firmware(daybreak_classic 4 engine_classic.c)
add_usb(daybreak_classic CLASSIC)
target_compile_definitions(daybreak_classic PRIVATE DAYBREAK_CLASSIC)
