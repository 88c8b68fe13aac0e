file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(recognise STATIC ${sources})
target_link_libraries(recognise PUBLIC cart image)
