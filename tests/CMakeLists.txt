set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# unit_test(NAME [SOURCES file...] [LIBRARIES target...] [SANITIZE list])
# builds NAME_test.c with cmocka. SOURCES, given from the project's root, are compiled again with
# the sanitizers (default: address,undefined); LIBRARIES are linked as they are.
function(unit_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" SANITIZE "SOURCES;LIBRARIES")
    if(NOT arg_SANITIZE)
        set(arg_SANITIZE address,undefined)
    endif()
    list(TRANSFORM arg_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/)
    add_executable(${name}_test ${name}_test.c ${arg_SOURCES})
    target_compile_options(${name}_test PRIVATE
        -O1 -UNDEBUG -fsanitize=${arg_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${name}_test PRIVATE -fsanitize=${arg_SANITIZE})
    target_link_libraries(${name}_test PRIVATE cmocka ${arg_LIBRARIES})
    add_test(NAME ${name} COMMAND ${name}_test)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS unit/*/CMakeLists.txt)
foreach(suite IN LISTS suites)
    cmake_path(GET suite PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()

add_subdirectory(bios)
add_subdirectory(fuzz)
