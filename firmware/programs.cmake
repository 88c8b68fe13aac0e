# How a firmware is built. CMakeLists.txt says of what.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
string(REGEX REPLACE "gcc$" "" TOOL_PREFIX ${CMAKE_C_COMPILER})

include(${CMAKE_CURRENT_LIST_DIR}/../cmake/fatfs.cmake)
include_directories(SYSTEM ${FATFS_INCLUDE})

# add_our_sources(TARGET SOURCE...) adds sources that our warnings apply to.
function(add_our_sources target)
    target_sources(${target} PRIVATE ${ARGN})
    set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS ${DAYBREAK_WARNINGS})
endfunction()

# Gives TARGET the SDK's headers and settings, but not its sources: `sdk` compiles those once.
function(use_sdk_headers target)
    target_include_directories(${target} SYSTEM PRIVATE $<TARGET_PROPERTY:sdk,INCLUDE_DIRECTORIES>)
    target_compile_definitions(${target} PRIVATE $<TARGET_PROPERTY:sdk,COMPILE_DEFINITIONS>)
    target_include_directories(${target} PRIVATE ${ROOT})
endfunction()

function(add_binary target linker_script)
    use_sdk_headers(${target})
    target_link_options(${target} PRIVATE -nostartfiles -L${PROJECT_SOURCE_DIR} -T${linker_script}
        LINKER:--gc-sections,--nmagic,--no-warn-rwx-segments)
    set_property(TARGET ${target} PROPERTY
        LINK_DEPENDS ${linker_script} ${PROJECT_SOURCE_DIR}/memory.ld)
    pico_add_bin_output(${target})
endfunction()

# add_engine(ENGINE SOURCE...) builds a boot stage, and the library that the engine's
# programs share. Compile definitions that are made PUBLIC on that library reach them all.
function(add_engine engine)
    add_library(${engine} OBJECT)
    add_our_sources(${engine} ${ARGN})
    use_sdk_headers(${engine})
    foreach(program IN LISTS PIO_PROGRAMS)
        pico_generate_pio_header(${engine} ${PROJECT_SOURCE_DIR}/${program}
            OUTPUT_DIR ${CMAKE_CURRENT_BINARY_DIR}/${engine}_pio)
    endforeach()

    pico_define_boot_stage2(${engine}_boot2 ${PICO_DEFAULT_BOOT_STAGE2_FILE})
    # 50 MHz, which any chip can do. The boot stage goes faster once it has checked the data.
    target_compile_definitions(${engine}_boot2 PRIVATE PICO_FLASH_SPI_CLKDIV=4)
    add_executable(${engine}_boot)
    add_our_sources(${engine}_boot boot/boot.c boot/clock.c bus/flash_speed.c launch.c xip.c)
    target_compile_definitions(${engine}_boot PRIVATE
        $<TARGET_PROPERTY:${engine},INTERFACE_COMPILE_DEFINITIONS>)
    target_link_libraries(${engine}_boot PRIVATE portable)
    target_sources(${engine}_boot PRIVATE $<TARGET_OBJECTS:${engine}_boot2_library>)
    add_binary(${engine}_boot ${PROJECT_SOURCE_DIR}/boot/boot.ld)
endfunction()

# add_program(ENGINE JOB SOURCE...) builds the target ENGINE_JOB, and checks its RAM budget.
function(add_program engine job)
    set(target ${engine}_${job})
    add_executable(${target} $<TARGET_OBJECTS:sdk>)
    add_our_sources(${target} ${ARGN})
    target_link_libraries(${target} PRIVATE ${engine} portable)
    target_link_options(${target} PRIVATE
        $<FILTER:$<TARGET_PROPERTY:sdk,LINK_OPTIONS>,INCLUDE,--wrap|--specs>)
    add_binary(${target} ${PROJECT_SOURCE_DIR}/program.ld)
    add_custom_command(TARGET ${target} POST_BUILD VERBATIM COMMAND Python3::Interpreter
        ${PROJECT_SOURCE_DIR}/ram_budget.py ${TOOL_PREFIX} $<TARGET_FILE:${target}>)
    set_property(TARGET ${engine} APPEND PROPERTY JOBS ${job})
endfunction()

# add_firmware(ENGINE) joins the boot stage and all of the engine's programs into ENGINE.bin.
function(add_firmware engine)
    get_property(jobs TARGET ${engine} PROPERTY JOBS)
    list(TRANSFORM jobs PREPEND ${engine}_ OUTPUT_VARIABLE targets)
    list(TRANSFORM jobs REPLACE "(.+)" "\\1=${engine}_\\1.bin" OUTPUT_VARIABLE programs)
    add_custom_command(OUTPUT ${engine}.bin VERBATIM
        DEPENDS ${engine}_boot ${targets} join_programs.py
        COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/join_programs.py
            ${engine}.bin ${engine}_boot.bin ${programs})
    add_custom_target(${engine}_firmware ALL DEPENDS ${engine}.bin)
endfunction()
