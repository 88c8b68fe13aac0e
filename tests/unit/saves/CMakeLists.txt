file(GLOB_RECURSE saves CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
    ${PROJECT_SOURCE_DIR}/saves/*.c)
list(APPEND saves tests/support/fake_flash.c tests/unit/saves/shelf.c)
list(TRANSFORM saves PREPEND ${PROJECT_SOURCE_DIR}/)

# Compiled once, with the sanitizers.
add_library(saves_checked STATIC ${saves} console.c)
target_compile_options(saves_checked PRIVATE
    -O1 -UNDEBUG -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_libraries(saves_checked PUBLIC cart image)
foreach(name save_file save_keeper save_store)
    unit_test(${name} LIBRARIES saves_checked)
endforeach()

# These two are long, so they run at full speed.
function(long_test name source)
    add_executable(${name}_test ${source} ${ARGN} shelf.c console.c
        ${PROJECT_SOURCE_DIR}/tests/support/fake_flash.c)
    target_link_libraries(${name}_test PRIVATE cmocka saves)
    add_test(NAME ${name} COMMAND ${name}_test)
endfunction()
long_test(save_cuts save_cuts_test.c)
long_test(save_wear save_wear_test.c)

# The cuts again, with a store that takes any record for a commit. They must notice.
set(cut ${PROJECT_SOURCE_DIR}/tests/unit/transport/cut.cmake)
set(original ${PROJECT_SOURCE_DIR}/saves/save.c)
add_custom_command(OUTPUT without_commit_check.c DEPENDS ${original} ${cut} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFROM=${original} -DTO=without_commit_check.c
        "-DTEXT=if (is_commit(bytes, store->serials[sector], position))" -P ${cut})
long_test(save_cuts_without_commit_check save_cuts_test.c without_commit_check.c)
set_target_properties(save_cuts_without_commit_check_test PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(save_cuts_without_commit_check_test PRIVATE -Wno-unused-function)
set_tests_properties(save_cuts_without_commit_check PROPERTIES
    PASS_REGULAR_EXPRESSION "neither the old save nor the new")

file(GLOB menu_saves CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
    ${PROJECT_SOURCE_DIR}/menu/saves/*.c)
unit_test(saves_menu SOURCES ${menu_saves} menu/text.c ${FILES_SOURCES} tests/support/memory_stick.c
    tests/unit/saves/scripted_menu.c LIBRARIES saves_checked)
