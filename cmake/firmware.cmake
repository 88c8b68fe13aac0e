# The target `firmware` cross-compiles both firmwares.
include(ExternalProject)

set(DAYBREAK_FIRMWARE ${CMAKE_BINARY_DIR}/firmware/daybreak.bin)
set(DAYBREAK_FIRMWARE_CLASSIC ${CMAKE_BINARY_DIR}/firmware/daybreak_classic.bin)

ExternalProject_Add(firmware
    SOURCE_DIR ${PROJECT_SOURCE_DIR}/firmware
    BINARY_DIR ${CMAKE_BINARY_DIR}/firmware
    CMAKE_ARGS -DPICO_SDK_PATH=${PICO_SDK_PATH} --log-level=WARNING
    BUILD_ALWAYS ON
    BUILD_BYPRODUCTS ${DAYBREAK_FIRMWARE} ${DAYBREAK_FIRMWARE_CLASSIC}
    INSTALL_COMMAND "")
