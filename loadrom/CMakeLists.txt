# The Makefile unpacks Debian 13's database beside the SDK.
set(database ${PICO_SDK_PATH}/../../share/openmsx/softwaredb.xml)
if(NOT EXISTS ${database})
    set(database /usr/share/openmsx/softwaredb.xml)
endif()
set(DAYBREAK_DATABASE ${database} CACHE FILEPATH
    "openMSX's software database, in either layout; empty for none")

# The core, from bytes to bytes. The browser page and the fuzz targets link it too.
include(core.cmake)

add_library(loadrom_files STATIC cli/files.c)
target_link_libraries(loadrom_files PUBLIC loadrom_core)
if(WIN32)
    target_sources(loadrom_files PRIVATE cli/windows/platform_windows.c)
else()
    target_sources(loadrom_files PRIVATE cli/platform_posix.c)
endif()

add_executable(loadrom
    cli/flash.c cli/gather.c cli/help.c cli/job.c cli/main.c cli/nextor_search.c cli/options.c
    cli/progress.c cli/rules.c)
target_link_libraries(loadrom PRIVATE loadrom_files)

set(nothing ${CMAKE_CURRENT_BINARY_DIR}/nothing.bin)
file(CONFIGURE OUTPUT ${nothing} CONTENT "")

# A cross build takes the table and the firmware from a native one.
if(NOT CMAKE_CROSSCOMPILING)
    add_dependencies(loadrom firmware)
    add_executable(make_table make_table.c)
    target_link_libraries(make_table PRIVATE loadrom_files)
    set_target_properties(make_table PROPERTIES RUNTIME_OUTPUT_DIRECTORY .)

    set(DAYBREAK_TABLE ${CMAKE_CURRENT_BINARY_DIR}/database.bin)
    if(EXISTS "${DAYBREAK_DATABASE}")
        add_custom_command(OUTPUT ${DAYBREAK_TABLE} DEPENDS make_table ${DAYBREAK_DATABASE} VERBATIM
            COMMAND make_table ${DAYBREAK_DATABASE} ${DAYBREAK_TABLE})
    else()
        message(WARNING "No software database at '${DAYBREAK_DATABASE}': loadrom will only guess.")
        set(DAYBREAK_TABLE ${nothing})
    endif()
    set(DAYBREAK_TABLE ${DAYBREAK_TABLE} PARENT_SCOPE)
endif()

# A glob, so that the build notices the file come and go.
file(GLOB nextor CONFIGURE_DEPENDS "${DAYBREAK_NEXTOR}")
if(NOT nextor)
    set(nextor ${nothing})
endif()
embed_file(loadrom built_in_nextor ${nextor})
embed_file(loadrom built_in_database ${DAYBREAK_TABLE})
embed_file(loadrom firmware_default ${DAYBREAK_FIRMWARE})
embed_file(loadrom firmware_classic ${DAYBREAK_FIRMWARE_CLASSIC})
