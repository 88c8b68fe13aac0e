file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(saves STATIC ${sources})
target_link_libraries(saves PUBLIC cart image)
