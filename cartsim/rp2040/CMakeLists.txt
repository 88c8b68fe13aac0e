file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rp2040 STATIC ${sources})
target_compile_options(rp2040 PRIVATE -O2)
target_link_libraries(rp2040 PRIVATE image m)
