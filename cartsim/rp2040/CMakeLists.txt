file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rp2040 STATIC ${sources})
# Vector stores would hold up the scalar loads that follow them at once.
target_compile_options(rp2040 PRIVATE -O2 -fno-tree-vectorize)
target_link_libraries(rp2040 PRIVATE image m)
