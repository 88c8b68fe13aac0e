include(${PROJECT_SOURCE_DIR}/tests/support/stick_rig.cmake)

# Compiled once, with the sanitizers, for all of these tests.
add_library(stick_rig STATIC ${STICK_RIG_SOURCES})
target_compile_options(stick_rig PRIVATE
    -O1 -UNDEBUG -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_libraries(stick_rig PUBLIC recognise)
target_compile_definitions(stick_rig INTERFACE STICKS_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/sticks.py")

unit_test(archive LIBRARIES stick_rig z)
unit_test(listing LIBRARIES stick_rig)
unit_test(browsing LIBRARIES stick_rig)
unit_test(rom_cache LIBRARIES stick_rig)
unit_test(stick_roms LIBRARIES stick_rig)
unit_test(stick_sweeps LIBRARIES stick_rig)
