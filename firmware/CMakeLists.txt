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
include(programs.cmake)
include(bus/bus.cmake)
include(usb/usb.cmake)
add_compile_options(-g -ffile-prefix-map=${ROOT}=. -ffunction-sections -fdata-sections)

add_library(sdk OBJECT)
target_link_libraries(sdk PRIVATE
    pico_runtime pico_multicore hardware_dma hardware_pio hardware_vreg)
# core1.c has core 1's stack, and a program's own vector table is in RAM.
target_compile_definitions(sdk PRIVATE
    SYS_CLK_MHZ=200 PICO_NO_BINARY_INFO=1 PICO_PANIC_FUNCTION= PICO_CORE1_STACK_SIZE=0
    PICO_TIME_DEFAULT_ALARM_POOL_DISABLED=1
    PICO_RUNTIME_NO_INIT_INSTALL_RAM_VECTOR_TABLE=1 PICO_RUNTIME_SKIP_INIT_INSTALL_RAM_VECTOR_TABLE=1)
set_target_properties(sdk PROPERTIES
    PICO_TARGET_FLOAT_IMPL pico_float_none PICO_TARGET_DOUBLE_IMPL pico_double_none
    PICO_TARGET_PRINTF_IMPL pico_printf_none)

# The portable code. Each program gets as much of it as it calls.
add_library(portable STATIC)
target_include_directories(portable PRIVATE ${ROOT})
foreach(folder cart image menu saves sound storage)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ROOT}/${folder}/*.c)
    add_our_sources(portable ${sources})
endforeach()
embed_z80_program(portable damaged_rom damaged.asm)
embed_z80_program(portable restart_rom restart.asm)
embed_z80_program(portable stick_notice_code stick_notice.asm)
embed_z80_program(portable upkeep_rom upkeep.asm)
embed_z80_program(portable menu_rom menu/menu.asm)
embed_z80_program(portable prelude_code menu/prelude.asm)

# Code that runs between two bus cycles is built for speed; all else for size.
set(HOT_SOURCES
    bridge/bridge.c bridge/bridge_request.c bus/bus_map.c disk_request.c ide/ata.c
    ide/sunrise.c ram/expanded_slot.c ram/ram_mapper.c rom/flash_chip.c rom/flash_mappers.c
    rom/psg_listener.c rom/multicarts.c rom/rom_decoders.c rom/scc.c rom/sram_mappers.c)
list(TRANSFORM HOT_SOURCES PREPEND ${ROOT}/cart/)
# So is the sound, which core 1 must make in real time.
foreach(name mixer psg_synth scc_synth steps write_log)
    list(APPEND HOT_SOURCES ${ROOT}/sound/${name}.c)
endforeach()
set_property(SOURCE ${HOT_SOURCES} bus/engine_classic.c APPEND PROPERTY COMPILE_OPTIONS -O2)

set(EVERY_PROGRAM flash/flash_driver.c hard_fault.c job.c launch.c xip.c)
set(PLAY play/main.c core1.c rom_loader.c saves/saving_none.c)
set(PLAY_SAVING play/main.c core1.c rom_loader.c saves/saving.c saves/upkeep_screen.c)
set(SOUND play/companion_sound.c sound/cards.c sound/isochronous.c sound/sound.c sound/stream.c)
set(PLAY_BRIDGE ${PLAY_SAVING} play/companion_bridge.c usb/usb_core.c)
set(DISK disk/main.c rom_loader.c core1.c usb/usb_core.c)

add_engine(daybreak ${DEFAULT_ENGINE} ${EVERY_PROGRAM})
add_program(daybreak play ${PLAY} ${SOUND})
add_usb(daybreak_play)

# A program that outgrows 64 KB takes the rest from the cartridge's memory.
add_program(daybreak play_saving ${PLAY_SAVING} ${SOUND})
add_usb(daybreak_play_saving)
target_compile_definitions(daybreak_play_saving PRIVATE CARTRIDGE_MEMORY_SIZE=0x2C000)

add_program(daybreak play_bridge ${PLAY_BRIDGE})
add_usb(daybreak_play_bridge)
target_compile_definitions(daybreak_play_bridge PRIVATE CARTRIDGE_MEMORY_SIZE=0x28000)

add_program(daybreak disk ${DISK} disk/medium_default.c)
add_usb(daybreak_disk)

include(menu/menu.cmake)

add_firmware(daybreak)

add_engine(daybreak_classic ${CLASSIC_ENGINE} ${EVERY_PROGRAM})
target_compile_definitions(daybreak_classic PUBLIC DAYBREAK_CLASSIC)
add_program(daybreak_classic play ${PLAY} play/companion_none.c usb/clock.c)
add_program(daybreak_classic play_saving ${PLAY_SAVING} play/companion_none.c usb/clock.c)
add_program(daybreak_classic play_bridge ${PLAY_BRIDGE})
add_usb(daybreak_classic_play_bridge CLASSIC)
target_compile_definitions(daybreak_classic_play_bridge PRIVATE CARTRIDGE_MEMORY_SIZE=0x2C000)
add_program(daybreak_classic disk ${DISK} disk/medium_classic.c)
add_usb(daybreak_classic_disk CLASSIC)
add_firmware(daybreak_classic)
