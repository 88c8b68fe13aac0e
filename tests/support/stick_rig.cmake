# The sources of stick_rig.h, apart from the library `recognise`.
file(GLOB STICK_RIG_SOURCES CONFIGURE_DEPENDS
    ${PROJECT_SOURCE_DIR}/menu/stick/*.c ${PROJECT_SOURCE_DIR}/storage/archive/*.c)
foreach(source ${FILES_SOURCES} menu/names.c menu/text.c recognise/bps.c recognise/ips.c
        recognise/patch.c tests/support/fake_flash.c tests/support/memory_stick.c
        tests/support/stick_rig.c)
    list(APPEND STICK_RIG_SOURCES ${PROJECT_SOURCE_DIR}/${source})
endforeach()
